# SPDX-License-Identifier: MIT
"""The import hook: finds the vendors' drivers, under any package, and has them adapted.

A driver loads from the app's own copy, so its sizes, constants and dithering stay the vendor's.
Only what touches the pins is replaced. Every Python process under epdd-run loads this file, so
the rest of the package, and Pillow, wait until a driver is imported.
"""

from __future__ import annotations

import atexit
import importlib
import os
import re
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from types import ModuleType
from typing import Sequence

HARDWARE_MODULES = ("RPi", "RPi.GPIO", "gpiod", "gpiod.line", "gpiodevice", "gpiozero", "smbus2",
                    "spidev")


class DisplayError(RuntimeError):
    """Not an OSError, which the vendors' examples and their copies catch before exiting with 0."""


class Inert(ModuleType):
    """Stands in for a hardware module, and for anything in it."""

    def __getattr__(self, name: str) -> Inert:
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: object, **keywords: object) -> Inert:
        return self


class DriverLoader(SourceFileLoader):
    """Runs a vendor's module without its hardware modules, then hands it to an adapter."""

    adapter = ""

    def exec_module(self, module: ModuleType) -> None:
        # Only the driver gets the stand-ins: the app may need the real ones for its buttons.
        absent = [name for name in HARDWARE_MODULES if name not in sys.modules]
        sys.modules.update({name: Inert(name) for name in absent})
        try:
            if self.adapter != "waveshare.fill_config":
                super().exec_module(module)
        finally:
            for name in absent:
                sys.modules.pop(name, None)
        file, function = self.adapter.split(".")
        getattr(importlib.import_module(f"{__name__}.{file}"), function)(module)


# A module's full name, text that its source must hold, and its adapter.
DRIVERS = (
    (r"(.*\.)?epdconfig", b"", "waveshare.fill_config"),
    (r"(.*\.)?epd_?\d\w*", b"def getbuffer", "waveshare.adapt_driver"),
    (r"(.*\.)?inky\.eeprom", b"def read_eeprom", "inky.adapt_eeprom"),
    (r"(.*\.)?inky\.inky\w*", b"class Inky", "inky.adapt_driver"),
)


class DriverFinder:
    def find_spec(self, name: str, path: Sequence[str] | None,
                  target: ModuleType | None = None) -> ModuleSpec | None:
        for pattern, mark, adapter in DRIVERS:
            if re.fullmatch(pattern, name):
                spec = self.find_as_usual(name, path)
                if spec and isinstance(spec.loader, SourceFileLoader):
                    if mark in spec.loader.get_data(spec.loader.path):
                        loader = DriverLoader(name, spec.loader.path)
                        loader.adapter, spec.loader = adapter, loader
                return spec
        return None

    def find_as_usual(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        for finder in sys.meta_path:
            if finder is not self and hasattr(finder, "find_spec"):
                spec = finder.find_spec(name, path)
                if spec:
                    return spec
        return None


def finish() -> None:
    """Sends a Clear that is still held back."""
    module = sys.modules.get(f"{__name__}.display")
    try:
        if module:
            module.flush()
    except DisplayError as error:
        print(f"epdd-run: {error}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(1)  # an exit handler has no other way to change the exit status


def install() -> None:
    if not any(isinstance(finder, DriverFinder) for finder in sys.meta_path):
        sys.meta_path.insert(0, DriverFinder())
        atexit.register(finish)  # registered first, so it runs after the app's own handlers
