if not mqtt_found
  subdir_done()
endif

configure_file(
  input: 'epdd-mqtt.service.in',
  output: 'epdd-mqtt.service',
  configuration: {'bindir': bindir},
  install_dir: unitdir,
)
install_data('epdd-mqtt.sysusers', rename: 'epdd-mqtt.conf', install_dir: sysusersdir)
install_data('mqtt.conf', 'mosquitto.acl', install_dir: exampledir)
