foreach sign : ['epdd-dashboard@', 'epdd-frame@']
  configure_file(
    input: sign + '.service.in',
    output: sign + '.service',
    configuration: {'bindir': bindir, 'confdir': confdir},
    install_dir: unitdir,
  )
  install_data(sign + '.timer', install_dir: unitdir)
endforeach
install_data('epdd-sign.sysusers', rename: 'epdd-sign.conf', install_dir: sysusersdir)
