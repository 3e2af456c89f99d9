subdir('admin')

client_sources = files(
  'album/album.c',
  'album/place.c',
  'arguments.c',
  'bus/display-info.c',
  'bus/job.c',
  'bus/remote.c',
  'command-table.c',
  'commands/commands.c',
  'commands/draw-commands.c',
  'commands/drawing.c',
  'commands/input.c',
  'commands/job-commands.c',
  'commands/next.c',
  'commands/output.c',
  'commands/report.c',
  'commands/screenshot.c',
  'commands/status.c',
  'commands/test-card.c',
  'commands/watch.c',
  'complete.c',
  'flags.c',
  'help.c',
  'json-output.c',
  'name-list.c',
  'terminal/picture.c',
  'terminal/terminal.c',
)

client_libraries = [
  admin_libraries,
  frame_png_dep,
  libsystemd,
  panel_dep,
  render_dep,
  dependency('jansson', include_type: 'system'),
]

client_dep = declare_dependency(
  link_with: static_library(
    'client',
    admin_sources,
    client_sources,
    c_args: strict,
    dependencies: client_libraries,
  ),
  dependencies: client_libraries,
)

executable(
  'epdctl',
  'main.c',
  c_args: strict,
  dependencies: client_dep,
  link_depends: render_modules,
  install: true,
)

# A copy beside epdctl, which is where the script looks for that first.
import('fs').copyfile(
  'epdd-fetch',
  install: true,
  install_dir: bindir,
  install_mode: 'rwxr-xr-x',
)
