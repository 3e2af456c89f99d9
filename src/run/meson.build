hookdir = prefix / get_option('datadir') / 'epdd' / 'run'

# The launcher is made twice, so that the one in the build folder works without installing.
configure_file(
  input: 'epdd-run.in',
  output: 'epdd-run',
  configuration: {
    'version': meson.project_version(),
    'hookdir': meson.current_source_dir(),
    'epdctl': meson.project_build_root() / 'src' / 'client' / 'epdctl',
  },
)
install_data(
  configure_file(
    input: 'epdd-run.in',
    output: 'epdd-run.installed',
    configuration: {
      'version': meson.project_version(),
      'hookdir': hookdir,
      'epdctl': bindir / 'epdctl',
    },
  ),
  rename: 'epdd-run',
  install_dir: bindir,
  install_mode: 'rwxr-xr-x',
)

install_data('sitecustomize.py', install_dir: hookdir)
install_data(
  'epdd_run/__init__.py',
  'epdd_run/display.py',
  'epdd_run/inky.py',
  'epdd_run/packing.py',
  'epdd_run/waveshare.py',
  install_dir: hookdir / 'epdd_run',
)
