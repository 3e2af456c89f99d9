admin_sources = files(
  'choose-panel.c',
  'commands.c',
  'doctor-access.c',
  'doctor-display.c',
  'doctor-report.c',
  'doctor.c',
  'eeprom.c',
  'panel-search.c',
  'panels.c',
  'prompt.c',
  'setup.c',
  'systemctl.c',
  'verify/remedy.c',
  'verify/session.c',
  'verify/steps.c',
  'verify/verify.c',
)

admin_libraries = [config_dep, link_linux_dep]
