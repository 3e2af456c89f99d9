fake_board = executable(
  'fake-board',
  'board.c',
  'control.c',
  'gpio.c',
  'panel.c',
  'spi.c',
  dependencies: [common_dep, panel_dep],
)

# Without sanitizers, since it is also loaded into the tools that a program under test starts.
preload_options = {
  'include_directories': src_include,
  'gnu_symbol_visibility': 'hidden',
  'override_options': ['b_sanitize=none', 'b_coverage=false', 'b_lto=false'],
}
unfortified = ['-U_FORTIFY_SOURCE']

fake_preload = shared_module(
  'fake-devices',
  'preload.c',
  'preload-libc.c',
  c_args: unfortified,
  link_whole: static_library(
    'narrow-libc',
    'preload-libc.c',
    c_args: unfortified + ['-U_FILE_OFFSET_BITS', '-U_TIME_BITS'],
    kwargs: preload_options,
  ),
  kwargs: preload_options,
)
