if not mqtt_found
  subdir_done()
endif

test('mqtt-message', executable('test-message', 'test-message.c', dependencies: [cmocka, mqtt_dep]))
