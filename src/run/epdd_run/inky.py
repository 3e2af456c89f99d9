# SPDX-License-Identifier: MIT
"""Adapts Pimoroni's drivers: show sends the buffer, and the EEPROM describes the display."""

from __future__ import annotations

import functools
import importlib
from types import ModuleType
from typing import Any

from . import DisplayError
from .display import INKS, Image, Picture, display, to_inks, warn

# The EEPROM's word for a set of inks, by how many there are. Three inks go by the third.
EEPROM_COLOURS = {2: "black", 4: "red/yellow", 6: "spectra6", 7: "7colour"}
PCB_VARIANT = 12


def board_inks(board: Any) -> dict[int, str]:
    """Codes come from the driver's module: on Spectra boards the class has other numbers."""
    constants = vars(board.epdd_module)
    inks = {constants[ink.upper()]: ink for ink in INKS if ink.upper() in constants}
    if constants["RED"] == constants.get("YELLOW"):  # two planes, in which any other code is white
        inks[constants["RED"]] = "black" if board.colour == "black" else display().accent
        return {code: inks.get(code, "white") for code in range(256)}
    if "CLEAN" in constants:
        inks[constants["CLEAN"]] = "white"
    # Only a code's low bits count. set_image relies on that: it gives some black pixels an 8.
    span = 1 << max(inks).bit_length()
    return {code: inks[code % span] for code in range(256) if code % span in inks}


def board_picture(board: Any, driver: str) -> Picture:
    # The buffer's shape is not always the picture's, but its rows are, and it may have spare ones.
    data = board.buf.astype("uint8").tobytes()
    codes = Image.frombytes("L", (board.width, len(data) // board.width), data)
    if board.v_flip:  # the vendor names a flip for its axis
        codes = codes.transpose(Image.FLIP_LEFT_RIGHT)
    if board.h_flip:
        codes = codes.transpose(Image.FLIP_TOP_BOTTOM)
    top = getattr(board, "offset_y", 0)
    return to_inks(codes.crop((0, top, board.width, top + board.height)), board_inks(board), driver)


class Eeprom:
    """Answers with a board for which the library's auto() gives a fitting driver."""

    def __init__(self, module: ModuleType) -> None:
        self.module = module
        self.contents: Any = None
        self.searched = self.searching = False

    def read(self, i2c_bus: object = None) -> Any:
        if not self.searched and not self.searching:
            self.searching = True
            try:
                self.search()
            finally:
                self.searching = False
            self.searched = True
        return self.contents

    def search(self) -> None:
        inks = {ink for ink in display().inks if not ink.startswith("grey")}
        colour = EEPROM_COLOURS.get(len(inks), display().accent)
        width, height = max(display().size), min(display().size)
        auto = importlib.import_module(f"{self.module.__package__}.auto").auto
        names = self.module.DISPLAY_VARIANT
        variants = [variant for variant, name in enumerate(names) if name]
        # The newest passes the most drivers' checks, but a first-generation wHAT has its own class.
        if "-v1" not in display().panel:
            variants.reverse()
        # Boards that differ only in their third ink share a driver, so the name decides.
        for variant in sorted(variants, key=lambda n: colour not in names[n].lower()):
            try:
                self.contents = self.module.EPDType(width, height, colour, PCB_VARIANT, variant)
                board = auto()
            except (ValueError, RuntimeError):
                continue
            if set(board_inks(board).values()) == inks:
                return
        self.contents = None
        warn(f"no Inky board has the size and inks of {display()}")


def adapt_eeprom(module: ModuleType) -> None:
    setattr(module, "read_eeprom", Eeprom(module).read)


def adapt_driver(module: ModuleType) -> None:
    vendor = module.Inky
    construct = vendor.__init__

    def name(board: Any) -> str:
        return f"{type(board).__module__}.{type(board).__name__}"

    @functools.wraps(construct)
    def checked(board: Any, *arguments: object, **keywords: object) -> None:
        screen = display()
        try:
            construct(board, *arguments, **keywords)
        except (ValueError, RuntimeError) as error:
            raise DisplayError(f"{name(board)} does not suit {screen}: {error}") from None
        screen.check_size(name(board), (board.width, board.height))
        # One wHAT class lacks these, and auto() may give it to an app written for the other.
        board.WIDTH, board.HEIGHT = board.width, board.height

    @functools.wraps(vendor.show)
    def show(board: Any, busy_wait: bool = True) -> None:
        picture = display().turned(board_picture(board, name(board)))
        display().show(name(board), picture, wait=busy_wait)

    vendor.epdd_module = module
    vendor.__init__, vendor.show, vendor.setup = checked, show, lambda board: None
