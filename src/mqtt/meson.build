mqtt_libraries = []
mqtt_found = true
foreach name, version : {'libmosquitto': '>= 2.0', 'jansson': '>= 2.13', 'libcrypto': '>= 1.1'}
  library = dependency(name, version: version, required: get_option('mqtt'))
  mqtt_libraries += library
  mqtt_found = mqtt_found and library.found()
endforeach
if not mqtt_found
  subdir_done()
endif
mqtt_libraries += [common_dep, frame_png_dep, ini_file_dep, libsystemd]

mqtt_dep = declare_dependency(
  link_with: static_library(
    'mqtt',
    'arguments.c',
    'broker.c',
    'command.c',
    'dial.c',
    'discovery.c',
    'displays.c',
    'inbox.c',
    'json.c',
    'ledger.c',
    'message.c',
    'queue.c',
    'request.c',
    'settings.c',
    'spool.c',
    'topic.c',
    c_args: strict,
    dependencies: mqtt_libraries,
  ),
  dependencies: mqtt_libraries,
)

executable('epdd-mqtt', 'main.c', c_args: strict, dependencies: mqtt_dep, install: true)
