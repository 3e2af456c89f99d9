foreach name : ['eeprom']
  test(
    name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [client_dep, cmocka]),
    suite: 'client',
  )
endforeach
