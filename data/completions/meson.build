completions = {
  'bash': ['bash-completion/completions', 'epdctl'],
  'fish': ['fish/vendor_completions.d', 'epdctl.fish'],
  # Debian's zsh looks here, and not in the usual site-functions.
  'zsh': ['zsh/vendor-completions', '_epdctl'],
}

foreach shell, place : completions
  install_data('epdctl.' + shell, rename: place[1], install_dir: get_option('datadir') / place[0])
endforeach
