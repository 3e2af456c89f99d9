dither_sources = files('fills.c', 'halftone.c', 'mixer.c', 'pen.c', 'quantize.c', 'strokes.c')
