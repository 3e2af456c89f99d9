# SPDX-License-Identifier: MIT
"""Learns how a Waveshare driver packs pixels, by passing one chart through its own getbuffer."""

from __future__ import annotations

from typing import Callable, Iterable

from . import DisplayError
from .display import COLOURS, Box, Image, Picture, to_inks

Packer = Callable[[Picture], Iterable[int]]

# Each kind of glass has the first few of these. A driver that lacks a colour answers with the
# code of an earlier one, so the first colour to give a code owns it.
CHART_COLOURS = {ink: colour for ink, colour in COLOURS.items() if not ink.startswith("grey")}
CHART_GREYS = {"black": (0, 0, 0), "white": (255, 255, 255), "grey5": (0x80, 0x80, 0x80),
               "grey10": (0xc0, 0xc0, 0xc0)}
RAW_MODES = {1: "P;1", 2: "P;2", 4: "P;4", 8: "P"}
MARK = 8


def to_bytes(buffer: Iterable[int]) -> bytes:
    try:
        return bytes(buffer)
    except ValueError:  # apps invert with ~, and spidev takes the low byte
        return bytes(value & 0xff for value in buffer)


def commonest(codes: Picture, box: Box) -> int:
    counts: list[int] = codes.crop(box).histogram()
    return counts.index(max(counts))


class Packing:
    """The chart is landscape and white, with a patch of each ink and a black mark at top left."""

    def __init__(self, driver: str, size: tuple[int, int], pack: Packer, greys: bool) -> None:
        self.driver, self.size = driver, size
        width, height = max(size), min(size)
        colours = CHART_GREYS if greys else CHART_COLOURS
        step = width // len(colours)
        patches = {ink: (i * step, height // 3, (i + 1) * step, height // 2)
                   for i, ink in enumerate(colours)}
        chart = Image.new("RGB", (width, height), "white")
        chart.paste((0, 0, 0), (0, 0, MARK, MARK))
        for ink, box in patches.items():
            chart.paste(colours[ink], box)

        data = to_bytes(pack(chart))
        self.length, self.stride = len(data), len(data) // size[1]
        self.bits = self.stride * 8 // size[0]
        if self.bits not in RAW_MODES:
            raise self.not_understood()
        for self.mirrored in (False, True):
            codes = self.unmirror(self.codes(data, size, self.stride))
            if size != chart.size:
                codes = codes.transpose(Image.ROTATE_270)
            bottom_left = (0, height - MARK, MARK, height)
            if commonest(codes, (0, 0, MARK, MARK)) != commonest(codes, bottom_left):
                break
        else:
            raise self.not_understood()
        self.inks: dict[int, str] = {}
        for ink, box in patches.items():
            self.inks.setdefault(commonest(codes, box), ink)

    def not_understood(self) -> DisplayError:
        return DisplayError(f"{self.driver} packs its pixels in a way that epdd-run does not know; "
                            'save the picture and draw it with "epdctl image"')

    def codes(self, data: bytes, size: tuple[int, int], stride: int) -> Picture:
        indexed = Image.frombytes("P", size, data, "raw", RAW_MODES[self.bits], stride)
        return Image.frombytes("L", size, indexed.tobytes())

    def unmirror(self, image: Picture) -> Picture:
        """A driver whose controller counts rows backwards packs the mirror image."""
        if not self.mirrored:
            return image
        return image.transpose(Image.FLIP_TOP_BOTTOM)

    def unpack(self, data: bytes, window: Box | None = None) -> Picture:
        """The picture in a buffer, which holds the whole panel or only the rows of `window`."""
        if len(data) == self.length:
            codes = self.codes(data, self.size, self.stride)
        else:
            left, top, right, bottom = window or (0, 0, *self.size)
            stride, rest = divmod(len(data), bottom - top)
            # Rounding both edges out to whole bytes may add a byte that the app does not have.
            spare = (right - left) * self.bits // 8 - stride
            if not window or rest or not stride or spare not in (0, 1):
                raise DisplayError(f"{self.driver} was given {len(data)} bytes, which do not fill "
                                   f"{right - left}x{bottom - top} pixels")
            white = next(code for code, ink in self.inks.items() if ink == "white")
            codes = Image.new("L", self.size, white)
            size = (stride * 8 // self.bits, bottom - top)
            codes.paste(self.codes(data, size, stride), (left, top))
        return self.unmirror(to_inks(codes, self.inks, self.driver))
