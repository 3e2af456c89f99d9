rig_dep = declare_dependency(
  link_with: static_library('rig', 'rig.c', dependencies: panel_dep),
  include_directories: include_directories('.'),
  dependencies: panel_dep,
)

zlib = dependency('zlib')

# The owner's own panel files must not change a result.
panel_test_env = {'EPDD_PANELS': meson.current_build_dir() / 'none'}

foreach name : ['catalogue', 'faults', 'file', 'it8951', 'packed', 'pixels', 'sim', 'solomon', 'streams', 'ultrachip']
  test(
    'panel-' + name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [rig_dep, cmocka, zlib]),
    env: panel_test_env,
    suite: 'panel',
    timeout: 600,
  )
endforeach

test(
  'panel-digests',
  executable(
    'test-digests',
    'test-digests.c',
    c_args: '-DDIGESTS_DIR="@0@"'.format(meson.current_source_dir() / 'digests'),
    dependencies: rig_dep,
  ),
  env: panel_test_env,
  suite: 'panel',
  timeout: 600,
)

# Takes a folder of recordings of other drivers, which are not part of the project.
executable(
  'replay-traces',
  'traces/compare.c',
  'traces/listing.c',
  'traces/main.c',
  'traces/replay.c',
  'traces/trace.c',
  c_args: '-DDIFFERENCES_DIR="@0@"'.format(meson.current_source_dir() / 'traces/differences'),
  dependencies: [rig_dep, zlib],
)
executable('replay-it8951', 'traces/replay-it8951.c', 'traces/trace.c', dependencies: [rig_dep, zlib])

panel_doc = executable('panel-doc', 'panel-doc.c', dependencies: panel_dep)
panel_page = meson.project_source_root() / 'docs' / 'panels.md'
test('panel-doc', panel_doc, args: panel_page, env: panel_test_env, suite: 'panel')
run_target('panel-doc-update', command: [panel_doc, '--write', panel_page], env: panel_test_env)
