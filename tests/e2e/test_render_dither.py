# SPDX-License-Identifier: MIT
"""How colours become inks."""
import numpy
import pytest
from PIL import Image, ImageDraw, ImageFont

from rendering import BLACK, PALETTES, WHITE, encode, render, specks

FRAME = (240, 120)
HALFTONES = ["floyd-steinberg", "atkinson", "ordered"]


def image(content, **options):
    return render("image", content, FRAME, **options)


def photograph(width, height):
    """Soft shapes under grain."""
    generator = numpy.random.default_rng(2)
    shapes = Image.fromarray(generator.integers(30, 225, (3, 5, 3), "uint8"))
    grain = generator.integers(-4, 5, (height, width, 1))
    pixels = numpy.asarray(shapes.resize((width, height), Image.BICUBIC)) + grain
    return Image.fromarray(pixels.clip(0, 255).astype("uint8"))


def tone_error(inks, picture):
    """The mean difference in lightness, of 255, over squares of 12 pixels."""
    shown = numpy.asarray(Image.fromarray(inks * 255).reduce(12), int)
    return abs(shown - numpy.asarray(picture.convert("L").reduce(12))).mean()


def lettering(ground, color, zoom=1):
    picture = Image.new("RGB", (240 * zoom, 120 * zoom), ground)
    ImageDraw.Draw(picture).text((8 * zoom, 8 * zoom), "Closed on\nMonday", color,
                                 ImageFont.truetype("DejaVuSans-Bold.ttf", 20 * zoom))
    return picture


@pytest.mark.parametrize("dither, most", [("auto", 6), ("floyd-steinberg", 6), ("ordered", 8),
                                          ("atkinson", 18)])
def test_a_photograph_keeps_its_tones(dither, most):
    picture = photograph(*FRAME)
    assert tone_error(image(picture, dither=dither), picture) < most


def test_each_method_is_its_own():
    frames = {image(photograph(*FRAME), dither=dither).tobytes() for dither in HALFTONES + ["none"]}
    assert len(frames) == 4


def test_none_is_a_threshold():
    ramp = Image.fromarray(numpy.arange(8, 248, dtype="uint8")[None].repeat(120, 0))
    assert (image(ramp, dither="none") == [BLACK] * 120 + [WHITE] * 120).all()
    assert tone_error(image(ramp), ramp) < 8


def test_a_bare_grey_is_a_halftone():
    assert 0.48 < image(Image.new("L", FRAME, 128)).mean() < 0.52


@pytest.mark.parametrize("ground, color", [
    ("white", "black"), ("#eeeeee", "#999999"), ("#2b2b2b", "#aaaaaa"), ("#3c78c8", "white"),
])
@pytest.mark.parametrize("zoom", [1, 3])
def test_lettering_stays_clean(ground, color, zoom):
    inks = image(lettering(ground, color, zoom))
    letters = numpy.asarray(lettering("black", "white", zoom).convert("L").reduce(zoom)) >= 128
    assert specks(inks) < 8
    assert ((inks != inks[0, 0]) != letters).sum() < letters.sum() / 8


def test_lettering_in_a_jpeg_stays_clean():
    assert specks(image(encode(lettering("#f4f4f4", "black"), "JPEG", quality=75))) < 8


def test_a_poster_has_both():
    poster = lettering("#eeeeee", "#333333")
    poster.paste(photograph(96, 120), (144, 0))
    inks = image(poster)
    assert specks(inks[:, :140]) < 8
    assert tone_error(inks[:, 144:], photograph(96, 120)) < 8


@pytest.mark.parametrize("ground, color", [("white", "black"), ("black", "white")])
@pytest.mark.parametrize("shrink", [2, 3.3, 10])
def test_hairlines_survive_unbroken(ground, color, shrink):
    drawing = Image.new("L", (round(240 * shrink), round(120 * shrink)), ground)
    ImageDraw.Draw(drawing).line((0, 10 * shrink, drawing.width, 47 * shrink), color)
    inks = image(drawing)
    thickness = (inks != inks[-1, 0]).sum(axis=0)
    assert thickness.min() >= 1 and thickness.max() <= 2


def test_a_faint_red_line_is_red():
    drawing = Image.new("RGB", (1200, 600), "white")
    ImageDraw.Draw(drawing).line((0, 301, 1200, 301), "red")
    assert (image(drawing, palette="red")[60] == 2).all()


@pytest.mark.parametrize("name, color", [("red", "#e01b24"), ("yellow", "#f6d32d"),
                                         ("green", "#008000"), ("blue", "#1c71d8")])
@pytest.mark.parametrize("palette", ["spectra6", "acep"])
def test_a_graphic_has_solid_inks_and_no_fringes(palette, name, color):
    drawing = Image.new("RGB", (960, 480), "white")
    ImageDraw.Draw(drawing).ellipse((280, 40, 680, 440), color)
    inks = image(drawing, palette=palette)
    assert set(numpy.unique(inks)) == {WHITE, PALETTES[palette].index(name)}
    assert (inks[30:90, 90:150] != WHITE).all()


@pytest.mark.parametrize("palette", PALETTES)
@pytest.mark.parametrize("dither", ["auto", *HALFTONES])
def test_white_beside_a_photograph_has_no_speck(palette, dither):
    pixels = numpy.random.default_rng(3).integers(250, 256, (120, 240, 3), "uint8")
    pixels[:60, :120] = photograph(120, 60)
    inks = image(Image.fromarray(pixels), palette=palette, dither=dither)
    assert (inks[61:] == WHITE).all() and (inks[:, 121:] == WHITE).all()
    assert len(numpy.unique(inks)) > len(PALETTES[palette]) - 2


def test_lettering_in_a_pale_box_with_a_smoothed_edge_stays_solid():
    def page(edge):
        picture = Image.new("RGB", FRAME, "white")
        draw = ImageDraw.Draw(picture)
        draw.rectangle((20, 20, 220, 100), fill=(245,) * 3, outline=(edge,) * 3)
        draw.text((40, 45), "let assert", (62, 153, 159), ImageFont.truetype("DejaVuSans.ttf", 16))
        return image(encode(picture, "PNG"))

    assert BLACK in page(edge=245)
    assert numpy.array_equal(page(edge=250), page(edge=245))
