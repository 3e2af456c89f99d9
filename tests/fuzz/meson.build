# Without the fuzz option the targets are only compiled, so that they cannot rot.
foreach name : ['config', 'options', 'panel', 'state']
  source = 'fuzz-@0@.c'.format(name)
  if get_option('fuzz')
    executable('fuzz-' + name, source, link_args: '-fsanitize=fuzzer', dependencies: scheduler_dep)
  else
    static_library('fuzz-' + name, source, dependencies: scheduler_dep)
  endif
endforeach
