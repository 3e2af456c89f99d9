# SPDX-License-Identifier: MIT
"""The baseline: what a user of a vendor's Python driver writes to make a 792x272 frame.

with_pillow.py text|image TEXT|FILE OUTPUT.png
"""

import importlib
import sys
from typing import Any

SIZE = WIDTH, HEIGHT = 792, 272
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"


def pillow(module: str) -> Any:
    """Pillow 9 has no type annotations."""
    return importlib.import_module("PIL." + module)


def draw_text(text: str) -> Any:
    """One line, as large as fits."""
    frame = pillow("Image").new("1", SIZE, 1)
    fonts = pillow("ImageFont")
    left, top, right, bottom = fonts.truetype(FONT, 100).getbbox(text)
    size = int(95 * min(WIDTH / (right - left), HEIGHT / (bottom - top)))
    pillow("ImageDraw").Draw(frame).text((WIDTH / 2, HEIGHT / 2), text, fill=0, anchor="mm",
                                         font=fonts.truetype(FONT, size))
    return frame


def draw_image(path: str) -> Any:
    """Fitted and dithered. draft() lets a JPEG decode in grey at reduced size."""
    image = pillow("Image").open(path)
    scale = min(WIDTH / image.width, HEIGHT / image.height)
    width, height = round(image.width * scale), round(image.height * scale)
    image.draft("L", (width, height))
    frame = pillow("Image").new("L", SIZE, 255)
    frame.paste(image.convert("L").resize((width, height)),
                ((WIDTH - width) // 2, (HEIGHT - height) // 2))
    return frame.convert("1")


if __name__ == "__main__":
    kind, source, output = sys.argv[1:]
    (draw_text if kind == "text" else draw_image)(source).save(output)
