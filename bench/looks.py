# SPDX-License-Identifier: MIT
"""Measures how pictures look on glass, and prints Markdown. scripts/bench-looks starts this."""

import argparse
import collections
import importlib
import os
import pathlib
import subprocess
import sys
import tempfile
from typing import Any, Iterator, Optional

import looks_pictures as pictures
from looks_pictures import Box, Image, ImageColor, numpy

ImageFilter: Any = importlib.import_module("PIL.ImageFilter")

TOP = pathlib.Path(__file__).resolve().parents[1]
BUILD = pathlib.Path(os.environ.get("EPDD_BUILD_DIR", TOP / "build")).resolve()
EPDCTL = BUILD / "src/client/epdctl"

PURE = ["#000000", "#ffffff", "#ff0000", "#ffff00", "#00ff00", "#0000ff"]
# A panel, and its inks' looks as src/common/palette.c has them.
GLASS = {
    "black and white": ("epd7in5_V2", "#000000 #ffffff".split()),
    "red": ("epd7in5b_V2", "#191e21 #e8e8e8 #b21318".split()),
    "six inks": ("epd7in3e", "#020202 #bec8c8 #871300 #cdca00 #27663c #05409e".split()),
}
METHODS = ["auto", "Pillow", "threshold"]
RAMPS = [("black", "white"), ("white", "red"), ("white", "blue"), ("black", "lime"),
         ("red", "yellow"), ("lime", "blue"), ("white", "yellow")]

LEGIBILITY_GOAL = 0.95
ERROR_GOAL = 1.1
CLIFF_GOAL = 0.05

# The cells, and whether the goal is met. None: missed on purpose, to keep a page clean.
Row = tuple[list[str], Optional[bool]]
VERDICTS = {True: "yes", False: "**no**", None: "no, by design"}


def save(picture: Any, name: str) -> pathlib.Path:
    picture.save(name, quality=80, compress_level=1)
    return pathlib.Path(name)


def to_inks(source: pathlib.Path, glass: str, method: str) -> Any:
    """An array of ink numbers. The peers use the inks' pure colours, as vendors' drivers do."""
    panel, looks = GLASS[glass]
    if method not in METHODS[1:]:
        subprocess.run([EPDCTL, "image", source, "--panel", panel, "--dither", method,
                        "--output", "frame.png"], check=True)
        source = pathlib.Path("frame.png")
    picture = Image.open(source).convert("RGB")
    dither = Image.FLOYDSTEINBERG if method == "Pillow" else Image.NONE
    if len(looks) == 2:
        return numpy.asarray(picture.convert("1", dither=dither)).astype("uint8")
    palette = Image.new("P", (1, 1))
    palette.putpalette([c for color in PURE[:len(looks)] for c in ImageColor.getrgb(color)])
    return numpy.asarray(picture.quantize(palette=palette, dither=dither))


def on_glass(source: pathlib.Path, glass: str, method: str) -> Any:
    """In the inks' looks, to an eye that takes the glass's black and white for black and white."""
    looks = numpy.array([ImageColor.getrgb(color) for color in GLASS[glass][1]])
    seen = (looks - looks[0]) * 255 / (looks[1] - looks[0])
    return Image.fromarray(seen.clip(0, 255).astype("uint8")[to_inks(source, glass, method)])


def count_words_read(views: list[Any], labels: list[list[pictures.Label]]) -> list[int]:
    """For each label. It is cut out, doubled and softened, as dots merge at reading distance."""
    lines = []
    for view, on_page in zip(views, labels):
        for label in on_page:
            line = view.crop(label.box).convert("L")
            line = line.resize((2 * line.width, 2 * line.height), Image.BICUBIC)
            lines.append(line.filter(ImageFilter.GaussianBlur(1.4)))
    lines[0].save("lines.tif", save_all=True, append_images=lines[1:])
    # As raw lines, because the search for a page's layout takes any halftone for lines of text.
    result = subprocess.run(["tesseract", "lines.tif", "-", "--psm", "13"], check=True, text=True,
                            capture_output=True, env={**os.environ, "OMP_THREAD_LIMIT": "1"})
    texts = result.stdout.split("\f")
    assert len(texts) == len(lines), "tesseract left out a line"
    return [sum(word in text for word in label.words)
            for text, label in zip(texts, (label for on_page in labels for label in on_page))]


