# SPDX-License-Identifier: MIT
"""Drives the real epdd-render as epdd does, and gives the frame as an array of inks."""
import io
import os
import struct
import subprocess

import numpy

from harness import BUILD, PATIENCE

CHILD = BUILD / "src/render/epdd-render"
ORDER = BUILD / "tests/render/order"
ANSWER = struct.Struct("i512s")

BLACK, WHITE, TRANSPARENT = 0, 1, 255
PURE = {
    "black": (0, 0, 0), "white": (255, 255, 255), "red": (255, 0, 0), "yellow": (255, 255, 0),
    "green": (0, 255, 0), "blue": (0, 0, 255), "orange": (255, 128, 0),
}
PALETTES = {
    "mono": ["black", "white"],
    "red": ["black", "white", "red"],
    "yellow": ["black", "white", "yellow"],
    "four": ["black", "white", "red", "yellow"],
    "spectra6": ["black", "white", "red", "yellow", "green", "blue"],
    "acep": ["black", "white", "red", "yellow", "green", "blue", "orange"],
}


class Refused(Exception):
    def __init__(self, code, message):
        super().__init__(message)
        self.code = code


def order(kind, content_size, size=(250, 122), palette="mono", sets=(), **options):
    words = [f"{key}={value}" for key, value in options.items()] + [f"set={s}" for s in sets]
    command = [ORDER, kind, *map(str, size), palette, str(content_size), *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def run_child(data, env=None, wrapper=()):
    """The child's inks for these bytes on its standard input. Raises Refused."""
    with open(os.memfd_create("order"), "w+b") as memory:
        memory.write(data)
        memory.seek(0)
        done = subprocess.run([*wrapper, CHILD], stdin=memory, capture_output=True,
                              env={**os.environ, **(env or {})}, timeout=PATIENCE)
    assert (done.returncode, done.stderr.decode()) == (0, "")
    status, message = ANSWER.unpack_from(done.stdout)
    if status:
        assert len(done.stdout) == ANSWER.size
        raise Refused(-status, message.split(b"\0")[0].decode())
    return numpy.frombuffer(done.stdout, numpy.uint8, offset=ANSWER.size)


def render(kind, content, size=(250, 122), env=None, wrapper=(), **options):
    """`content` is a string, bytes, or a Pillow image that goes as a PNG."""
    if isinstance(content, str):
        content = content.encode()
    elif not isinstance(content, bytes):
        content = encode(content)
    inks = run_child(order(kind, len(content), size, **options) + content, env, wrapper)
    return inks.reshape(size[1], size[0])


def encode(image, kind="PNG", **arguments):
    file = io.BytesIO()
    image.save(file, kind, **arguments)
    return file.getvalue()


def colors(inks, palette="mono"):
    return numpy.array([PURE[name] for name in PALETTES[palette]], numpy.uint8)[inks]


def bounds(mask):
    """Left, top, right and bottom of the true pixels; the last two are exclusive."""
    rows, columns = numpy.nonzero(mask)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def specks(inks):
    """How many pixels differ from all four neighbours, as those of a halftone do."""
    middle = inks[1:-1, 1:-1]
    return int(((middle != inks[:-2, 1:-1]) & (middle != inks[2:, 1:-1])
                & (middle != inks[1:-1, :-2]) & (middle != inks[1:-1, 2:])).sum())
