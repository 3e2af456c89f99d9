foreach name : ['file', 'options', 'region', 'text']
  test(
    name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [cmocka, common_dep]),
    suite: 'common',
  )
endforeach
