# SPDX-License-Identifier: MIT
"""Adapts Waveshare's drivers. Their methods go by many names, so each is known by a pattern."""

from __future__ import annotations

import functools
import inspect
import itertools
import re
import time
from types import ModuleType
from typing import Any, Callable

from . import DisplayError, Inert
from .display import INKS, Box, Image, display, flush
from .packing import Packing, to_bytes

Arguments = inspect.BoundArguments

# More than any waveform table, and less than the smallest panel's picture.
RAW_BYTES_LIMIT = 1024
# This driver's window takes the opposite polarity to its getbuffer, so apps draw a negative.
NEGATIVE_WINDOW = "epd7in5b_V2"


class Wire:
    """Takes what the methods that stay the vendor's send, and refuses to lose a picture."""

    count = 0

    @classmethod
    def write(cls, data: Any, *rest: object) -> None:
        cls.count += len(data) if hasattr(data, "__len__") else 1
        if cls.count > RAW_BYTES_LIMIT:
            cls.count = 0
            raise DisplayError("the app sends pixels to the controller itself, which epdd cannot "
                               "show; it has to use the driver's display method")


def fill_config(module: ModuleType) -> None:
    """Makes an epdconfig that touches no pin."""
    levels = itertools.cycle((0, 1))  # ends a wait for either level of BUSY

    def other(name: str) -> object:
        if re.search("spi_n?write", name, re.IGNORECASE):
            return Wire.write
        return 0 if name.endswith("_PIN") else getattr(Inert(name), name)

    spi = Inert("SPI")
    vars(spi).update(writebytes=Wire.write, writebytes2=Wire.write)
    vars(module).update(
        SPI=spi,
        __getattr__=other,
        delay_ms=lambda milliseconds: time.sleep(milliseconds / 1000),
        digital_read=lambda pin: next(levels),
        module_init=lambda *arguments, **keywords: 0,
        module_exit=lambda *arguments, **keywords: flush())


