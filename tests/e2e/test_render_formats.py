# SPDX-License-Identifier: MIT
"""The formats that phones, browsers and offices give, and colour profiles."""
import errno
import io
import itertools
import shutil
import struct

import numpy
import pytest
from PIL import Image, ImageCms, ImageOps

from rendering import (BLACK, CHILD, PALETTES, TRANSPARENT, WHITE, bounds, convert, encode, noise,
                       refusal, render, render_and_warn)

ORIENTATION, MAKER_NOTE = 0x0112, 0x927C
SIZE = (96, 64)
INKS, NOISE = noise(*SIZE)
# In blocks of 16 pixels, which lossy formats keep.
BLOCK_INKS = noise(6, 4)[0].repeat(16, 0).repeat(16, 1)
BLOCKS = noise(6, 4)[1].resize(SIZE, Image.NEAREST)
RED, GREEN = PALETTES["spectra6"].index("red"), PALETTES["spectra6"].index("green")


def image(content, frame=SIZE, **options):
    return render("image", content, frame, **options)


@pytest.mark.parametrize("kind, mode, settings", [
    ("WebP", "RGB", dict(lossless=True)),
    ("WebP", "RGB", dict(lossless=True, save_all=True, append_images=[BLOCKS])),
    *(("TIFF", mode, {}) for mode in ("1", "L", "LA", "P", "RGB", "RGBA", "CMYK")),
    ("TIFF", "1", dict(compression="group4")),
    ("TIFF", "RGB", dict(compression="tiff_lzw")),
    *(("PPM", mode, {}) for mode in ("1", "L", "RGB")),
])
def test_lossless_formats_pass_through(kind, mode, settings):
    assert numpy.array_equal(image(encode(NOISE.convert(mode), kind, **settings)), INKS)


@pytest.mark.parametrize("kind", ["WebP", "HEIC", "AVIF"])
def test_lossy_formats(kind):
    assert numpy.array_equal(image(encode(BLOCKS, kind), dither="none"), BLOCK_INKS)


@pytest.mark.parametrize("kind", ["WebP", "HEIC", "AVIF"])
def test_a_copy_that_got_its_size_but_not_its_end_is_refused(kind):
    file = encode(Image.fromarray(numpy.random.default_rng(1).integers(
        256, size=(400, 400, 3), dtype=numpy.uint8)), kind)
    code, message = refusal("image", file[:4096].ljust(len(file), b"\0"), SIZE)
    assert code == errno.EINVAL and f"the {kind} is cut short" in message and "zeros" in message


def test_sound_files_may_end_in_zeros():
    exif = Image.Exif()
    exif[MAKER_NOTE] = bytes(60_000)
    padded = encode(NOISE, "WebP", lossless=True, exif=exif.tobytes())
    assert padded.endswith(bytes(60_000)) and numpy.array_equal(image(padded), INKS)
    assert (image(encode(Image.new("RGB", (480, 320)), "PPM")) == BLACK).all()


@pytest.mark.parametrize("mode, flags", [("RGB", "-t -w 32 -l 48"), ("CMYK", "-t -w 64 -l 16"),
                                         ("RGB", "-p separate -r 7"), ("L", "-8 -B -c zip")])
def test_tiff_layouts(mode, flags):
    file = convert(encode(NOISE.convert(mode), "TIFF"), "tif", "tiffcp", *flags.split(), "IN",
                   "OUT")
    assert numpy.array_equal(image(file), INKS)


def test_a_fax_keeps_its_proportions():
    fax = encode(Image.new("1", (40, 20)), "TIFF", x_resolution=200, y_resolution=100)
    assert bounds(image(fax) == BLACK) == (16, 0, 80, 64)


@pytest.mark.parametrize("file", [
    b"P1\n# a comment\n2 1\n10",
    b"P2\r\n2 1\r\n15\r\n0 15",
    b"P3 2 1 1000 0 0 0 1000 1000 1000\n",
    b"P5\n2 1\n65535\n\0\xff\xff\0",
    b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\0\xff\0\0",
])
def test_netpbm_as_scripts_write_it(file):
    assert image(file, (2, 1), dither="none").tolist() == [[BLACK, WHITE]]


def bmp(depth, colors, pixels, masks=b"", gap=0):
    table = masks + b"\0\0\0\0\xff\xff\xff\0".ljust(4 * colors, b"\0")[:4 * colors] + bytes(gap)
    header = struct.pack("<IiiHHIIiiII", 40, 2, 1, 1, depth, 3 if masks else 0, 0, 0, 0, colors, 0)
    start = 14 + len(header) + len(table)
    return struct.pack("<2sIII", b"BM", start + len(pixels), 0, start) + header + table + pixels


