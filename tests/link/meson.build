foreach name : ['nine-bit', 'wiring']
  test(
    name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [cmocka, link_linux_dep]),
    suite: 'link',
  )
endforeach

subdir('fake')
