test(
  'config',
  executable('test-config', 'test-config.c', dependencies: [cmocka, scheduler_dep]),
  suite: 'config',
)
