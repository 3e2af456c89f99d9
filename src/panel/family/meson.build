family_sources = files(
  'families.c',
  'packed.c',
  'scripted.c',
  'solomon.c',
  'ultrachip.c',
)
