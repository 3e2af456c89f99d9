src_include = include_directories('.')

subdir('common')
subdir('panel')
subdir('config')
subdir('render')
subdir('daemon')
subdir('client')
subdir('mqtt')
