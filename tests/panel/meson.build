rig_dep = declare_dependency(
  link_with: static_library('rig', 'rig.c', dependencies: panel_dep),
  dependencies: panel_dep,
)

foreach name : ['faults', 'pixels', 'sim', 'streams', 'table']
  test(
    'panel-' + name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [rig_dep, cmocka]),
    suite: 'panel',
    timeout: 300,
  )
endforeach

# Takes a folder of recordings of other drivers, which are not part of the project.
executable('replay-traces', 'replay-traces.c', 'trace-compare.c', 'trace.c', dependencies: rig_dep)

panel_doc = executable('panel-doc', 'panel-doc.c', dependencies: panel_dep)
panel_page = meson.project_source_root() / 'docs' / 'panels.md'
test('panel-doc', panel_doc, args: panel_page, suite: 'panel')
run_target('panel-doc-update', command: [panel_doc, '--write', panel_page])
