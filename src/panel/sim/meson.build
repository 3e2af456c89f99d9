sim_sources = files(
  'families.c',
  'it8951.c',
  'link-sim.c',
  'packed.c',
  'sim.c',
  'solomon.c',
  'ultrachip-tables.c',
  'ultrachip.c',
  'waveform.c',
)
