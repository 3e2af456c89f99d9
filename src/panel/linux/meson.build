# Plain data with no libgpiod in it, for the config parser.
wiring_dep = declare_dependency(
  link_with: static_library('wiring', '../wiring.c', c_args: strict, dependencies: common_dep),
  dependencies: common_dep,
)

libgpiod = dependency('libgpiod', version: '>= 1.6', include_type: 'system')

link_linux_dep = declare_dependency(
  link_with: static_library(
    'link-linux',
    libgpiod.version().version_compare('>= 2') ? 'gpio-v2.c' : 'gpio-v1.c',
    'gpiochip.c',
    'inspect.c',
    'link-linux.c',
    'nine-bit.c',
    'node.c',
    'pins.c',
    'sharing.c',
    'spi.c',
    c_args: strict,
    dependencies: [wiring_dep, libgpiod, threads],
  ),
  dependencies: wiring_dep,
)
