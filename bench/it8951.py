# SPDX-License-Identifier: MIT
"""What the largest IT8951 panel costs, beside Greg Meyer's driver."""

import pathlib
import random
from typing import Callable, Iterator

from refreshes import FULL_RUNS, PARTIAL_RUNS, against_waveform, time_refreshes
from rig import Figure, Rig, running, status_field

PANEL = "it8951-10in3"
WIDTH, HEIGHT = 1872, 1404
GOAL = 1.1
# Bytes and transfers of GregDMeyer/IT8951 at 9f13613 for the same two refreshes, as
# `replay-it8951 -v` counts them in a recording that keeps only the last poll of each wait.
MEYER_FRAME = (1314852, 337)
MEYER_CHANGE = (4166, 18)


def new_frames(rig: Rig) -> Callable[[int], object]:
    client = rig.clients[0]
    inks = bytes(value % 16 for value in range(256))
    frames = [random.Random(run).randbytes(WIDTH * HEIGHT).translate(inks)
              for run in range(FULL_RUNS)]
    return lambda run: client.wait(client.show_pixels(WIDTH, HEIGHT, frames[run], mode="full"))


def small_change(rig: Rig) -> Callable[[int], object]:
    client = rig.clients[0]
    return lambda run: client.wait(client.fill(run % 2, 128, 64, x=96, y=64))


def speed() -> Iterator[Figure]:
    """a 1872x1404 frame and a small change on an IT8951"""
    with running([PANEL]) as rig:
        panel = rig.panels[0]
        seconds = time_refreshes(rig, "full", FULL_RUNS, new_frames(rig))
        wire = WIDTH * HEIGHT * 4 / panel.status().max_hz
        ideal = wire + panel.waveform["full"]
        change = time_refreshes(rig, "partial", PARTIAL_RUNS, small_change(rig))
    yield Figure(f"A frame of 16 greys by `ShowPixels` + `Wait`, {PANEL}",
                 f"{seconds / ideal:.3f}x ({wire * 1000:.0f} ms on the wire + "
                 f"{panel.waveform['full'] * 1000:.0f} ms + {(seconds - ideal) * 1000:.1f} ms)",
                 f"{GOAL}x", seconds / ideal <= GOAL)
    yield against_waveform(f"128x64 change in black and white, {PANEL}", rig, "partial", change,
                           GOAL)


def traffic() -> Iterator[Figure]:
    """SPI bytes and transfers for an IT8951, beside those of Greg Meyer's driver"""
    with running([PANEL], real_time=False) as rig:
        for what, draw, (size, calls) in (("A frame", new_frames(rig), MEYER_FRAME),
                                          ("128x64 change", small_change(rig), MEYER_CHANGE)):
            before = rig.panels[0].status()
            draw(0)
            after = rig.panels[0].status()
            sent = after.spi_bytes - before.spi_bytes
            yield Figure(f"{what} on the wire, with the waveform cut short, {PANEL}",
                         f"{sent} bytes in {after.spi_calls - before.spi_calls} transfers",
                         f"{GOAL}x the bytes of Meyer's {size} in {calls}", sent <= GOAL * size)


def memory() -> Iterator[Figure]:
    """the daemon's resident memory at 1872x1404"""
    with running([PANEL], real_time=False) as rig:
        client, draw = rig.clients[0], new_frames(rig)
        for run in range(2 * FULL_RUNS):
            draw(run % FULL_RUNS)
            client.wait(client.show_text(f"Job {run}", region="600x200+0+0", layer="label"))
        client.settle()
        resident = rig.resident_mib()
        peak = status_field(pathlib.Path(f"/proc/{rig.pid}"), "VmHWM") / 1024
    yield Figure(f"Daemon's memory over 6 frames of noise and 6 labels, {PANEL}",
                 f"{resident:.1f} MiB after, {peak:.1f} MiB at most", "24 MiB", peak < 24)


def rows() -> Iterator[Figure]:
    """time, traffic and memory of an IT8951 at 1872x1404"""
    yield from speed()
    yield from traffic()
    yield from memory()