def legibility(pages: int, seed: int) -> Iterator[Row]:
    yield ["Words read, of those read from the original", *METHODS], True
    boards = list(pictures.dashboards(pages, seed))
    labels = [on_page for _, on_page in boards]
    for suffix in ("png", "jpeg"):
        files = [save(board, f"{i}.{suffix}") for i, (board, _) in enumerate(boards)]
        original = sum(count_words_read([Image.open(file) for file in files], labels))
        for glass in GLASS:
            shares = [sum(count_words_read([on_glass(file, glass, method) for file in files],
                                           labels)) / original for method in METHODS]
            yield ([f"{glass}, {suffix.upper()} ({original} words)",
                    *(f"{share:.0%}" for share in shares)],
                   shares[0] >= LEGIBILITY_GOAL and shares[0] > max(shares[1:]))


def color_error(original: Any, view: Any, mode: str) -> float:
    """The mean difference of 255 after a blur, over 10 pixels from any step of 20 or more."""
    levels = numpy.asarray(original.convert("RGB"), int)
    steps = sum(abs(levels - numpy.roll(levels, 1, axis)) >= 20 for axis in (0, 1)).any(axis=2)
    edges = Image.fromarray(steps).convert("L")
    for _ in range(2):
        edges = edges.filter(ImageFilter.BoxBlur(5)).point(lambda level: 255 * (level > 0))
    before, after = (numpy.asarray(picture.convert(mode)
                                   .filter(ImageFilter.GaussianBlur(3)), float)
                     for picture in (original, view))
    return float(abs(before - after)[numpy.asarray(edges) == 0].mean())


def nothing_lost(extra: list[pathlib.Path]) -> Iterator[Row]:
    yield ["Colour error: auto / floyd-steinberg / Pillow / threshold", *GLASS], True
    own = {path.name: Image.open(path).convert("RGB").resize(pictures.SIZE) for path in extra}
    for name, picture in (own or pictures.tonal_pictures()).items():
        file = save(picture, "tones.png")
        errors = [[color_error(picture, on_glass(file, glass, method),
                               "L" if len(GLASS[glass][1]) == 2 else "RGB")
                   for method in ("auto", "floyd-steinberg", *METHODS[1:])] for glass in GLASS]
        met = all(four[0] <= ERROR_GOAL * four[1] for four in errors)
        yield ([name, *(" / ".join(f"{error:.1f}" for error in four) for four in errors)],
               None if name == "near-white page" and not met else met)


def ink_shares(inks: Any, box: Box) -> Any:
    inside = inks[box[1]:box[3], box[0]:box[2]]
    return numpy.bincount(inside.ravel(), minlength=len(PURE)) / inside.size


def cliffs() -> Iterator[Row]:
    yield ["Largest change in an ink's share for one step of colour", *METHODS], True
    series = collections.defaultdict(list)
    for start, end in RAMPS:
        picture, boxes = pictures.ramp(start, end)
        series[start, end].append((save(picture, f"{start}-{end}.png"), boxes))
    for level in range(220, 245):
        file = save(pictures.page((level,) * 3), f"page-{level}.png")
        series["page", "page"].append((file, [(0, 60, *pictures.SIZE)]))

    def largest_step(glass: str, method: str, files: list[tuple[pathlib.Path, list[Box]]]) -> float:
        frames = [(to_inks(file, glass, method), boxes) for file, boxes in files]
        shares = [ink_shares(inks, box) for inks, boxes in frames for box in boxes]
        return float(abs(numpy.diff(shares, axis=0)).max())

    for glass in GLASS:
        steps = [max(largest_step(glass, method, files) for files in series.values())
                 for method in METHODS]
        yield [glass, *(f"{step:.1%}" for step in steps)], steps[0] <= CLIFF_GOAL


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench-looks")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--pages", type=int, default=12)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--picture", action="append", default=[],
                        type=lambda name: pathlib.Path(name).resolve())
    parser.add_argument("tables", nargs="*", metavar="TABLE")
    arguments = parser.parse_args()
    tables = {"legibility": legibility(arguments.pages, arguments.seed),
              "tones": nothing_lost(arguments.picture), "cliffs": cliffs()}
    if unknown := [name for name in arguments.tables if name not in tables]:
        parser.error(f"no table is called {unknown[0]}; the tables are {', '.join(tables)}")

    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.tables or tables:
            heading, _ = next(tables[name])
            print(f"\n| {' | '.join(heading)} | Goal met |\n" + "| --- " * (len(heading) + 1) + "|")
            for cells, met in tables[name]:
                print(f"| {' | '.join(cells)} | {VERDICTS[met]} |", flush=True)
                all_met &= met is not False
    return 1 if arguments.check and not all_met else 0


if __name__ == "__main__":
    sys.exit(main())
