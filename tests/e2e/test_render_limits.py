# SPDX-License-Identifier: MIT
"""What the render child may use, and what it loads."""
import base64
import ctypes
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
LANDLOCK_CREATE_RULESET = 444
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
    if kind == "PPM":
        return b"P6 %d %d 255 " % (width, height)
    file = bytearray(encode(SMALL, kind))
    if kind == "JPEG":
        struct.pack_into(">HH", file, file.index(b"\xff\xc0") + 5, height, width)
    elif kind == "GIF":
        struct.pack_into("<HH", file, 6, width, height)
    elif kind == "TIFF":
        for tag, value in ((256, width), (257, height), (278, height)):
            struct.pack_into("<I", file, file.index(struct.pack("<HHI", tag, 4, 1)) + 8, value)
    else:
        struct.pack_into("<ii", file, 18, width, height)
    return bytes(file)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP", "TIFF", "PPM"])
@pytest.mark.parametrize("size", [(12000, 11000), (65535, 65535), (65535, 1)])
def test_too_many_pixels_are_refused_before_allocating(kind, size):
    code, message = refusal("image", claiming(kind, *size), **capped(64))
    assert code == errno.EFBIG and f"{kind} is too large at {size[0]}x{size[1]}" in message


def test_too_many_pixels_are_refused_in_containers():
    heic = encode(noise(64, 64)[1], "HEIC").replace(struct.pack(">II", 64, 64),
                                                    struct.pack(">II", 12000, 11000))
    webp = bytearray(encode(SMALL, "WebP"))
    struct.pack_into("<HH", webp, 26, 12000, 11000)
    for file in (heic, bytes(webp)):
        code, message = refusal("image", file, **capped(256))
        assert code == errno.EFBIG and "too large at 12000x11000" in message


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


@pytest.mark.parametrize("asked, memory, seconds", [
    ({}, 1024, 15), (dict(memory=290 * MIB, seconds=120), 290, 120)])
def test_the_child_confines_itself_before_it_reads_the_content(asked, memory, seconds):
    expected = [f"Max cpu time +{seconds} +{seconds + 1} ", "Max core file size +0 +0 ",
                r"Seccomp:\s+2", r"NoNewPrivs:\s+1", r"\A1000\n"]
    if not SANITIZED:
        expected.append(f"Max data size +{memory * MIB} +{memory * MIB} ")

    with subprocess.Popen([CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        def confined():
            facts = "".join(pathlib.Path(f"/proc/{child.pid}/{name}").read_text()
                            for name in ("oom_score_adj", "limits", "status"))
            return all(re.search(pattern, facts) for pattern in expected)

        child.stdin.write(order("qr", 0, **asked))
        child.stdin.flush()
        until(confined, "the limits")
        child.communicate(b"")


def in_svg(file):
    return (b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><image width="1" '
            b'height="1" href="data:;base64,%s"/></svg>' % base64.b64encode(file))


@pytest.mark.skipif(SANITIZED, reason="a sanitizer's memory cannot be limited")
@pytest.mark.parametrize("kind", ["JPEG", "BMP", "WebP", "HEIC", "AVIF", "TIFF", "PDF", "SVG"])
def test_short_of_memory_a_picture_is_whole_or_refused_for_that(kind):
    large = noise(4, 4)[1].resize((1024, 1024), Image.NEAREST)
    file = in_svg(encode(large)) if kind == "SVG" else encode(large, kind, progressive=True)
    whole, refusals = render("image", file, (64, 64)), 0
    for mebibytes in (1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 96):
        try:
            assert (render("image", file, (64, 64), memory=mebibytes * MIB) == whole).all()
            break
        except Refused as refused:
            assert refused.code == errno.EFBIG
            assert f"out of memory: rendering may use {mebibytes} MiB" in str(refused)
            refusals += 1
    assert 0 < refusals < 13


def test_the_font_cache_is_written(tmp_path):
    (tmp_path / "fonts.conf").write_text(
        "<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir>"
        "<cachedir prefix='xdg'>fontconfig</cachedir></fontconfig>")
    render("text", "a", font="Sans", env={"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"),
                                          "XDG_CACHE_HOME": str(tmp_path / "cache")})
    has_landlock = ctypes.CDLL(None).syscall(LANDLOCK_CREATE_RULESET, None, 0, 1) > 0
    assert bool(list(tmp_path.glob("cache/fontconfig/*.cache-*"))) == has_landlock


def test_an_order_from_another_version_is_refused():
    with pytest.raises(Refused, match="different versions"):
        run_child(b"\xff" + order("text", 0)[1:])


@pytest.mark.parametrize("kind, content, libraries", [
    ("qr", "a", set()),
    ("image", encode(SMALL), set()),
    ("image", encode(SMALL, "JPEG"), set()),
    ("image", encode(SMALL, "GIF"), set()),
    ("image", encode(SMALL, "BMP"), {"gdk_pixbuf"}),
    ("image", encode(SMALL, "WebP"), {"webp"}),
    ("text", "a", {"pango", "fontconfig"}),
    ("image", '<svg xmlns="http://www.w3.org/2000/svg"/>',
     {"pango", "fontconfig", "gdk_pixbuf", "rsvg"}),
], ids=["qr", "png", "jpeg", "gif", "bmp", "webp", "text", "svg"])
def test_a_job_loads_only_what_it_needs(tmp_path, kind, content, libraries):
    render(kind, content, env={"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(tmp_path / "log")})
    log = "".join(path.read_text() for path in tmp_path.iterdir())
    heavy = "pango|fontconfig|gdk_pixbuf|rsvg|webp|heif|tiff|poppler|lcms|netpbm"
    assert set(re.findall(f"file=lib({heavy})", log)) == libraries


def test_text_needs_no_home():
    homeless = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], "/dev/null")
    for content in ("Hello", "שלום 🙂"):
        assert (render("text", content, env=homeless) == render("text", content)).all()
