config_dep = declare_dependency(
  link_with: static_library(
    'config',
    'config.c',
    'edit.c',
    'keys.c',
    'vcom.c',
    'view.c',
    c_args: strict,
    dependencies: [ini_file_dep, panel_dep, link_linux_dep],
  ),
  dependencies: [ini_file_dep, panel_dep, link_linux_dep],
)
