# SPDX-License-Identifier: MIT
"""The display, reached through epdctl, which needs no D-Bus module in the app's virtualenv.

A picture here is a Pillow image of mode L whose values are indexes into INKS.
"""

from __future__ import annotations

import importlib
import io
import json
import os
import subprocess
import sys
import threading
import time
from typing import Any, Mapping, Tuple

from . import DisplayError

# The app's own Pillow, which has type hints only in some versions.
Image: Any = importlib.import_module("PIL.Image")
Picture = Any
Box = Tuple[int, int, int, int]

# The pure colours by which epdctl takes a picture pixel for pixel.
COLOURS = {
    "black": (0, 0, 0), "white": (255, 255, 255), "red": (255, 0, 0), "yellow": (255, 255, 0),
    "green": (0, 255, 0), "blue": (0, 0, 255), "orange": (255, 128, 0),
    "grey5": (85, 85, 85), "grey10": (170, 170, 170),
}
INKS = list(COLOURS)

# Long enough for a slow board to convert the picture that usually follows a Clear.
CLEAR_HELD_SECONDS = 60
EPDCTL_SECONDS = 200
EXIT_FAULT, EXIT_STILL_WAITING = 5, 7

warned: set[str] = set()


def warn(text: str) -> None:
    """Says each thing once, as an app may draw every second for years."""
    if text and text not in warned and len(warned) < 100:
        warned.add(text)
        print(f"epdd-run: {text}", file=sys.stderr, flush=True)


def options(*names: str) -> list[str]:
    values = {name: os.environ.get(f"EPDD_RUN_{name.upper()}") for name in names}
    return [f"--{name}={value}" for name, value in values.items() if value]


def epdctl(*arguments: str, data: bytes = b"", allow: int = 0) -> Any:
    """Returns the JSON that epdctl prints, or None if it prints none and exits with `allow`."""
    command = [os.environ.get("EPDD_RUN_EPDCTL") or "epdctl", *arguments, "--json"]
    command += ["--user"] if os.environ.get("EPDD_RUN_USER") else []
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=EPDCTL_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DisplayError(f"cannot run epdctl: {error}") from None
    if done.returncode not in (0, allow):
        raise DisplayError(done.stderr.decode(errors="replace").strip()
                           or f"epdctl ended with status {done.returncode}")
    return json.loads(done.stdout) if done.stdout else None


def to_inks(codes: Picture, inks: Mapping[int, str], driver: str) -> Picture:
    """Turns a driver's pixel codes into a picture."""
    for code, count in enumerate(codes.histogram()):
        if count and code not in inks:
            warn(f"{driver} has no ink with the code {code}; such pixels are drawn white")
    return codes.point([INKS.index(inks.get(code, "white")) for code in range(256)])


def warn_if_expiring(status: Any) -> None:
    """No error, as the app's next picture may yet renew the layer in time."""
    for layer in status["layers"]:
        if (layer["name"] == os.environ.get("EPDD_RUN_LAYER") and layer["expires"]
                and layer["expires"] <= (status["next_refresh"] or 0)):
            warn("the layer expires before the panel's rest ends, so this picture will not be "
                 "shown; give --expire a longer time")


