src_include = include_directories('.')

subdir('common')
subdir('panel')
subdir('render')
subdir('daemon')
subdir('client')
subdir('mqtt')
