foreach name : ['scheduler', 'state']
  test(
    name,
    executable(
      'test-' + name,
      'test-@0@.c'.format(name),
      c_args: '-DSTATE_V1_PATH="@0@"'.format(meson.current_source_dir() / 'state-v1.bin'),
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