class Driver:
    """What stands behind the methods of one module's EPD class."""

    def __init__(self, name: str, vendor: Any) -> None:
        self.name, self.vendor = name, vendor
        self.size = (0, 0)
        self.packings: dict[bool, Packing] = {}

    def open(self, epd: Any) -> None:
        self.size = (int(epd.width), int(epd.height))
        # A driver for two controllers may give the width of one.
        if sorted((self.size[0] * 2, self.size[1])) == sorted(display().size):
            self.size = (self.size[0] * 2, self.size[1])
        display().check_size(self.name, self.size)

    def packing(self, epd: Any, greys: bool = False) -> Packing:
        if greys not in self.packings:
            self.open(epd)
            # The class's own method, as an app's subclass may turn or invert pictures in its.
            pack = self.vendor.getbuffer_4Gray if greys else self.vendor.getbuffer
            self.packings[greys] = Packing(self.name, self.size, functools.partial(pack, epd),
                                           greys)
        return self.packings[greys]

    def window(self, corners: list[int]) -> Box:
        """Controllers address whole bytes, so a window grows to multiples of 8 pixels."""
        left, top, right, bottom = corners
        if not (0 <= left < min(right, self.size[0]) and 0 <= top < min(bottom, self.size[1])):
            raise DisplayError(f"{self.name} was given the window {tuple(corners)}, which is "
                               f"empty or outside its {self.size[0]}x{self.size[1]} pixels")
        return (left // 8 * 8, top, (right + 7) // 8 * 8, bottom)

    def draw(self, epd: Any, method: str, call: Arguments) -> None:
        values = [value for name, value in list(call.arguments.items())[1:]
                  if not name.lower().startswith("old")]
        corners = [int(value) for value in values if is_number(value)]
        planes = [value for value in values if not is_number(value)]
        if len(corners) not in (0, 4) or len(planes) not in (1, 2):
            raise DisplayError(f"epdd-run does not know the arguments of {self.name}'s {method}")
        if all(plane is None for plane in planes):
            return
        packing = self.packing(epd, greys="4gray" in method.lower())
        window = self.window(corners) if corners else None
        picture = Image.new("L", self.size, INKS.index("white"))
        if planes[0] is not None:
            negative = window and self.name == NEGATIVE_WINDOW
            data = to_bytes([~byte for byte in planes[0]] if negative else planes[0])
            picture = packing.unpack(data, window)
        if len(planes) == 2 and planes[1] is not None:
            second = packing.unpack(to_bytes(planes[1]), window)
            inked = second.point([255 * (ink == INKS.index("black")) for ink in range(256)])
            picture.paste(INKS.index(display().accent), mask=inked)
        display().show(self.name, display().turned(picture), window and self.place(packing, window))

    def place(self, packing: Packing, window: Box) -> Box:
        """Where a window of the buffer lies on the display."""
        mask = Image.new("L", self.size)
        mask.paste(1, window)
        box: Box = display().turned(packing.unmirror(mask)).getbbox()
        return box

    def clear(self, epd: Any, method: str, call: Arguments) -> None:
        """The first argument, if any, is a byte to fill the controller's memory with."""
        self.open(epd)
        parameters = list(call.signature.parameters.values())[1:]
        ink = "black" if "black" in method.lower() else "white"
        if parameters and call.arguments[parameters[0].name] != parameters[0].default:
            ink = self.fill_ink(epd, method, call.arguments[parameters[0].name] & 0xff)
        display().clear(self.name, Image.new("L", display().size, INKS.index(ink)))

    def fill_ink(self, epd: Any, method: str, byte: int) -> str:
        packing = self.packing(epd)
        # With one bit a pixel a controller takes 1 as white, whatever getbuffer does.
        inks = {0: "black", 1: "white"} if packing.bits == 1 else packing.inks
        codes = set(packing.codes(bytes([byte]), (8 // packing.bits, 1), 1).tobytes())
        if len(codes) > 1:
            raise DisplayError(f"{self.name}'s {method}({byte:#04x}) is a test pattern, which "
                               "epdd-run does not draw; give one ink")
        return inks.get(codes.pop(), "white")

    def initialise(self, epd: Any, method: str, call: Arguments) -> None:
        self.open(epd)

    def sleep(self, epd: Any, method: str, call: Arguments) -> None:
        flush()  # the daemon decides when the panel sleeps


def is_number(value: object) -> bool:
    return value is not None and not hasattr(value, "__len__") and hasattr(value, "__int__")


Action = Callable[[Driver, Any, str, Arguments], None]

# The first pattern that matches a method's whole name, in any case, replaces it.
ACTIONS: tuple[tuple[str, Action], ...] = (
    (r"clear.*|display_base_color|display_num", Driver.clear),
    (r"display.*|.*partialdisplay", Driver.draw),
    (r"init.*|.*_init", Driver.initialise),
    (r"sleep", Driver.sleep),
)


def replacement(driver: Driver, method: Callable[..., object], action: Action) -> Any:
    signature = inspect.signature(method)

    @functools.wraps(method)
    def replaced(*arguments: Any, **keywords: Any) -> int | None:
        call = signature.bind(*arguments, **keywords)
        call.apply_defaults()
        Wire.count = 0
        action(driver, arguments[0], method.__name__, call)
        return 0 if action is Driver.initialise else None

    # Apps count the arguments of display with getfullargspec, which does not follow wraps.
    setattr(replaced, "__signature__", signature)
    return replaced


def adapt_driver(module: ModuleType) -> None:
    vendor = getattr(module, "EPD", None)
    if not inspect.isclass(vendor):
        return
    driver = Driver(module.__name__.rpartition(".")[2], vendor)
    for name, method in list(vars(vendor).items()):
        for pattern, action in ACTIONS:
            if inspect.isfunction(method) and re.fullmatch(pattern, name, re.IGNORECASE):
                setattr(vendor, name, replacement(driver, method, action))
                break
