# SPDX-License-Identifier: MIT
"""The baseline: what a user of a vendor's Python driver writes to make a frame.

with_pillow.py text|image|photo TEXT|FILE WIDTHxHEIGHT OUTPUT.png
"""

import importlib
import sys
from typing import Any

SIX_INKS = bytes.fromhex("000000 ffffff ff0000 ffff00 00ff00 0000ff")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"


def pillow(module: str) -> Any:
    """Pillow 9 has no type annotations."""
    return importlib.import_module("PIL." + module)


def draw_text(text: str, width: int, height: int) -> Any:
    """One line, as large as fits."""
    frame = pillow("Image").new("1", (width, height), 1)
    fonts = pillow("ImageFont")
    left, top, right, bottom = fonts.truetype(FONT, 100).getbbox(text)
    size = int(95 * min(width / (right - left), height / (bottom - top)))
    pillow("ImageDraw").Draw(frame).text((width / 2, height / 2), text, fill=0, anchor="mm",
                                         font=fonts.truetype(FONT, size))
    return frame


def fit(path: str, mode: str, width: int, height: int) -> Any:
    """draft() lets a JPEG decode at reduced size, and in grey if that is all we need."""
    image = pillow("Image").open(path)
    scale = min(width / image.width, height / image.height)
    size = round(image.width * scale), round(image.height * scale)
    image.draft(mode, size)
    frame = pillow("Image").new(mode, (width, height), "white")
    frame.paste(image.convert(mode).resize(size), ((width - size[0]) // 2, (height - size[1]) // 2))
    return frame


def draw_image(path: str, width: int, height: int) -> Any:
    return fit(path, "L", width, height).convert("1")


def draw_photo(path: str, width: int, height: int) -> Any:
    palette = pillow("Image").new("P", (1, 1))
    palette.putpalette(SIX_INKS)
    return fit(path, "RGB", width, height).quantize(palette=palette)


if __name__ == "__main__":
    kind, source, frame_size, output = sys.argv[1:]
    draw = {"text": draw_text, "image": draw_image, "photo": draw_photo}[kind]
    # zlib's quickest level, which is about what epdctl uses.
    draw(source, *map(int, frame_size.split("x"))).save(output, compress_level=1)
