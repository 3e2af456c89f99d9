panel_dep = declare_dependency(
  link_with: static_library(
    'panel',
    'chip.c',
    'driver.c',
    'sim/link-sim.c',
    'model.c',
    'plane.c',
    'ram.c',
    'script.c',
    'sim-solomon.c',
    'sim-tables.c',
    'sim-ultrachip.c',
    'sim/sim.c',
    'table-colour.c',
    'table-core.c',
    'table-inky.c',
    'table-solomon.c',
    'table-ultrachip.c',
    'waveform.c',
    'wire.c',
    c_args: strict,
    dependencies: frame_png_dep,
  ),
  dependencies: frame_png_dep,
)

subdir('linux')
