# SPDX-License-Identifier: MIT
"""How colours become inks."""
import numpy
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from rendering import BLACK, PALETTES, WHITE, colors, encode, render, specks

FRAME = (240, 120)
HALFTONES = ["floyd-steinberg", "atkinson", "ordered"]
RED, YELLOW, GREEN, BLUE = 2, 3, 4, 5
GREYS = {"grey4": [0, 255, 85, 170], "grey16": [0, 255, *range(17, 255, 17)]}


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
    ("white", "black"), ("#eeeeee", "#999999"), ("#111111", "#aaaaaa"),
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


@pytest.mark.parametrize("name, color", [("red", "#fa0505"), ("yellow", "#fdfd04"),
                                         ("green", "#03fc02"), ("blue", "#0000ff")])
@pytest.mark.parametrize("palette", ["spectra6", "acep"])
def test_a_shape_near_an_ink_is_solid_with_no_fringe(palette, name, color):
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


def font(size, style=""):
    return ImageFont.truetype(f"DejaVuSans{style}.ttf", size)


def label(ground, color, size=16, style="", words="Choir 18:30"):
    """The picture, the pixels inside its letters, and those a little outside them."""
    picture, mask = Image.new("RGB", FRAME, ground), Image.new("L", FRAME)
    ImageDraw.Draw(picture).text((6, 10), words, color, font(size, style))
    ImageDraw.Draw(mask).text((6, 10), words, 255, font(size, style))
    near = numpy.asarray(mask.filter(ImageFilter.MaxFilter(3))) > 200
    return picture, numpy.asarray(mask) > 200, near & (numpy.asarray(mask) < 30)


def main_ink(inks, share=0.97):
    counts = numpy.bincount(inks.ravel())
    assert counts.max() >= share * inks.size, counts
    return counts.argmax()


@pytest.mark.parametrize("ground, color", [
    ("#33b679", "white"), ("#03a9f4", "white"), ("#ff9800", "white"), ("#1f77b4", "black"),
    ("#c0392b", "black"), ("#2b2b2b", "#aaaaaa"), ("#808080", "black"),
])
@pytest.mark.parametrize("palette", ["mono", "red", "spectra6"])
def test_a_label_is_solid_on_a_contrasting_halo_and_its_tile_keeps_its_tone(ground, color, palette):
    picture, letters, halo = label(ground, color)
    diffused = image(picture, palette=palette, dither="floyd-steinberg")[60:]
    for content, share in ((picture, 0.99), (encode(picture, "JPEG", quality=85), 0.9)):
        inks = image(content, palette=palette)
        light = [main_ink(inks[part], share) in (WHITE, YELLOW) for part in (letters, halo)]
        assert light[0] != light[1]
        for ink in range(6):
            assert abs((inks[60:] == ink).mean() - (diffused == ink).mean()) < 0.03


def test_a_label_on_a_gradient_is_solid():
    picture, letters, halo = label("black", "white")
    slope = numpy.add.outer(numpy.arange(120), numpy.arange(240))[..., None] // 2 + (90, 60, 160)
    inks = image(Image.fromarray(numpy.maximum(slope.clip(0, 255), picture).astype("uint8")))
    assert (main_ink(inks[letters]), main_ink(inks[halo])) == (WHITE, BLACK)


@pytest.mark.parametrize("size", [22, 28, 34, 40, 48, 64, 80])
@pytest.mark.parametrize("palette, color", [("mono", "#999999"), ("spectra6", "#ff9800")])
def test_large_figures_are_evenly_inked(size, palette, color):
    picture, letters, halo = label("white", color, size, "-Bold", "2.5ill°")
    inks = image(picture, palette=palette)
    assert main_ink(inks[letters], 0.995) not in (WHITE, YELLOW)
    assert main_ink(inks[halo], 1) == WHITE


@pytest.mark.parametrize("color", ["#e3ecfa", "#e0e0e0", "#d8d8d8", "#ffe566"])
@pytest.mark.parametrize("palette", ["mono", "spectra6"])
def test_a_pale_shape_is_outlined_on_a_clean_page(color, palette):
    picture = Image.new("RGB", (480, 240), "#fdfdfd")
    ImageDraw.Draw(picture).ellipse((160, 40, 320, 200), color)
    marks = image(picture, palette=palette) != WHITE
    assert marks[22:98, :120].any(axis=1).all() and marks[:60, 82:158].any(axis=0).all()
    assert not marks[:, :78].any()


def test_a_faint_rule_is_dotted():
    picture = Image.new("RGB", FRAME, "white")
    ImageDraw.Draw(picture).line((0, 60, 240, 60), "#e0e0e0")
    assert 0.45 < image(picture)[60].mean() < 0.55


@pytest.mark.parametrize("ground, lit, dim", [("black", "white", "#323232"),
                                              ("white", "black", "#cccccc"),
                                              ("white", "black", "#dddddd")])
