foreach name : ['terminal-picture', 'test-card']
  test(
    name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [client_dep, cmocka]),
    suite: 'client',
  )
endforeach

subdir('admin')
