# SPDX-License-Identifier: MIT
"""The pictures of the looks benchmark, all generated from fixed seeds."""

import dataclasses
import importlib
import itertools
import math
import random
from typing import Any, Iterator

# Pillow 9 has no type annotations.
Image: Any = importlib.import_module("PIL.Image")
ImageColor: Any = importlib.import_module("PIL.ImageColor")
ImageDraw: Any = importlib.import_module("PIL.ImageDraw")
ImageFont: Any = importlib.import_module("PIL.ImageFont")
numpy: Any = importlib.import_module("numpy")

Box = tuple[int, int, int, int]

SIZE = WIDTH, HEIGHT = 800, 480
TILE_COLORS = """#ffffff #f5f5f5 #e0e0e0 #9e9e9e #616161 #1c1c1c #d50000 #e67c73 #f4511e #ff9800
    #f6bf26 #fff3c4 #33b679 #0b8043 #03a9f4 #bbdefb #1f77b4 #3f51b5 #7986cb #8e24aa""".split()
TEXT_COLORS = """#ffffff #ffffff #ffffff #000000 #000000 #212121 #757575 #aaaaaa #d32f2f #1565c0
    #2e7d32 #ffeb3b""".split()
TEXT_SIZES = [14, 14, 16, 18, 20, 24, 32, 44]
FONTS = ["DejaVuSans.ttf", "DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif.ttf"]
WORDS = """Choir practice room Monday Friday dentist kitchen garden cloudy showers wind pressure
    battery train platform delayed lunch meeting office school 18:30 07:45 21.5 1013 48%""".split()


@dataclasses.dataclass
class Label:
    words: list[str]
    box: Box  # the lettering, and some of its tile all round
    style: str


def contrast(first: str, second: str) -> float:
    """The ratio that WCAG defines."""
    def luminance(color: str) -> float:
        linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4
                  for c in ImageColor.getrgb(color)]
        return float(0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2])

    dark, light = sorted(map(luminance, (first, second)))
    return (light + 0.05) / (dark + 0.05)


def dashboards(count: int, seed: int) -> Iterator[tuple[Any, list[Label]]]:
    """Pages of ten tiles, each with a label that has a contrast of 2:1 or more."""
    chance = random.Random(seed)
    tiles = itertools.cycle(TILE_COLORS)
    for _ in range(count):
        page = Image.new("RGB", SIZE, "white")
        draw = ImageDraw.Draw(page)
        labels = []
        for top, left in itertools.product(range(4, HEIGHT, 96), (4, 404)):
            tile = next(tiles)
            color = chance.choice([c for c in TEXT_COLORS if contrast(c, tile) >= 2])
            name, size = chance.choice(FONTS), chance.choice(TEXT_SIZES)
            font = ImageFont.truetype(name, size)
            words = chance.sample(WORDS, 3)
            while font.getlength(" ".join(words)) > 350:
                words.pop()
            draw.rounded_rectangle((left, top, left + 391, top + 87), 8, tile)
            draw.text((left + 20, top + 44), " ".join(words), color, font, "lm")
            x0, y0, x1, y1 = draw.textbbox((left + 20, top + 44), " ".join(words), font, "lm")
            labels.append(Label(words, (x0 - 8, y0 - 5, x1 + 8, y1 + 5),
                                f"{color} on {tile}, {name} {size}"))
        yield page, labels


def photograph(width: int, height: int) -> Any:
    """Shapes at several scales under sensor grain, so that it compresses as a photograph does."""
    generator = numpy.random.default_rng(1)

    def noise(columns: int, rows: int, bands: int = 3) -> Any:
        values = generator.integers(0, 256, (rows, columns, bands), "uint8").squeeze()
        return Image.fromarray(values).convert("RGB").resize((width, height), Image.BICUBIC)

    picture = noise(8, 6)
    for divisor, weight in ((40, 0.25), (6, 0.1), (1, 0.03)):
        picture = Image.blend(picture, noise(width // divisor, height // divisor, 1), weight)
    return picture


def chart(colors: list[str]) -> Any:
    """Stacked areas beside bars, with smoothed edges."""
    picture = Image.new("RGB", (2 * WIDTH, 2 * HEIGHT), "white")
    draw = ImageDraw.Draw(picture)
    for i, color in enumerate(colors):
        ridge = [(x, 120 + 150 * i + 60 * math.sin(x / 90 + 2 * i)) for x in range(40, 801, 4)]
        draw.polygon([(40, 920), *ridge, (800, 920)], color)
        draw.rectangle((860 + 145 * i, 100 + 120 * i, 970 + 145 * i, 920), color)
    return picture.reduce(2)


def page(color: tuple[int, ...]) -> Any:
    picture = Image.new("RGB", SIZE, color)
    ImageDraw.Draw(picture).text((20, 10), "Closed on Monday", "#808080",
                                 ImageFont.truetype(FONTS[0], 24))
    return picture


def tonal_pictures() -> dict[str, Any]:
    photo = photograph(*SIZE)
    return {
        "photograph": photo,
        "photograph in 16 greys": photo.convert("L").point(lambda level: level // 16 * 17),
        "photograph in 32 colours": photo.quantize(32, dither=Image.NONE),
        "chart": chart(["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd"]),
        "pale chart": chart(["#e3ecfa", "#ffe566", "#e0e0e0", "#d2e3f0", "#f8d7da"]),
        "dashboard": list(dashboards(2, 1))[1][0],
        "near-white page": page((240, 240, 240)),
    }


def ramp(start: str, end: str) -> tuple[Any, list[Box]]:
    """256 tiles on white, each one step further along, and the inside of each."""
    picture = Image.new("RGB", SIZE, "white")
    boxes = []
    ends = list(zip(ImageColor.getrgb(start), ImageColor.getrgb(end)))
    for step in range(256):
        x, y = step % 16 * 50, step // 16 * 30
        picture.paste(tuple(a + (b - a) * step // 255 for a, b in ends), (x, y, x + 46, y + 26))
        boxes.append((x + 3, y + 3, x + 43, y + 23))
    return picture, boxes
