# SPDX-License-Identifier: MIT
"""Decoding and placing pictures."""
import errno
import io
import struct
import zlib

import numpy
import png
import pytest
from PIL import Image, ImageOps

from rendering import (BLACK, PALETTES, TRANSPARENT, WHITE, bounds, chunk, encode, noise, refusal,
                       render)

ORIENTATION = 0x0112
INKS, NOISE = noise(48, 32)
# In blocks of 8 pixels, which JPEG keeps exactly.
BLOCKS = noise(6, 4)[1].resize((48, 32), Image.NEAREST)


def image(content, frame=(48, 32), **options):
    return render("image", content, frame, **options)


def inks_of(picture):
    return numpy.asarray(picture.convert("L")) // 255


@pytest.mark.parametrize("palette", PALETTES)
@pytest.mark.parametrize("dither", ["auto", "none", "floyd-steinberg", "atkinson", "ordered"])
def test_a_picture_of_inks_passes_through(palette, dither):
    inks, picture = noise(250, 122, palette)
    assert numpy.array_equal(image(picture, (250, 122), palette=palette, dither=dither), inks)


@pytest.mark.parametrize("kind, mode", [
    *(("PNG", mode) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")),
    *(("BMP", mode) for mode in ("1", "L", "P", "RGB")), ("GIF", "P"),
])
def test_lossless_formats(kind, mode):
    assert numpy.array_equal(image(encode(NOISE.convert(mode), kind)), INKS)


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(mode, progressive):
    for zoom in (1, 3, 16):
        large = BLOCKS.resize((48 * zoom, 32 * zoom), Image.NEAREST).convert(mode)
        file = encode(large, "JPEG", progressive=progressive, quality=95)
        assert numpy.array_equal(image(file), inks_of(BLOCKS))


def test_an_animation_shows_its_first_frame():
    file = encode(NOISE, "GIF", save_all=True, append_images=[BLOCKS], duration=20)
    assert numpy.array_equal(image(file), INKS)


@pytest.mark.parametrize("frame", [(48, 32), (20, 13), (100, 70)])
def test_interlacing_and_depth_change_nothing(frame):
    file = io.BytesIO()
    png.Writer(48, 32, greyscale=True, bitdepth=16, interlace=True).write(
        file, (INKS * 65535).tolist())
    differing = image(file.getvalue(), frame, dither="none") != image(NOISE, frame, dither="none")
    # Sums in another order may round an exact half the other way.
    assert differing.mean() <= (0 if frame == (48, 32) else 0.02)


def test_gamma_is_honoured():
    file = encode(Image.new("L", (48, 32), 80))
    linear = file[:33] + chunk(b"gAMA", struct.pack(">I", 100000)) + file[33:]
    assert (image(file, dither="none") == BLACK).all()
    assert (image(linear, dither="none") == WHITE).all()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation_comes_before_rotate(orientation):
    exif = Image.Exif()
    exif[ORIENTATION] = orientation
    jpeg = encode(BLOCKS, "JPEG", exif=exif, quality=95)
    plain = encode(BLOCKS)
    after_the_pixels = plain[:-12] + chunk(b"eXIf", exif.tobytes()[6:]) + plain[-12:]
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(encode(BLOCKS, exif=exif))))
    for file, degrees in ((jpeg, 0), (jpeg, 90), (encode(BLOCKS, exif=exif), 180),
                          (after_the_pixels, 270)):
        expected = inks_of(upright.rotate(-degrees, expand=True))
        shown = image(file, (24, 16), rotate=degrees, fit="none", align="right", valign="top")
        assert numpy.array_equal(shown, expected[:16, -24:])


@pytest.mark.parametrize("options, area", [
    ({}, (20, 0, 80, 40)),
    (dict(align="left", padding=5), (5, 5, 50, 35)),
    (dict(fit="cover"), (0, 0, 100, 40)),
    (dict(fit="stretch", padding=2), (2, 2, 98, 38)),
    (dict(fit="none", align="right", valign="bottom"), (70, 20, 100, 40)),
    (dict(fit="none", rotate=90), (40, 5, 60, 35)),
])
def test_placing(options, area):
    inks = image(Image.new("L", (30, 20)), (100, 40), palette="red", background="red", **options)
    left, top, right, bottom = area
    assert (inks[top:bottom, left:right] == BLACK).all()
    assert (inks == 2).sum() == inks.size - (right - left) * (bottom - top)


def test_cover_crops_by_alignment():
    assert numpy.array_equal(image(NOISE, (48, 10), fit="cover", valign="bottom"), INKS[-10:])


def test_a_whole_zoom_keeps_pixels_square():
    assert numpy.array_equal(image(NOISE, (144, 96)), INKS.repeat(3, 0).repeat(3, 1))


@pytest.mark.parametrize("background, ink", [("white", WHITE), ("red", 2),
                                             ("transparent", TRANSPARENT)])
def test_transparency_shows_the_background(background, ink):
    clear_black = Image.new("RGBA", (48, 32))
    clear_black.paste("black", (0, 0, 10, 32))
    clear_black.paste("white", (10, 0, 20, 32))
    keyed = Image.new("RGB", (48, 32), (1, 2, 3))
    keyed.paste(clear_black, mask=clear_black)
    for file in (clear_black, encode(keyed, transparency=(1, 2, 3)), encode(clear_black, "GIF")):
        inks = image(file, palette="red", background=background)
        assert (inks == [BLACK] * 10 + [WHITE] * 10 + [ink] * 28).all()


def test_a_picture_one_pixel_high_still_shows():
    assert bounds(image(Image.new("L", (5000, 1))) == BLACK) == (0, 15, 48, 16)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "GIF", "WebP", "HEIC", "AVIF", "TIFF",
                                  "PPM", "PDF"])
def test_a_cut_file_is_refused_by_name(kind):
    file = encode(noise(200, 100)[1], kind)
    for part in (0.02, 0.5, 0.97):
        code, message = refusal("image", file[:int(len(file) * part)])
        assert code == errno.EINVAL and f"the {kind} is cut short or corrupt" in message


def test_a_damaged_png_is_refused():
    file = bytearray(encode(NOISE, compress_level=0))
    file[len(file) // 2] ^= 0x80
    assert "corrupt" in refusal("image", bytes(file))[1]


def test_a_damaged_gif_is_refused():
    file = bytearray(encode(NOISE.convert("1"), "GIF"))
    file[-60:-40] = b"\xff" * 20
    assert "corrupt" in refusal("image", bytes(file))[1]


@pytest.mark.parametrize("pixels", [b"", zlib.compress(bytes(100)), b"\x78\x9c" + b"\xff" * 50,
                                    zlib.compress(b"\x09" * 9999)], ids=range(4))
def test_a_png_with_bad_pixels_but_good_checksums_is_refused(pixels):
    file = encode(NOISE)[:33] + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")
    assert "corrupt" in refusal("image", file)[1]


@pytest.mark.parametrize("content, options, words", [
    (b"", {}, "empty"),
    (b"\0\1\2", {}, "not a PNG, JPEG, GIF"),
    (b'{"error": "no token"}\n', {}, 'text that starts "{"error": "no token"}"'),
    (b"\0\0\0\x18ftypisom", {}, "video"),
    (encode(NOISE), dict(page=2), "the PNG has 1 page, so there is no page 2"),
    (encode(NOISE), dict(sets=["a=b"]), "only an SVG has placeholders"),
    (encode(NOISE), dict(background="green"), "no green ink"),
], ids=range(7))
def test_other_refusals(content, options, words):
    code, message = refusal("image", content, **options)
    assert code == errno.EINVAL and words in message
