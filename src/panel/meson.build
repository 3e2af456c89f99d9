panel_dir = prefix / get_option('datadir') / 'epdd' / 'panels'
panel_data = meson.project_source_root() / 'data' / 'panels'
install_subdir(panel_data, install_dir: panel_dir, strip_directory: true)
install_emptydir(confdir / 'panels')
# Programs that run from the build folder find their panels through this link.
run_command('ln', '-sfn', panel_data, meson.current_build_dir() / 'panels', check: true)

subdir('linux')
subdir('family')
subdir('sim')

panel_dep = declare_dependency(
  link_with: static_library(
    'panel',
    'driver.c',
    'file/build.c',
    'file/catalogue.c',
    'file/guard.c',
    'file/keys.c',
    'file/names.c',
    'file/read.c',
    'model.c',
    'plane.c',
    'script.c',
    'wire.c',
    family_sources,
    sim_sources,
    c_args: strict + ['-DEPDD_PANEL_DIR="@0@"'.format(panel_dir)],
    dependencies: [frame_png_dep, wiring_dep, threads],
  ),
  dependencies: [frame_png_dep, wiring_dep, threads],
)
