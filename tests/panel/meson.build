rig_dep = declare_dependency(
  link_with: static_library('rig', 'rig.c', dependencies: panel_dep),
  dependencies: panel_dep,
)

foreach name : ['pixels']
  test(
    'panel-' + name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [rig_dep, cmocka]),
    suite: 'panel',
    timeout: 300,
  )
endforeach
