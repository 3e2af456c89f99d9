# SPDX-License-Identifier: MIT
"""Runs the chosen rows and prints their figures as Markdown. scripts/bench starts this."""

import argparse
import os
import pathlib
import platform
import re
import sys
from typing import Callable, Iterator

import footprint
import it8951
import refreshes
import rendering
import scaling
from rig import Figure

ROWS: dict[str, Callable[[], Iterator[Figure]]] = {
    "partial": refreshes.partial,
    "text": refreshes.text,
    "wake": refreshes.wake,
    "full": refreshes.full,
    "large": refreshes.large,
    "it8951": it8951.rows,
    "calls": refreshes.calls,
    "memory": footprint.memory,
    "idle": footprint.idle,
    "property": footprint.property_latency,
    "render": rendering.everyday,
    "color": rendering.color,
    "large-png": rendering.large_png,
    "resting": scaling.resting,
    "layers": scaling.layers,
    "clients": scaling.clients,
    "displays": scaling.displays,
}


def describe_machine() -> str:
    model = re.search(r"^(?:model name|Model)\s*: (.*)",
                      pathlib.Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"{system}, load {os.getloadavg()[0]:.1f} at the start.")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--list", action="store_true")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("rows", nargs="*", metavar="ROW")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"no row is called {unknown[0]}; the rows are {', '.join(ROWS)}")
    if arguments.list:
        for name, row in ROWS.items():
            print(f"{name:10} {row.__doc__}")
        return 0

    print(describe_machine() + "\n")
    print("| Row | Measure | Result | Goal | Met |\n| --- | --- | --- | --- | --- |")
    all_met = True
    for name in arguments.rows or ROWS:
        for figure in ROWS[name]():
            print(f"| `{name}` | {figure.measure} | {figure.result} | {figure.goal} | "
                  f"{'yes' if figure.met else '**no**'} |", flush=True)
            all_met &= figure.met
    return 1 if arguments.check and not all_met else 0


if __name__ == "__main__":
    sys.exit(main())
