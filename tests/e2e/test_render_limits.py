# SPDX-License-Identifier: MIT
"""What the render child may use, and what it loads."""
import errno
import pathlib
import re
import struct
import subprocess
import zlib

import pytest
from PIL import Image

from harness import until
from rendering import (BLACK, CHILD, Refused, chunk, encode, noise, order, refusal, render,
                       run_child)

MIB = 1 << 20
SANITIZED = b"__asan_init" in CHILD.read_bytes()
SMALL = noise(16, 16)[1]


def capped(mebibytes):
    """ASan cannot start under a cap on address space, but can cap each allocation."""
    if SANITIZED:
        return dict(env={"ASAN_OPTIONS": f"max_allocation_size_mb={mebibytes}"})
    return dict(wrapper=["prlimit", f"--as={mebibytes * MIB}"])


def black_png(width, height, rows, level=1):
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header)
            + chunk(b"IDAT", zlib.compress(bytes((width + 1) * rows), level)) + chunk(b"IEND", b""))


def claiming(kind, width, height):
    """A small file whose header claims this size."""
    if kind == "PNG":
        return black_png(width, height, 1)
    file = bytearray(encode(SMALL, kind))
    if kind == "JPEG":
        struct.pack_into(">HH", file, file.index(b"\xff\xc0") + 5, height, width)
    elif kind == "GIF":
        struct.pack_into("<HH", file, 6, width, height)
    else:
        struct.pack_into("<ii", file, 18, width, height)
    return bytes(file)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP"])
@pytest.mark.parametrize("size", [(12000, 11000), (65535, 65535), (65535, 1)])
def test_too_many_pixels_are_refused_before_allocating(kind, size):
    code, message = refusal("image", claiming(kind, *size), **capped(64))
    assert code == errno.EFBIG and f"{kind} is too large at {size[0]}x{size[1]}" in message


def test_a_50_megapixel_png_needs_neither_its_pixels_nor_its_file_in_memory():
    file = black_png(8160, 6120, 6120, level=0)
    assert len(file) > 47 * MIB
    assert (render("image", file, (792, 272), fit="cover", **capped(32)) == BLACK).all()


def test_a_50_megapixel_jpeg_is_decoded_small():
    file = encode(Image.new("L", (8160, 6120)), "JPEG")
    assert (render("image", file, (792, 272), fit="cover", **capped(32)) == BLACK).all()


def test_a_large_file_is_refused_unread(tmp_path):
    with open(tmp_path / "order", "w+b") as file:
        file.write(order("image", 257 * MIB) + encode(SMALL))
        file.truncate(257 * MIB)
        file.seek(0)
        answer = subprocess.run([CHILD], stdin=file, check=True, stdout=subprocess.PIPE).stdout
        assert b"the limit is 256 MiB" in answer and file.tell() < MIB


def test_a_large_svg_is_refused():
    assert refusal("image", b"<svg>" + b" " * (16 * MIB))[0] == errno.EFBIG


def test_the_child_limits_itself_before_it_reads():
    expected = {"cpu time": "15", "core file size": "0"}
    if not SANITIZED:
        expected["address space"] = str(1024 * MIB)

    with subprocess.Popen([CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        def limited():
            table = pathlib.Path(f"/proc/{child.pid}/limits").read_text()
            return all(re.search(rf"Max {name} +{most} +{most} ", table)
                       for name, most in expected.items())

        until(limited, "the limits")
        child.communicate(b"")


def test_an_order_from_another_version_is_refused():
    with pytest.raises(Refused, match="different versions"):
        run_child(b"\xff" + order("text", 0)[1:])


@pytest.mark.parametrize("kind, content, libraries", [
    ("qr", "a", set()),
    ("image", encode(SMALL), set()),
    ("image", encode(SMALL, "JPEG"), set()),
    ("image", encode(SMALL, "GIF"), set()),
    ("image", encode(SMALL, "BMP"), {"gdk_pixbuf"}),
    ("text", "a", {"pango", "fontconfig"}),
    ("image", '<svg xmlns="http://www.w3.org/2000/svg"/>',
     {"pango", "fontconfig", "gdk_pixbuf", "rsvg"}),
], ids=["qr", "png", "jpeg", "gif", "bmp", "text", "svg"])
def test_a_job_loads_only_what_it_needs(tmp_path, kind, content, libraries):
    render(kind, content, env={"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(tmp_path / "log")})
    log = "".join(path.read_text() for path in tmp_path.iterdir())
    assert set(re.findall(r"file=lib(pango|fontconfig|gdk_pixbuf|rsvg)", log)) == libraries


def test_text_needs_no_home():
    homeless = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], "/dev/null")
    for content in ("Hello", "שלום 🙂"):
        assert (render("text", content, env=homeless) == render("text", content)).all()