@pytest.mark.parametrize("file", [
    bmp(4, 254, b"\x01\0\0\0"),
    bmp(1, 256, b"\x40\0\0\0"),
    bmp(8, 2, b"\0\1\0\0", gap=2),
    bmp(16, 252, b"\0\0\xff\xff", masks=struct.pack("<3I", 0xf800, 0x7e0, 0x1f)),
    bmp(24, 16, b"\0\0\0\xff\xff\xff\0\0"),
], ids=range(5))
def test_a_bmp_may_have_spare_colours_and_padding(file):
    assert image(file, (2, 1)).tolist() == [[BLACK, WHITE]]


@pytest.mark.parametrize("kind", ["WebP", "TIFF", "HEIC", "AVIF"])
def test_transparency(kind):
    picture = Image.new("RGBA", SIZE)
    picture.paste("black", (0, 0, 32, 64))
    picture.paste((255, 255, 255, 170), (32, 0, 64, 64))
    file = encode(picture, kind)
    assert (image(file, background="transparent")[:, 70:] == TRANSPARENT).all()
    # White at two thirds is light on black, but dark if it is multiplied by its alpha twice.
    assert image(file, background="black", dither="none")[32, 16::32].tolist() == [0, 1, 0]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation(orientation):
    exif = Image.Exif()
    exif[ORIENTATION] = orientation
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(encode(NOISE, exif=exif))))
    for file in (encode(NOISE, "WebP", lossless=True, exif=exif),
                 encode(NOISE, "TIFF", tiffinfo={ORIENTATION: orientation})):
        assert numpy.array_equal(image(file, upright.size), numpy.asarray(upright)[..., 0] // 255)


def test_a_phone_held_upright_is_turned_once():
    """Phones say so both in EXIF and in the file's own rotation; some converters in one."""
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    file = convert(encode(BLOCKS, "JPEG", exif=exif, quality=95), "heic", "heif-enc", "-q", "90",
                   "-o", "OUT", "IN")
    # Where heif-enc wrote no rotation, one takes the place of the optional bit depths.
    both = file if b"irot" in file else file.replace(b"pixi\0", b"irot\3")
    assert b"irot" in both and b"Exif" in both
    for saved in (file, both):
        assert numpy.array_equal(image(saved, (64, 96), dither="none"),
                                 numpy.rot90(BLOCK_INKS, -1))


@pytest.mark.parametrize("kind", ["PDF", "TIFF"])
def test_pages(kind):
    file = encode(BLOCKS, kind, save_all=True, append_images=[ImageOps.invert(BLOCKS)])
    assert numpy.array_equal(image(file, dither="none"), BLOCK_INKS)
    assert numpy.array_equal(image(file, dither="none", page=2), 1 - BLOCK_INKS)
    assert refusal("image", file, page=3) == (
        errno.EINVAL, f"page: the {kind} has 2 pages, so there is no page 3")


def pdf(drawing, page=b""):
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 96 64]/Contents 4 0 R%s>>" % page,
        b"<</Length %d>>stream\n%s\nendstream" % (len(drawing), drawing),
    ]
    file, table = b"%PDF-1.4\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return file + table + b"trailer<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(file)


def test_a_pdf_page_is_white_paper_turned_as_it_says():
    corner = b"0 0 48 16 re f"
    assert bounds(image(pdf(corner)) == BLACK) == (0, 48, 48, 64)
    turned = image(pdf(corner, b"/Rotate 90"), (128, 96), background="transparent")
    assert bounds(turned == BLACK) == (32, 0, 48, 48)
    assert bounds(turned != TRANSPARENT) == (32, 0, 96, 96)


def test_a_pdf_that_loses_content_warns():
    inks, warning = render_and_warn("image", pdf(b"0 0 9 9 re f /Gone Do"), SIZE)
    assert (inks == BLACK).sum() == 81 and "may be missing" in warning and "Gone" in warning


@pytest.mark.parametrize("page, words", [
    ("<!DOCTYPE html>\n<html><head><title>502 Bad Gateway</title>", '("502 Bad Gateway")'),
    ('\ufeff<?xml version="1.0"?><!-- <b> --><HTML lang=en><H1>Sign in</H1><svg/>', '("Sign in")'),
    ("<body>Not found", "page, not a picture"),
])
def test_an_html_page_is_called_what_it_is(page, words):
    code, message = refusal("image", page)
    assert code == errno.EINVAL and "an HTML page" in message and words in message


