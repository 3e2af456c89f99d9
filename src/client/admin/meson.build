admin_sources = files(
  'choose-panel.c',
  'commands.c',
  'doctor-access.c',
  'doctor-display.c',
  'doctor-report.c',
  'doctor.c',
  'eeprom.c',
  'panels.c',
  'setup.c',
  'systemctl.c',
)

admin_libraries = [config_dep, link_linux_dep]
