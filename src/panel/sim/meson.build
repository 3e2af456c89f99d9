sim_sources = files(
  'families.c',
  'link-sim.c',
  'packed.c',
  'sim.c',
  'solomon.c',
  'ultrachip-tables.c',
  'ultrachip.c',
  'waveform.c',
)
