# SPDX-License-Identifier: MIT
"""Drives the real epdd-render as epdd does, and gives the frame as an array of inks."""
import io
import os
import struct
import subprocess
import tempfile
import zlib

import numpy
import pytest
from PIL import Image

from harness import BUILD, PATIENCE

CHILD = BUILD / "src/render/epdd-render"
ORDER = BUILD / "tests/render/order"
ANSWER = struct.Struct("i512s512s")
# Where struct render_order has memory_limit and cpu_seconds.
LIMITS, LIMITS_OFFSET = struct.Struct("QI"), 40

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


def order(kind, content_size, frame=(250, 122), palette="mono", sets=(), memory=0, seconds=0,
          **options):
    words = [f"{key}={value}" for key, value in options.items()] + [f"set={s}" for s in sets]
    command = [ORDER, kind, *map(str, frame), palette, str(content_size), *words]
    packed = bytearray(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    LIMITS.pack_into(packed, LIMITS_OFFSET, memory, seconds)
    return bytes(packed)


def run_child(data, env=None, wrapper=()):
    """The child's inks and warning for these bytes on its standard input. Raises Refused."""
    with open(os.memfd_create("order"), "w+b") as memory:
        memory.write(data)
        memory.seek(0)
        done = subprocess.run([*wrapper, CHILD], stdin=memory, capture_output=True,
                              env={**os.environ, **(env or {})}, timeout=PATIENCE)
    assert (done.returncode, done.stderr.decode()) == (0, ""), (done.returncode, done.stderr)
    status, message, warning = ANSWER.unpack_from(done.stdout)
    if status:
        assert len(done.stdout) == ANSWER.size
        raise Refused(-status, message.split(b"\0")[0].decode())
    inks = numpy.frombuffer(done.stdout, numpy.uint8, offset=ANSWER.size)
    return inks, warning.split(b"\0")[0].decode()


def render_and_warn(kind, content, frame=(250, 122), env=None, wrapper=(), **options):
    """Inks and warning. `content` is a string, bytes, or a Pillow image that goes as a PNG."""
    if isinstance(content, str):
        content = content.encode()
    elif not isinstance(content, bytes):
        content = encode(content)
    inks, warning = run_child(order(kind, len(content), frame, **options) + content, env, wrapper)
    return inks.reshape(frame[1], frame[0]), warning


def render(*arguments, **options):
    """The inks of a job that must give no warning."""
    inks, warning = render_and_warn(*arguments, **options)
    assert warning == ""
    return inks


def convert(content, suffix, *command):
    """What a program makes of a file. Its words IN and OUT become the two files' names."""
    with tempfile.TemporaryDirectory() as folder:
        source = f"{folder}/in" + {b"\x89P": ".png", b"\xff\xd8": ".jpg"}.get(content[:2], "")
        paths = {"IN": source, "OUT": f"{folder}/out.{suffix}"}
        with open(source, "wb") as file:
            file.write(content)
        subprocess.run([paths.get(word, word) for word in command], check=True,
                       capture_output=True)
        with open(paths["OUT"], "rb") as file:
            return file.read()


def encode(image, kind="PNG", **arguments):
    if kind in ("HEIC", "AVIF"):
        settings = ["--avif", "-p", "speed=8"] if kind == "AVIF" else ["-p", "preset=ultrafast"]
        return convert(encode(image, **arguments), kind.lower(), "heif-enc", "-q", "90", *settings,
                       "-o", "OUT", "IN")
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


def refusal(*arguments, **options):
    """The errno and the message that render() is refused with."""
    with pytest.raises(Refused) as caught:
        render(*arguments, **options)
    return caught.value.code, str(caught.value)


def noise(width, height, palette="mono"):
    """Random inks, and the same as a picture."""
    inks = numpy.random.default_rng(1).integers(0, len(PALETTES[palette]), (height, width))
    return inks, Image.fromarray(colors(inks, palette))


def chunk(kind, data):
    """One chunk of a PNG file."""
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
