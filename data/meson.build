# Under the prefix, not where pkg-config points, so that an install never leaves its prefix.
unitdir = prefix / 'lib/systemd/system'
sysusersdir = prefix / 'lib/sysusers.d'
dbusdir = get_option('datadir') / 'dbus-1'
exampledir = get_option('datadir') / 'doc/epdd/examples'

configure_file(
  input: 'systemd/epdd.service.in',
  output: 'epdd.service',
  configuration: {'bindir': bindir},
  install_dir: unitdir,
)
install_data('systemd/epdd.sysusers', rename: 'epdd.conf', install_dir: sysusersdir)
install_data('udev/60-epdd.rules', install_dir: prefix / 'lib/udev/rules.d')

install_data('dbus/org.epdd.Epd1.conf', install_dir: dbusdir / 'system.d')
install_data('dbus/org.epdd.Epd1.service', install_dir: dbusdir / 'system-services')
install_data('dbus/org.epdd.Epd1.xml', install_dir: dbusdir / 'interfaces')

# The config itself is the user's, so no install creates or replaces it.
install_emptydir(confdir)
install_data('epdd.conf', install_dir: exampledir)

subdir('completions')
subdir('mqtt')
subdir('signs')
