# SPDX-License-Identifier: MIT
"""What a refresh costs beyond the panel's own waveform."""

import pathlib
import random
import re
import signal
import statistics
import subprocess
import tempfile
from typing import Callable, Iterator

from rig import LARGE_PANEL, WIDE_PANEL, Figure, Rig, harness, running, status_field, timed

CORE_PANELS = (WIDE_PANEL, "WAA0290A2ADA8NXX000", "GDEQ0213B74", "GDEW0154T8", "GDEW0583T7",
               "GDEW0583Z21")
# Goals out of deep sleep. For the Solomon panels, the last three, it is to be no slower than 1.0.
WAKE_GOALS = {"epd7in5_V2": 1.35, "epd5in83_V2": 1.35, "epd2in13_V4": 1.11, "epd4in2_V2": 1.26,
              WIDE_PANEL: 1.22}
PARTIAL_RUNS = 11
FULL_RUNS = 3
TEXT_REGION = "120x40+130+0"


def time_refreshes(rig: Rig, mode: str, runs: int, draw: Callable[[int], object],
                   asleep: bool = False) -> float:
    """The median time of draw(run), each of which must cause one refresh in this mode."""
    panel, client = rig.panels[0], rig.clients[0]
    times = []
    for run in range(runs):
        if asleep:
            client.wait(client.call("Sleep"))
        before = panel.status()
        assert before.asleep == asleep
        times.append(timed(lambda: draw(run)))
        after = panel.status()
        assert (after.refreshes, after.last_mode) == (before.refreshes + 1, mode)
    return statistics.median(times)


def against_waveform(measure: str, rig: Rig, mode: str, seconds: float, goal: float) -> Figure:
    waveform = rig.panels[0].waveform[mode]
    return Figure(measure,
                  f"{seconds / waveform:.3f}x ({waveform * 1000:.0f} ms + "
                  f"{(seconds - waveform) * 1000:.1f} ms)",
                  f"{goal}x", seconds / waveform <= goal)


def small_change(rig: Rig) -> Callable[[int], object]:
    client = rig.clients[0]
    return lambda run: client.wait(client.fill(run % 2, 40, 24, x=101, y=51))


def new_pictures(rig: Rig) -> Callable[[int], object]:
    panel, client = rig.panels[0], rig.clients[0]
    inks = range(len(client.get("Palette")))
    pictures = [bytes(random.Random(run).choices(inks, k=panel.width * panel.height))
                for run in range(FULL_RUNS)]
    return lambda run: client.wait(
        client.show_pixels(panel.width, panel.height, pictures[run], mode="full"))


def partial() -> Iterator[Figure]:
    """time and SPI bytes of a small change on a panel that is awake"""
    for model in (WIDE_PANEL, "GDEQ0213B74"):
        with running([model]) as rig:
            sent = rig.panels[0].status().spi_bytes
            seconds = time_refreshes(rig, "partial", PARTIAL_RUNS, small_change(rig))
            sent = (rig.panels[0].status().spi_bytes - sent) / PARTIAL_RUNS
        yield against_waveform(f"40x24 change by `ShowPixels` + `Wait`, awake, {model}", rig,
                               "partial", seconds, 1.02)
        yield Figure(f"SPI bytes for that change, {model}", f"{sent:.0f}", "1024", sent <= 1024)


def text() -> Iterator[Figure]:
    """text in a region, by epdctl and by ShowText"""
    for model in (WIDE_PANEL, "GDEQ0213B74"):
        with running([model]) as rig:
            client = rig.clients[0]
            by_epdctl = time_refreshes(rig, "partial", PARTIAL_RUNS, lambda run: rig.bus.epdctl(
                "text", f"12:{run:02}", "--region", TEXT_REGION, check=True))
            by_bus = time_refreshes(rig, "partial", PARTIAL_RUNS, lambda run: client.wait(
                client.show_text(f"13:{run:02}", region=TEXT_REGION)))
        yield against_waveform(f"`epdctl text` in a region, start to exit, awake, {model}", rig,
                               "partial", by_epdctl, 1.15)
        yield against_waveform(f"`ShowText` + `Wait` in a region, awake, {model}", rig, "partial",
                               by_bus, 1.15)


def wake() -> Iterator[Figure]:
    """a small change out of deep sleep"""
    for model, goal in WAKE_GOALS.items():
        with running([model]) as rig:
            sent = rig.panels[0].status().spi_bytes
            seconds = time_refreshes(rig, "partial", PARTIAL_RUNS, small_change(rig), asleep=True)
            sent = (rig.panels[0].status().spi_bytes - sent) / PARTIAL_RUNS
        figure = against_waveform(f"40x24 change out of deep sleep, {model}", rig, "partial",
                                  seconds, goal)
        figure.result += f", {sent:,.0f} bytes"
        yield figure


def full() -> Iterator[Figure]:
    """a full refresh out of deep sleep, on each core panel"""
    for model in CORE_PANELS:
        with running([model]) as rig:
            seconds = time_refreshes(rig, "full", FULL_RUNS, new_pictures(rig), asleep=True)
        yield against_waveform(f"Full refresh out of deep sleep, {model}", rig, "full", seconds,
                               1.05)


def large() -> Iterator[Figure]:
    """a refresh of the 13.3-inch Spectra, and the daemon's memory"""
    with running([LARGE_PANEL]) as rig:
        panel = rig.panels[0]
        sent = panel.status().spi_bytes
        seconds = time_refreshes(rig, "full", FULL_RUNS, new_pictures(rig), asleep=True)
        wire = (panel.status().spi_bytes - sent) / FULL_RUNS * 8 / panel.status().max_hz
        peak = status_field(pathlib.Path(f"/proc/{rig.pid}"), "VmHWM") / 1024
    least = wire + panel.waveform["full"]
    yield Figure(f"1600x1200 refresh over wire time plus waveform, {LARGE_PANEL}",
                 f"{seconds / least:.3f}x ({least:.2f} s + {(seconds - least) * 1000:.0f} ms)",
                 "1.05x", seconds / least <= 1.05)
    yield Figure("Daemon's peak memory for that", f"{peak:.1f} MiB", "16 MiB", peak < 16)


def count_calls(pid: int, action: Callable[[], object]) -> int:
    """System calls of all threads. A faked ioctl is a sendto and a recvfrom, and counts once."""
    with tempfile.NamedTemporaryFile() as log:
        with subprocess.Popen(["strace", "-f", "-o", log.name, "-p", str(pid)],
                              stderr=subprocess.PIPE, text=True) as strace:
            assert strace.stderr
            greeting = strace.stderr.readline()
            assert "attached" in greeting, f"this row needs the right to trace: {greeting}"
            action()
            strace.send_signal(signal.SIGINT)
            strace.communicate(timeout=harness.PATIENCE)
        names = re.findall(r"^\d+ +(\w+)\(", pathlib.Path(log.name).read_text(), re.MULTILINE)
    assert "sendto" in names
    return len(names) - names.count("recvfrom")


def calls() -> Iterator[Figure]:
    """the daemon's system calls for one full refresh"""
    counts = {}
    for model in CORE_PANELS:
        with running([model]) as rig:
            draw = new_pictures(rig)
            rig.clients[0].wait(rig.clients[0].call("Sleep"))
            counts[model] = count_calls(rig.pid, lambda: draw(0))
    for model, count in counts.items():
        yield Figure(f"System calls for a full refresh out of deep sleep, {model}", str(count),
                     "under 300", count < 300)
