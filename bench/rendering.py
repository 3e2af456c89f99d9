# SPDX-License-Identifier: MIT
"""epdctl against a Pillow script and vips, each as a whole process that writes a frame."""

import dataclasses
import pathlib
import statistics
import subprocess
import sys
from typing import Iterator

from looks_pictures import Image, photograph
from rig import WIDE_PANEL, Figure, harness, timed

FOLDER: pathlib.Path = harness.BUILD / "bench-pictures"
OUTPUT = FOLDER / "frame.png"
# Two runs of one program differ by a few pages.
MEMORY_NOISE_MIB = 1


@dataclasses.dataclass
class Glass:
    panel: str
    size: str
    inks: int


WIDE = Glass(WIDE_PANEL, "792x272", 2)
SIX = Glass("epd7in3e", "800x480", 6)
LARGE_SIX = Glass("epd13in3E", "1600x1200", 6)


def photo(width: int, height: int, suffix: str) -> str:
    FOLDER.mkdir(exist_ok=True)
    path = FOLDER / f"{width}x{height}.{suffix}"
    if not path.exists():
        unfinished = path.with_stem("unfinished")
        photograph(width, height).save(unfinished, quality=90)
        unfinished.rename(path)
    return str(path)


def commands(kind: str, source: str, glass: Glass) -> dict[str, list[str]]:
    script = pathlib.Path(__file__).with_name("with_pillow.py")
    return {
        "epdctl": [str(harness.EPDCTL), kind, source, "--panel", glass.panel,
                   "--output", str(OUTPUT)],
        "Pillow": [sys.executable, str(script), kind if glass.inks == 2 else "photo", source,
                   glass.size, str(OUTPUT)],
        # vips takes no palette of ours, so it chooses 16 colours and dithers to those.
        "vips": ["vipsthumbnail", source, "--size", glass.size,
                 "--output", f"{OUTPUT}[palette,bitdepth=4,compression=1,effort=1]"],
    }


def time_command(name: str, command: list[str], glass: Glass) -> float:
    FOLDER.mkdir(exist_ok=True)
    OUTPUT.unlink(missing_ok=True)
    seconds = timed(lambda: subprocess.run(command, check=True))
    with Image.open(OUTPUT) as frame:
        assert name == "vips" or (f"{frame.width}x{frame.height}" == glass.size
                                  and len(frame.getcolors()) == glass.inks)
    return seconds


def peak_mib(command: list[str]) -> float:
    """Through time(1), because a child of ours would start with our own peak on its record."""
    result = subprocess.run(["time", "-f", "%M", *command], check=True, stderr=subprocess.PIPE)
    return int(result.stderr.split()[-1]) / 1024


def race(measure: str, kind: str, source: str, glass: Glass, goals: dict[str, float],
         runs: int = 15) -> Iterator[Figure]:
    """They take turns, so that all meet the same load. The first turn only warms the caches."""
    command = commands(kind, source, glass)
    turns = [[time_command(name, command[name], glass) for name in ("epdctl", *goals)]
             for _ in range(runs + 1)]
    ours, *others = (statistics.median(times) for times in zip(*turns[1:]))
    for (peer, goal), theirs in zip(goals.items(), others):
        yield Figure(f"{measure} to {glass.size} in {glass.inks} inks, against {peer}",
                     f"{theirs / ours:.1f}x faster ({ours * 1000:.0f} ms, {theirs * 1000:.0f} ms)",
                     f"{goal}x faster", theirs / ours >= goal)


def everyday() -> Iterator[Figure]:
    """text, a PNG and a JPEG, against Pillow"""
    yield from race("Text", "text", "Back at 2 pm", WIDE, {"Pillow": 3})
    yield from race("An 800x480 PNG", "image", photo(800, 480, "png"), WIDE, {"Pillow": 3})
    yield from race("A 12-megapixel JPEG", "image", photo(4000, 3000, "jpg"), WIDE, {"Pillow": 2})


def color() -> Iterator[Figure]:
    """photographs to six inks, against Pillow and vips"""
    for suffix in ("png", "jpg"):
        yield from race(f"An 800x480 {suffix.upper().replace('JPG', 'JPEG')}", "image",
                        photo(800, 480, suffix), SIX, {"Pillow": 2})
    twelve = photo(4000, 3000, "jpg")
    for glass in (SIX, LARGE_SIX):
        yield from race("A 12-megapixel JPEG", "image", twelve, glass, {"Pillow": 2, "vips": 2.5},
                        runs=7)
        peak = peak_mib(commands("image", twelve, glass)["epdctl"])
        yield Figure("Peak memory for that", f"{peak:.1f} MiB", "under 64 MiB", peak < 64)


def large_png() -> Iterator[Figure]:
    """time and memory for PNGs of 12 and 50 megapixels"""
    twelve, fifty = photo(4000, 3000, "png"), photo(8160, 6120, "png")
    yield from race("A 12-megapixel PNG", "image", twelve, WIDE, {"Pillow": 2}, runs=7)
    ours, theirs = (peak_mib(commands("image", twelve, WIDE)[name])
                    for name in ("epdctl", "Pillow"))
    yield Figure("Peak memory for that", f"{ours:.1f} MiB (Pillow: {theirs:.0f} MiB)",
                 "under 32 MiB", ours < 32)
    larger = peak_mib(commands("image", fifty, WIDE)["epdctl"])
    yield Figure("Peak memory at 50 megapixels", f"{larger:.1f} MiB",
                 f"no more, within {MEMORY_NOISE_MIB} MiB", larger <= ours + MEMORY_NOISE_MIB)
