# The pixel loops are written for the vectoriser, which gcc runs in earnest only from -O3 on.
render_options = get_option('optimization') == '2' ? ['optimization=3'] : []

render_libraries = [
  common_dep,
  libpng,
  dependency('libjpeg', include_type: 'system'),
  dependency('libexif', include_type: 'system'),
  dependency('libqrencode', include_type: 'system'),
  cc.find_library('gif', has_headers: 'gif_lib.h'),
  cc.find_library('m', required: false),
  dependency('dl'),
]

# What the modules need too. Each links only the parts that it uses.
render_base = static_library(
  'render-base',
  'canvas.c',
  'decode/checks.c',
  'decode/decode.c',
  'decode/exif.c',
  'decode/gif.c',
  'decode/jpeg.c',
  'decode/png.c',
  'decode/profile.c',
  'decode/raster.c',
  'ink.c',
  'module.c',
  'picture.c',
  'placement.c',
  'scaler.c',
  c_args: strict,
  dependencies: render_libraries,
  gnu_symbol_visibility: 'hidden',
  override_options: render_options,
)

# Libraries go with their least versions. An optional module has a meson option of its name.
render_module_parts = {
  'text': {
    'sources': [
      'surface.c',
      'text/fit.c',
      'text/fonts.c',
      'text/glyphs.c',
      'text/style.c',
      'text/terminal.c',
      'text/text.c',
    ],
    'libraries': {'pangocairo': '1.50', 'pangofc': '1.50'},
  },
  'svg': {
    'sources': [
      'surface.c',
      'svg/document.c',
      'svg/links.c',
      'svg/losses.c',
      'svg/svg.c',
      'svg/template.c',
      'svg/variables.c',
      'text/glyphs.c',
    ],
    'libraries': {'librsvg-2.0': '2.52', 'libxml-2.0': '2.9', 'pangocairo': '1.50', 'pangofc': '1.50'},
  },
  'bmp': {'sources': ['decode/bmp.c'], 'libraries': {'gdk-pixbuf-2.0': '2.40'}},
  'heif': {'sources': ['decode/heif.c'], 'libraries': {'libheif': '1.13'}, 'optional': true},
  'icc': {'sources': ['decode/icc.c'], 'libraries': {'lcms2': '2.9'}, 'optional': true},
  'pdf': {
    'sources': ['decode/pdf.c', 'surface.c'],
    'libraries': {'poppler-glib': '0.82'},
    'optional': true,
  },
  'pnm': {'sources': ['decode/pnm.c'], 'libraries': {'netpbm': ''}, 'optional': true},
  'tiff': {'sources': ['decode/tiff.c'], 'libraries': {'libtiff-4': '4.3'}, 'optional': true},
  'webp': {
    'sources': ['decode/webp.c'],
    'libraries': {'libwebp': '1.0', 'libwebpdemux': '1.0'},
    'optional': true,
  },
}

render_modules = []
foreach name, parts : render_module_parts
  libraries = []
  complete = true
  foreach library, version : parts['libraries']
    found = dependency(
      library,
      version: version == '' ? [] : '>=' + version,
      required: parts.get('optional', false) ? get_option(name) : true,
      include_type: 'system',
    )
    libraries += found
    complete = complete and found.found()
  endforeach
  summary(name, complete, section: 'Render modules', bool_yn: true)
  if not complete
    continue
  endif

  render_modules += shared_module(
    'render-' + name,
    parts['sources'],
    name_prefix: '',
    c_args: strict,
    dependencies: [render_libraries, libraries],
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

confine_dep = declare_dependency(
  link_with: static_library(
    'confine',
    'child/confine.c',
    c_args: strict,
    dependencies: [common_dep, threads, dependency('libseccomp', version: '>= 2.5')],
  ),
  dependencies: common_dep,
)

epdd_render = executable(
  'epdd-render',
  'child/allocation.c',
  'child/main.c',
  c_args: strict,
  dependencies: [render_dep, confine_dep],
  link_depends: render_modules,
  install: true,
  install_dir: helperdir,
)
