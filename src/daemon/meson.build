# No I/O and no clock in here, so tests and fuzzers can drive it directly.
zlib = dependency('zlib')
scheduler_dep = declare_dependency(
  link_with: static_library(
    'scheduler',
    'policy.c',
    'queue.c',
    'scene.c',
    'scheduler-submit.c',
    'scheduler.c',
    'state-format.c',
    'state.c',
    c_args: strict,
    dependencies: [config_dep, zlib],
  ),
  dependencies: [config_dep, zlib],
)

epdd = executable(
  'epdd',
  'bus-message.c',
  'display.c',
  'endpoint.c',
  'hardware.c',
  'intake.c',
  'main.c',
  'methods.c',
  'properties.c',
  'render-child.c',
  'roster.c',
  'saver.c',
  'service.c',
  'store.c',
  'task.c',
  'timer.c',
  c_args: strict,
  dependencies: [scheduler_dep, link_linux_dep, libsystemd, threads],
  install: true,
)
