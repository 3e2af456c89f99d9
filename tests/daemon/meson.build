foreach name : ['policy', 'scheduler', 'state']
  test(
    name,
    executable(
      'test-' + name,
      'test-@0@.c'.format(name),
      c_args: '-DSTORED_FILES="@0@"'.format(meson.current_source_dir()),
      link_args: name == 'scheduler' ? '-Wl,--wrap=calloc' : [],
      dependencies: [cmocka, scheduler_dep],
    ),
    suite: 'daemon',
  )
endforeach

# It is also loaded into the shells that tests start, so it must not need a sanitizer's runtime.
if not meson.is_cross_build()
  shared_library(
    'warp',
    'warp.c',
    dependencies: dependency('dl'),
    override_options: 'b_sanitize=none',
  )
endif
