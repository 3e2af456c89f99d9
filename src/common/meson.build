common_lib = static_library(
  'common',
  'error.c',
  'file.c',
  'frame.c',
  'log.c',
  'options.c',
  'palette.c',
  'parse.c',
  'region.c',
  'suggest.c',
  'text.c',
  'utf8.c',
  c_args: strict,
  include_directories: src_include,
)
common_dep = declare_dependency(link_with: common_lib, include_directories: src_include)

frame_png_dep = declare_dependency(
  link_with: static_library(
    'frame-png',
    'frame-png.c',
    c_args: strict,
    dependencies: [common_dep, libpng],
  ),
  dependencies: [common_dep, libpng],
)

ini_file_dep = declare_dependency(
  link_with: static_library(
    'ini-file',
    'ini-file.c',
    c_args: strict,
    dependencies: common_dep,
  ),
  dependencies: common_dep,
)
