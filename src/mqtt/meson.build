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
    'broker/broker.c',
    'broker/connect.c',
    'broker/discovery.c',
    'broker/reports.c',
    'broker/topic.c',
    'bus/call.c',
    'bus/displays.c',
    'bus/merge.c',
    'bus/queue.c',
    'json.c',
    'payload/command.c',
    'payload/message.c',
    'payload/request.c',
    'settings.c',
    'state/inbox.c',
    'state/ledger.c',
    'state/spool.c',
    'state/store.c',
    c_args: strict,
    dependencies: mqtt_libraries,
  ),
  dependencies: mqtt_libraries,
)

executable('epdd-mqtt', 'main.c', c_args: strict, dependencies: mqtt_dep, install: true)
