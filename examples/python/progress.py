#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""A progress bar on any panel, with no graphics library. Usage: progress.py TITLE PERCENT"""

import sys
from typing import Any

import dbus  # type: ignore

BLACK, WHITE = b"\0", b"\1"
FONT = "DejaVu Sans Bold"
INTERFACE = "org.epdd.Epd1.Display"


def bar(width: int, height: int, row: int, percent: int) -> bytes:
    """Twenty blocks on white, solid as far as the work has come and dotted from there on."""
    pitch = (width - 2 * row) // 20

    def ink(x: int, y: int) -> bytes:
        block, offset = divmod(x - (width - 20 * pitch) // 2, pitch)
        inked = block < percent // 5 or (offset % 2 == 1 and y % 2 == 0)
        return BLACK if inked and y < row and 0 <= block < 20 and 0 < offset < pitch - 1 else WHITE

    return b"".join(ink(x, y) for y in range(height) for x in range(width))


def main(title: str, percent: int) -> None:
    proxy = dbus.SystemBus().get_object("org.epdd.Epd1", "/org/epdd/Epd1/display/auto")
    display = dbus.Interface(proxy, INTERFACE)
    facts = proxy.GetAll(INTERFACE, dbus_interface=dbus.PROPERTIES_IFACE)
    width, height = int(facts["Width"]), int(facts["Height"])
    row = height // 8
    rest = height - 6 * row

    def place(top: int, pixels: int, **options: Any) -> dict[str, Any]:
        return {"region": f"{width}x{pixels}+0+{top}", **options}

    # Each call returns once it is queued, so there is only the last one to wait for.
    display.ShowText(title, place(0, 2 * row, font=FONT, color="white", background="black",
                                  padding=6))
    display.ShowText(f"{percent} %", place(2 * row, 4 * row, font=FONT, padding=row * 3 // 4))
    job = display.ShowPixels(width, rest, bar(width, rest, row, percent), place(6 * row, rest))
    print(display.Wait(job, timeout=600)["outcome"])


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
