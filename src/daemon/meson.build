zlib = dependency('zlib')

# All that has no I/O and no clock, which the unit tests and the fuzzer link too.
scheduler_dep = declare_dependency(
  link_with: static_library(
    'scheduler',
    'schedule/policy.c',
    'schedule/queue.c',
    'schedule/request.c',
    'schedule/scheduler.c',
    'state/compose.c',
    'state/format.c',
    'state/history.c',
    'state/scene.c',
    'state/state.c',
    c_args: strict,
    dependencies: [config_dep, zlib],
  ),
  dependencies: [config_dep, zlib],
)

epdd = executable(
  'epdd',
  'bus/arguments.c',
  'bus/calls.c',
  'bus/log-control.c',
  'bus/methods.c',
  'bus/object.c',
  'bus/properties.c',
  'display.c',
  'displays.c',
  'hardware.c',
  'main.c',
  'render-child.c',
  'service.c',
  'state/store.c',
  'timer.c',
  'wall-clock.c',
  'worker.c',
  c_args: strict,
  dependencies: [scheduler_dep, link_linux_dep, libsystemd, threads],
  install: true,
)