@pytest.mark.parametrize("palette", ["mono", "spectra6"])
def test_dim_lettering_stays_dimmer_than_the_rest(ground, lit, dim, palette):
    """As on a word clock, or the days of the next month in a calendar."""
    picture, letters, _ = label(ground, lit, 26, "-Bold", "TEN 30")
    picture.paste(label(ground, dim, 26, "-Bold", "TEN 30")[0], (0, 60))
    inks = image(picture, palette=palette)
    marks = inks != inks[0, 0]
    assert marks[letters].mean() > 0.99 and 0.4 < marks[60:][letters[:60]].mean() < 0.55


@pytest.mark.parametrize("area", ["#0000a0", "#500020"])
def test_a_patterned_area_is_not_taken_for_large_letters(area):
    """Two peaks of a dark chart, full of snowflakes."""
    picture = Image.new("RGB", (400, 240), "black")
    draw = ImageDraw.Draw(picture)
    chance = numpy.random.default_rng(8)
    for left in (20, 200):
        draw.polygon([(left, 220), (left + 90, 20), (left + 176, 220)], area, "white")
    for x in range(20, 380, 14):
        for y in range(24, 216, 14):
            u, v = x + int(chance.integers(6)), y + int(chance.integers(6))
            if picture.getpixel((u, v)) != (0, 0, 0):
                draw.ellipse((u - 2, v - 2, u + 2, v + 2), "white")
    ground = numpy.asarray(picture.convert("L")) < 128
    assert render("image", picture, picture.size)[ground].mean() < 0.03


def test_neighbours_of_one_lightness_get_an_edge():
    picture = Image.new("RGB", FRAME, "#70b5e5")
    picture.paste("#d2a045", (0, 60, 240, 120))
    rows = image(picture).mean(axis=1)
    assert rows[58:63].min() == 0 and 0.6 < rows[:50].mean() < 0.75


