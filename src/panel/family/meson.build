family_sources = files(
  'families.c',
  'it8951-identity.c',
  'it8951-words.c',
  'it8951.c',
  'packed.c',
  'scripted.c',
  'solomon.c',
  'ultrachip.c',
)
