# SPDX-License-Identifier: MIT
"""epdctl against a Pillow script, each as a whole process that writes a 792x272 frame."""

import importlib
import pathlib
import statistics
import subprocess
import sys
from typing import Any, Iterator

from rig import WIDE_PANEL, Figure, harness, timed

Image: Any = importlib.import_module("PIL.Image")
numpy: Any = importlib.import_module("numpy")

FOLDER: pathlib.Path = harness.BUILD / "bench-pictures"
OUTPUT = FOLDER / "frame.png"
# Two runs of one program differ by a few pages.
MEMORY_NOISE_MIB = 1


def photo(width: int, height: int, suffix: str) -> str:
    """Shapes at several scales under sensor grain, so that it compresses as a photograph does."""
    path = FOLDER / f"{width}x{height}.{suffix}"
    if path.exists():
        return str(path)
    generator = numpy.random.default_rng(1)

    def noise(columns: int, rows: int, bands: int = 3) -> Any:
        values = generator.integers(0, 256, (rows, columns, bands), "uint8").squeeze()
        return Image.fromarray(values).convert("RGB").resize((width, height), Image.BICUBIC)

    picture = noise(8, 6)
    for divisor, weight in ((40, 0.25), (6, 0.1), (1, 0.03)):
        picture = Image.blend(picture, noise(width // divisor, height // divisor, 1), weight)
    unfinished = path.with_stem("unfinished")
    picture.save(unfinished, quality=90)
    return str(unfinished.rename(path))


def commands(kind: str, source: str) -> tuple[list[str], list[str]]:
    """Ours, then Pillow's."""
    script = pathlib.Path(__file__).with_name("with_pillow.py")
    return ([str(harness.EPDCTL), kind, source, "--panel", WIDE_PANEL, "--output", str(OUTPUT)],
            [sys.executable, str(script), kind, source, str(OUTPUT)])


def time_command(command: list[str]) -> float:
    OUTPUT.unlink(missing_ok=True)
    seconds = timed(lambda: subprocess.run(command, check=True))
    with Image.open(OUTPUT) as frame:
        assert frame.size == (792, 272) and len(frame.getcolors()) == 2
    return seconds


def peak_mib(command: list[str]) -> float:
    """Through time(1), because a child of ours would start with our own peak on its record."""
    result = subprocess.run(["time", "-f", "%M", *command], check=True, stderr=subprocess.PIPE)
    return int(result.stderr.split()[-1]) / 1024


def race(measure: str, kind: str, source: str, goal: int, runs: int = 15) -> Figure:
    """They take turns, so that both meet the same load. The first turn only warms the caches."""
    turns = [[time_command(command) for command in commands(kind, source)] for _ in range(runs + 1)]
    ours, theirs = (statistics.median(times) for times in zip(*turns[1:]))
    return Figure(f"{measure} to a 792x272 frame, against Pillow",
                  f"{theirs / ours:.1f}x faster ({ours * 1000:.0f} ms, {theirs * 1000:.0f} ms)",
                  f"{goal}x faster", theirs / ours >= goal)


def everyday() -> Iterator[Figure]:
    """text, a PNG and a JPEG, against Pillow"""
    FOLDER.mkdir(exist_ok=True)
    yield race("Text", "text", "Back at 2 pm", 3)
    yield race("An 800x480 PNG", "image", photo(800, 480, "png"), 3)
    yield race("A 12-megapixel JPEG", "image", photo(4000, 3000, "jpg"), 2)


def large_png() -> Iterator[Figure]:
    """time and memory for PNGs of 12 and 50 megapixels"""
    FOLDER.mkdir(exist_ok=True)
    twelve, fifty = photo(4000, 3000, "png"), photo(8160, 6120, "png")
    yield race("A 12-megapixel PNG", "image", twelve, 2, runs=7)
    ours, theirs = map(peak_mib, commands("image", twelve))
    yield Figure("Peak memory for that", f"{ours:.1f} MiB (Pillow: {theirs:.0f} MiB)",
                 "under 32 MiB", ours < 32)
    larger = peak_mib(commands("image", fifty)[0])
    yield Figure("Peak memory at 50 megapixels", f"{larger:.1f} MiB",
                 f"no more, within {MEMORY_NOISE_MIB} MiB", larger <= ours + MEMORY_NOISE_MIB)