class Display:
    def __init__(self) -> None:
        status = self.find()
        self.name: str = status["name"]
        self.panel: str = status["panel"]
        self.size: tuple[int, int] = (status["width"], status["height"])
        self.inks: list[str] = status["inks"]
        # What a driver's second plane draws in: red and yellow glass share their drivers.
        self.accent = "yellow" if self.inks[2:] == ["yellow"] else "red"
        self.picture = Image.new("L", self.size, INKS.index("white"))
        self.held_clear: threading.Timer | None = None
        self.lock = threading.RLock()

    @staticmethod
    def find() -> Any:
        # Without --display, status lists every display by name; "auto" is the config's first.
        chosen = options("display") or ["--display=auto"]
        return epdctl("status", *chosen, allow=EXIT_FAULT)[0]

    def __str__(self) -> str:
        return f'display "{self.name}" ({self.panel}, {self.size[0]}x{self.size[1]})'

    def check_size(self, driver: str, size: tuple[int, int]) -> None:
        if sorted(size) != sorted(self.size):
            raise DisplayError(f"{driver} is for a {size[0]}x{size[1]} panel, not for {self}; "
                               "choose the app's driver for this panel, or correct panel or "
                               "margin in epdd.conf")

    def check_inks(self, driver: str, picture: Picture) -> None:
        for ink, count in zip(INKS, picture.histogram()):
            if count and ink not in self.inks:
                advice = ('set "greys = 4" in epdd.conf' if ink.startswith("grey")
                          else "choose the app's driver for this panel")
                raise DisplayError(f"{driver} drew in {ink}, which {self} lacks; {advice}")

    def turned(self, picture: Picture) -> Picture:
        """Waveshare's drivers turn a picture anticlockwise to fit their buffer; this undoes it."""
        return picture if picture.size == self.size else picture.transpose(Image.ROTATE_270)

    def show(self, driver: str, picture: Picture, window: Box | None = None,
             wait: bool = True) -> None:
        """Draws a picture of the display's size, or only what lies within `window`."""
        whole = (0, 0, *self.size)
        part = picture.crop(window or whole)
        self.check_inks(driver, part)
        with self.lock:
            self.picture.paste(part, window or whole)
            # A layer can only be replaced whole, and a held Clear covers the rest of the glass.
            if self.drop_clear() or options("layer"):
                window = None
            self.send(window, wait)

    def clear(self, driver: str, picture: Picture) -> None:
        """Holds a Clear back. The picture that usually follows then needs no second refresh."""
        self.check_inks(driver, picture)
        with self.lock:
            self.drop_clear()
            self.picture = picture
            self.held_clear = threading.Timer(CLEAR_HELD_SECONDS, self.flush_late)
            self.held_clear.daemon = True
            self.held_clear.start()

    def drop_clear(self) -> bool:
        timer, self.held_clear = self.held_clear, None
        if timer:
            timer.cancel()
        return timer is not None

    def flush(self) -> None:
        with self.lock:
            if self.drop_clear():
                self.send(None, True)

    def flush_late(self) -> None:
        try:
            self.flush()
        except DisplayError as error:
            warn(str(error))

    def send(self, window: Box | None, wait: bool) -> None:
        left, top, right, bottom = window or (0, 0, *self.size)
        part = self.picture.crop((left, top, right, bottom))
        part.putpalette([value for colour in COLOURS.values() for value in colour])
        png = io.BytesIO()
        part.save(png, "PNG", compress_level=1)
        status = self.find()
        if (status["width"], status["height"]) != self.size or set(self.inks) - set(status["inks"]):
            raise DisplayError(f"{self} has changed its size or inks; restart the app")
        job = epdctl("image", "--no-wait", f"--region={right - left}x{bottom - top}+{left}+{top}",
                     *options("display", "layer", "z", "expire", "mode"), data=png.getvalue())
        self.follow(job["job"], wait)

    def follow(self, job: int, wait: bool) -> None:
        """Waits through a refresh, as the vendor's driver does, but never through a rest.

        The daemon keeps a picture that has to wait. If its refresh then fails, the fault stands
        until the picture is on the glass, so the app's next drawing finds it.
        """
        timeout = "0"
        while True:
            result = epdctl("wait", str(job), f"--timeout={timeout}", *options("display"),
                            allow=EXIT_STILL_WAITING)
            if result:
                warn(result.get("warning") or "")
                return
            status = self.find()
            postponed = (status["next_refresh"] or 0) > time.time()
            if status["state"] == "resting" or (status["fault"] and postponed) or not wait:
                if status["fault"]:
                    raise DisplayError(f"{self} has a fault: {status['fault']}")
                warn_if_expiring(status)
                return
            timeout = "1s"


current: Display | None = None


def display() -> Display:
    """The process's one display. Importing a driver asks nothing of the daemon; using it does."""
    global current
    current = current or Display()
    return current


def flush() -> None:
    if current:
        current.flush()
