# Tools for the end-to-end tests and check-pngsuite.
executable('order', 'order.c', dependencies: common_dep)
executable('decode-picture', 'decode-picture.c', dependencies: render_dep)

foreach name : ['scaler', 'inks']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [render_dep, cmocka])
  test(name, program, suite: 'render')
endforeach

test('confine', executable('test-confine', 'test-confine.c', dependencies: [confine_dep, cmocka]), suite: 'render')
