# Each is NAME.SECTION, built from NAME.SECTION.scd.
pages = [
  'epdctl.1',
  'epdd-fetch.1',
  'epdd-mqtt.8',
  'epdd-run.1',
  'epdd.8',
  'epdd.conf.5',
  'epdd.panel.5',
  'org.epdd.Epd1.5',
]

scdoc = find_program('scdoc', native: true, required: get_option('man'))
if not scdoc.found()
  subdir_done()
endif

foreach page : pages
  custom_target(
    page,
    input: page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
  )
endforeach