def icc(space, connection, tags):
    offset, table = 132 + 12 * len(tags), b""
    for name, data in tags.items():
        table += struct.pack(">4sII", name, offset, len(data))
        offset += len(data)
    header = struct.pack(">I4xI4s4s4s12x4s28x3I48x", offset, 0x02100000, b"mntr", space,
                         connection, b"acsp", 0xf6d6, 0x10000, 0xd32d)
    return header + struct.pack(">I", len(tags)) + table + b"".join(tags.values())


SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
RED_FOR_GREEN = SRGB.replace(b"rXYZ", b"_XYZ").replace(b"gXYZ", b"rXYZ").replace(b"_XYZ", b"gXYZ")
LINEAR_GREY = icc(b"GRAY", b"XYZ ", {b"kTRC": b"curv\0\0\0\0\0\0\0\1\1\0\0\0",
                                     b"cprt": b"text\0\0\0\0" + bytes(range(32, 127)) + b"\0"})
# A press whose cyan prints red. The table holds Lab for each corner of CMYK.
RED_FOR_CYAN = icc(b"CMYK", b"Lab ", {b"A2B0": (
    b"mft1\0\0\0\0\4\3\2\0" + struct.pack(">9I", *(0x10000 * (i % 4 == 0) for i in range(9)))
    + bytes(range(256)) * 4
    + b"".join(b"\0\x80\x80" if k else b"\x8a\xd1\xc6" if c else b"\xff\x80\x80"
               for c, _, _, k in itertools.product((0, 1), repeat=4))
    + bytes(range(256)) * 3)})


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WebP", "TIFF", "HEIC", "AVIF"])
def test_an_rgb_profile_is_honoured(kind):
    file = encode(Image.new("RGB", SIZE, (230, 20, 20)), kind, icc_profile=RED_FOR_GREEN)
    assert (image(file, palette="spectra6", dither="none") == GREEN).all()


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_grey_profile_is_honoured(kind):
    file = encode(Image.new("L", SIZE, 80), kind, icc_profile=LINEAR_GREY)
    assert (image(file, dither="none") == WHITE).all()


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
def test_a_cmyk_profile_is_honoured(kind):
    file = encode(Image.new("CMYK", SIZE, (255, 0, 0, 0)), kind, icc_profile=RED_FOR_CYAN)
    assert (image(file, palette="spectra6", dither="none") == RED).all()


def test_a_profile_leaves_the_background_alone():
    picture = Image.new("RGBA", SIZE)
    picture.paste((230, 20, 20, 240), (0, 0, 48, 64))
    inks = image(encode(picture, icc_profile=RED_FOR_GREEN), palette="spectra6", background="red",
                 dither="none")
    assert (inks == [GREEN] * 48 + [RED] * 48).all()


def test_a_picture_of_inks_passes_through_whatever_its_profile():
    inks, picture = noise(*SIZE, "acep")
    assert numpy.array_equal(image(encode(picture, icc_profile=RED_FOR_GREEN), palette="acep"),
                             inks)


def test_a_damaged_profile_costs_only_a_warning():
    file = encode(BLOCKS, "JPEG", icc_profile=SRGB[:140], quality=95)
    inks, warning = render_and_warn("image", file, SIZE)
    assert numpy.array_equal(inks, BLOCK_INKS) and "profile is damaged" in warning


def test_a_module_without_its_library_names_the_package(tmp_path):
    (tmp_path / "render").mkdir()
    for name in ("pdf", "icc"):
        module = (CHILD.parent / f"render-{name}.so").read_bytes()
        (tmp_path / f"render/render-{name}.so").write_bytes(
            module.replace(b"libpoppler-glib.", b"libpoppler-gone.").replace(b"liblcms2.",
                                                                             b"libgone2."))
    # The wrapper drops its argument, the child in the build folder, and runs the copy.
    elsewhere = dict(wrapper=["sh", "-c", f"exec {shutil.copy(CHILD, tmp_path / 'render')}"])
    assert "package libpoppler-glib8" in refusal("image", pdf(b""), **elsewhere)[1]
    inks, warning = render_and_warn("image", encode(NOISE, icc_profile=SRGB), SIZE, **elsewhere)
    assert numpy.array_equal(inks, INKS) and "package liblcms2-2" in warning
