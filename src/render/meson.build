# The pixel loops are written for the vectoriser, which gcc runs in earnest only from -O3 on.
render_options = get_option('optimization') == '2' ? ['optimization=3'] : []

render_libraries = [
  common_dep,
  libpng,
  dependency('libjpeg', include_type: 'system'),
  dependency('libexif', include_type: 'system'),
  dependency('libqrencode', include_type: 'system'),
  cc.find_library('gif', has_headers: 'gif_lib.h'),
  dependency('dl'),
]

# What the modules need too.
render_base = static_library(
  'render-base',
  'canvas.c',
  'ink.c',
  'picture.c',
  'placement.c',
  'scaler.c',
  c_args: strict,
  dependencies: common_dep,
  gnu_symbol_visibility: 'hidden',
  override_options: render_options,
)

render_module_parts = {
  'text': {
    'sources': ['text/fonts.c', 'text/text.c', 'text/fit.c', 'text/style.c'],
    'libraries': [
      dependency('pangocairo', version: '>= 1.50', include_type: 'system'),
      dependency('pangofc', include_type: 'system'),
    ],
  },
  'svg': {
    'sources': ['svg/svg.c', 'svg/template.c'],
    'libraries': [
      dependency('librsvg-2.0', version: '>= 2.52', include_type: 'system'),
      dependency('libxml-2.0', include_type: 'system'),
    ],
  },
  'bmp': {
    'sources': ['decode/bmp.c'],
    'libraries': [dependency('gdk-pixbuf-2.0', include_type: 'system')],
  },
}

render_modules = []
foreach name, parts : render_module_parts
  render_modules += shared_module(
    'render-' + name,
    parts['sources'],
    name_prefix: '',
    c_args: strict,
    dependencies: [common_dep, parts['libraries']],
    link_with: render_base,
    link_args: '-Wl,--exclude-libs,ALL',
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: helperdir,
  )
endforeach

subdir('dither')

render_dep = declare_dependency(
  link_with: static_library(
    'render',
    'decode/decode.c',
    'decode/gif.c',
    'decode/jpeg.c',
    'decode/png.c',
    'decode/exif.c',
    'module.c',
    'qr.c',
    'render.c',
    dither_sources,
    c_args: strict,
    dependencies: render_libraries,
    link_with: render_base,
    override_options: render_options,
  ),
  dependencies: render_libraries,
)

epdd_render = executable(
  'epdd-render',
  'main.c',
  c_args: strict,
  dependencies: render_dep,
  link_depends: render_modules,
  install: true,
  install_dir: helperdir,
)