def test_bars_and_swatches_between_two_inks_are_mixed_from_them():
    picture = Image.new("RGB", FRAME, "white")
    for x in range(10, 100, 14):
        picture.paste("#ff7f0e", (x, 20 + x // 2, x + 10, 110))
    picture.paste("#9467bd", (150, 20, 162, 32))
    inks = image(picture, palette="spectra6")
    assert {RED, YELLOW} <= set(inks[80:105, 12:18].ravel())
    assert {RED, BLUE} <= set(inks[22:30, 152:160].ravel())


@pytest.mark.parametrize("count", [8, 16, 256])
def test_a_photograph_of_few_colours_is_diffused(count):
    """A graded sky with posts against it, above rough land."""
    pixels = numpy.linspace(230, 120, 120)[:, None, None].repeat(240, 1) * (0.8, 0.9, 1)
    pixels[70:] = numpy.random.default_rng(4).integers(0, 160, (50, 240, 1))
    for x in range(10, 240, 40):
        pixels[30:70, x:x + 4] = 60
    picture = Image.fromarray(pixels.astype("uint8")).rotate(8, Image.BICUBIC).crop(
        (30, 18, 210, 102)).resize(FRAME).quantize(count, dither=Image.NONE)
    auto, diffused = (Image.fromarray(image(picture, dither=dither) * 255)
                      for dither in ("auto", "floyd-steinberg"))
    assert abs(numpy.asarray(auto.reduce(4), int) - diffused.reduce(4)).max() <= 64


def test_a_step_of_colour_is_a_small_step_of_ink():
    shares = [image(label((level,) * 3, "black")[0])[60:].mean() for level in range(210, 245)]
    assert abs(numpy.diff(shares)).max() < 0.025 and shares[-7] == 1 and shares[0] < 0.9


@pytest.mark.parametrize("emoji", ["🟢", "✅", "🔋"])
def test_a_green_emoji_is_green(emoji):
    inks = render("text", emoji, palette="spectra6")
    assert main_ink(inks[inks != WHITE], 0.5) == GREEN


@pytest.mark.parametrize("palette", ["mono", "spectra6", "grey4"])
def test_a_white_cloud_has_a_whole_outline(palette):
    paper = Image.fromarray(render("text", "☁️", palette=palette) == WHITE).convert("L")
    ImageDraw.floodfill(paper, (0, 0), 128)
    assert (numpy.asarray(paper) == 255).sum() > 2000


@pytest.mark.parametrize("palette", GREYS)
@pytest.mark.parametrize("dither", ["auto", "none", *HALFTONES])
def test_greys_pass_through_and_a_ramp_uses_them_all(palette, dither):
    levels = numpy.array(GREYS[palette], "uint8")
    inks = numpy.random.default_rng(5).integers(0, len(levels), FRAME[::-1])
    inks[:60] = WHITE
    inks[30, 10:200] = len(levels) - 1
    assert (image(Image.fromarray(levels[inks]), palette=palette, dither=dither) == inks).all()

    ramp = numpy.linspace(0, 255, 240).astype("uint8")[None].repeat(120, 0)
    shown = levels[image(Image.fromarray(ramp), palette=palette, dither=dither)]
    step = 255 / (len(levels) - 1)
    assert set(shown.ravel()) == set(levels) and abs(shown - ramp.astype(int)).max() < step
    if dither != "none":
        errors = (shown - ramp.astype(int)).reshape(120, 30, 8).mean(axis=(0, 2))
        assert abs(errors).max() < step / 5


@pytest.mark.parametrize("palette", GREYS)
def test_lettering_is_smoothed_with_greys_and_never_dithered(palette):
    levels = numpy.array(GREYS[palette])
    picture, letters, halo = label("#c8c8c8", "black", 24)
    inks = image(picture, palette=palette)
    assert levels[inks[letters]].mean() < 20 and len(numpy.unique(inks)) > len(levels) // 2
    main_ink(inks[halo], 0.85)


def test_sixteen_greys_need_no_line_around_yellow_on_white():
    picture = Image.new("RGB", FRAME, "white")
    picture.paste("yellow", (40, 30, 200, 90))
    shown = numpy.array(GREYS["grey16"])[image(picture, palette="grey16")]
    assert shown.min() >= 0xdd and shown[30:90, 40:200].max() <= 0xee


@pytest.mark.parametrize("options, color, level", [
    ({"brightness": "150%"}, "#444444", 0x66), ({"brightness": 0.5}, "#cccccc", 0x66),
    ({"contrast": 3}, "#999999", 0xcc), ({"contrast": "300%"}, "#666666", 0x33),
    ({"brightness": 2, "contrast": 3}, "#333333", 0x33),
])
def test_brightness_and_contrast_change_the_picture_but_not_the_background(options, color, level):
    picture = Image.new("RGBA", FRAME)
    picture.paste(color, (0, 0, 120, 120))
    inks = image(picture, palette="grey16", **options)
    assert GREYS["grey16"][main_ink(inks[:, :120])] == level and (inks[:, 120:] == WHITE).all()


def test_saturation_sets_the_share_of_colour():
    picture = Image.new("RGB", FRAME, "#a06060")
    shares = [(image(picture, palette="red", saturation=factor) == RED).mean()
              for factor in (0, 1, 2)]
    assert shares[0] == 0 and 0.2 < shares[1] < shares[2] / 1.7


@pytest.mark.parametrize("palette", ["spectra6", *GREYS])
def test_pure_inks_on_a_page_stay_beside_smoothed_lettering(palette):
    picture = label("white", "black")[0]
    pure = (numpy.array(GREYS[palette])[:, None].repeat(3, 1) if palette in GREYS
            else colors(numpy.arange(6), palette))
    inks = numpy.full((40, 200), WHITE)
    inks[::5, ::3] = numpy.random.default_rng(6).integers(0, len(pure), (8, 67))
    inks[10:30, 20:60] = 3
    picture.paste(Image.fromarray(pure[inks].astype("uint8")), (20, 60))
    assert (image(picture, palette=palette)[60:100, 20:220] == inks).all()


@pytest.mark.parametrize("palette", ["mono", "acep", "grey4"])
def test_any_drawing_of_any_size_becomes_inks(palette):
    chance = numpy.random.default_rng(7)
    for frame in [(1, 1), (1, 90), (90, 1), (2, 2), (7, 300), (301, 77)]:
        picture = Image.new("RGBA", (60, 40), "#f0e0d0")
        for _ in range(12):
            x, y, width, height = map(int, chance.integers(0, 40, 4))
            ImageDraw.Draw(picture).ellipse((x, y, x + width, y + height // 3),
                                            tuple(map(int, chance.integers(0, 256, 4))))
        inks = render("image", picture, frame, palette=palette, fit="stretch", rotate=90)
        assert inks.max() < len(GREYS.get(palette) or PALETTES[palette])


def test_a_row_of_crowded_tiles_is_not_taken_for_large_letters():
    picture = Image.new("RGB", FRAME, "black")
    draw = ImageDraw.Draw(picture)
    for x in (6, 84, 162):
        draw.rounded_rectangle((x, 10, x + 70, 110), 8, "#b0b0b0")
        draw.ellipse((x + 20, 14, x + 66, 62), "black")
        draw.multiline_text((x + 6, 66), "Mon 12\n18°/25°", "black", font(14, "-Bold"))
    assert 0.5 < image(picture)[20:50, 10:20].mean() < 0.85


@pytest.mark.parametrize("ground, frame", [("#102060", "black"), ("#f6bf26", "white")])
def test_a_frame_at_the_border_keeps_its_ink(ground, frame):
    picture = Image.new("RGB", FRAME, ground)
    ImageDraw.Draw(picture).rectangle((0, 0, 239, 119), outline=frame, width=2)
    inks = image(picture, palette="spectra6")
    assert main_ink(inks[:, :2], 1) == main_ink(inks[-2:], 1) == PALETTES["mono"].index(frame)


@pytest.mark.parametrize("palette", GREYS)
def test_text_is_smoothed_with_every_grey(palette):
    inks = render("text", "Choir 18:30", palette=palette)
    assert len(numpy.unique(inks)) == len(GREYS[palette]) and (inks == WHITE).mean() > 0.8
