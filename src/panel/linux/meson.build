# Plain data with no libgpiod in it, for the config parser.
wiring_dep = declare_dependency(
  link_with: static_library('wiring', '../wiring.c', c_args: strict, include_directories: src_include),
  include_directories: src_include,
)
