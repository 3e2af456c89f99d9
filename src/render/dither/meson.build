dither_sources = files('halftone.c', 'lineart.c', 'mixer.c', 'quantize.c', 'survey.c')
