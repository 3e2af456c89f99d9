dither_sources = files(
  'edges.c',
  'fills.c',
  'gaps.c',
  'halftone.c',
  'mixer.c',
  'pen.c',
  'quantize.c',
  'strokes.c',
)
