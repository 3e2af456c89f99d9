# SPDX-License-Identifier: MIT
import errno
import subprocess

import numpy
import pytest
from PIL import Image

from rendering import BLACK, TRANSPARENT, bounds, colors, refusal, render

FINDER_MODULES = 7


@pytest.mark.parametrize("content, frame", [
    ("https://example.org", (250, 122)),
    ("WIFI:T:WPA;S:Café ☕;P:<&%s>;;", (152, 152)),
    ("BEGIN:VCARD\nFN:A\nEND:VCARD", (296, 128)),
    ("1", (58, 58)),
    ("lorem ipsum " * 240, (800, 480)),
], ids=lambda value: str(value)[:12])
def test_a_scanner_reads_it_back(tmp_path, content, frame):
    inks = render("qr", content, frame)
    Image.fromarray(colors(inks)).save(tmp_path / "code.png")
    read = subprocess.run(["zbarimg", "--nodbus", "--quiet", "--raw", "--oneshot", "-Sbinary",
                           tmp_path / "code.png"], check=True, stdout=subprocess.PIPE)
    assert read.stdout.decode() == content

    left, top, right, bottom = bounds(inks == BLACK)
    code = inks[top:bottom, left:right]
    module = numpy.argmax(code[0] != BLACK) // FINDER_MODULES
    assert numpy.array_equal(code, code[::module, ::module].repeat(module, 0).repeat(module, 1))
    assert min(left, top, frame[0] - right, frame[1] - bottom) >= 4 * module


def test_placing_and_colours():
    inks = render("qr", "1", (200, 107), palette="red", color="red", background="transparent",
                  align="right", valign="top", padding=10)
    assert set(numpy.unique(inks)) == {2, TRANSPARENT}
    assert bounds(inks == 2) == (115, 22, 178, 85)


def test_a_trailing_newline_is_not_encoded():
    assert numpy.array_equal(render("qr", "\ufeffhello\r\n"), render("qr", "hello"))


@pytest.mark.parametrize("content, frame, code, words", [
    ("1", (200, 57), errno.EINVAL, "needs 58x58"),
    ("", (200, 200), errno.EINVAL, "empty"),
    ("x" * 2954, (800, 480), errno.EFBIG, "holds 2953"),
], ids=["small", "empty", "long"])
def test_refusals(content, frame, code, words):
    found, message = refusal("qr", content, frame)
    assert found == code and words in message
