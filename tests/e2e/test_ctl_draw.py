# SPDX-License-Identifier: MIT
"""What epdctl's drawing commands put on the glass."""

import codecs
import io
import random

import pytest
from PIL import Image

from ctl_support import fail, numbered_picture, preview, succeed
from harness import BLACK, ROOT, TRANSPARENT, WHITE, read_png

SVG = b"""<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">
<rect width="60" height="100" fill="red"/><text x="70" y="60" font-size="30">{{a}}{{b}}</text>
</svg>"""


def encode(image, kind="PNG"):
    file = io.BytesIO()
    image.save(file, kind)
    return file.getvalue()


def crop(picture, width, height, x, y):
    return b"".join(picture.inks[row * picture.width + x:][:width] for row in range(y, y + height))


PHOTO = Image.merge("RGB", [Image.linear_gradient("L"), Image.radial_gradient("L"),
                            Image.linear_gradient("L").rotate(90)])
CONTENT = {
    "text": ("text", "Grüße <& שלום", {}),
    "styled": ("text", "<b>Sale</b> today", {"markup": "yes", "align": "left", "font": "Serif",
                                             "color": "white", "background": "black"}),
    "png": ("image", encode(PHOTO), {"fit": "cover", "dither": "atkinson"}),
    "jpeg": ("image", encode(PHOTO, "JPEG"), {"rotate": "90"}),
    "svg": ("image", SVG, {"set": ["a=<4", "b=€&"]}),
    "qr": ("qr", "https://example.org/ü", {"align": "right"}),
}


@pytest.mark.parametrize("panel", ["GDEY0213B74", "GDEY0213F51"])
@pytest.mark.parametrize("name", CONTENT)
def test_preview_command_and_bus_give_the_same_pixels(bus, simulate, panel, name):
    command, content, options = CONTENT[name]
    daemon, client = simulate(panel, min_interval=0), bus.client()
    flags = [f"--{key}={value}" for key, values in options.items()
             for value in (values if isinstance(values, list) else [values])]
    data = content if command == "image" else content.encode()

    expected = preview(bus, command, *flags, panel=panel, input=data)
    assert len(set(expected.inks)) > 1
    succeed(bus, command, *flags, input=data)
    assert daemon.glass() == expected
    client.wait(client.clear())
    client.wait(getattr(client, f"show_{command}")(content, **options))
    assert daemon.glass() == expected


def test_a_picture_in_the_panels_inks_passes_through(bus, simulate, tmp_path):
    daemon = simulate("GDEY0213Z98")
    inks = bytes(random.Random(1).choices(range(3), k=250 * 122))
    image = Image.frombytes("P", (250, 122), inks)
    image.putpalette([0, 0, 0, 255, 255, 255, 255, 0, 0])
    (tmp_path / "misnamed.jpg").write_bytes(encode(image.convert("RGB")))

    assert succeed(bus, "image", tmp_path / "misnamed.jpg") == ""
    assert daemon.glass().inks == inks
    succeed(bus, "screenshot", tmp_path / "shot.png")
    assert read_png(tmp_path / "shot.png") == daemon.glass()
    assert succeed(bus, "screenshot", "-", text=False) == (tmp_path / "shot.png").read_bytes()


def test_a_region_gets_its_preview_and_the_rest_stays(bus, simulate):
    daemon, client = simulate("GDEY0579T93"), bus.client()
    client.wait(client.fill(BLACK, 792, 272))
    arguments = ("text", "12:34", "--region", "121x41+333+7")

    succeed(bus, *arguments)
    expected = preview(bus, *arguments, panel="GDEY0579T93")
    assert crop(daemon.glass(), 121, 41, 333, 7) == expected.inks
    assert daemon.glass().inks.count(WHITE) == expected.inks.count(WHITE)


def test_relative_regions(bus, simulate):
    daemon = simulate("GDEY0579T93")
    succeed(bus, "text", "", "--background", "black", "--region", "50%x25%-8-0")
    assert set(crop(daemon.glass(), 396, 68, 388, 204)) == {BLACK}
    assert daemon.glass().inks.count(BLACK) == 396 * 68
    succeed(bus, "text", "!", "--region", "120x40-0-0", "--layer", "corner")
    assert "corner at 120x40+672+232" in succeed(bus, "status")


def test_looks_change_the_colours_of_a_preview_and_a_screenshot_but_no_pixel(bus, simulate):
    simulate("GDEY0213Z98")
    drawing = ("text", "Sale", "--color", "red")
    succeed(bus, *drawing)
    for arguments in ((*drawing, "--output", "-"), ("screenshot", "-")):
        pure, dull = (Image.open(io.BytesIO(succeed(bus, *arguments, *flag, text=False)))
                      for flag in ([], ["--looks"]))
        assert pure.tobytes() == dull.tobytes()
        assert pure.getpalette()[6:9] == [255, 0, 0] and dull.getpalette()[6:9] == [178, 19, 24]


def test_a_layer_comes_off_and_clear_leaves_white(bus, simulate):
    daemon = simulate("GDEY0213B74")
    succeed(bus, "text", "Base")
    base = daemon.glass()
    alert = ("text", "ALERT", "--background", "transparent")
    png = succeed(bus, *alert, "--output", "-", text=False)
    image = Image.open(io.BytesIO(png)).convert("RGBA").convert("LA")
    over = bytes(TRANSPARENT if alpha == 0 else WHITE if grey else BLACK
                 for grey, alpha in image.getdata())
    assert TRANSPARENT in over

    succeed(bus, *alert, "--layer", "alert")
    assert daemon.glass().inks == bytes(under if ink == TRANSPARENT else ink
                                        for ink, under in zip(over, base.inks))
    succeed(bus, "remove", "alert")
    assert daemon.glass() == base
    succeed(bus, "clear")
    assert set(daemon.glass().inks) == {WHITE}


def test_output_alone_takes_the_daemons_size_and_draws_nothing(bus, simulate, tmp_path):
    simulate("GDEY0213B74", rotate=90)
    succeed(bus, "text", "Tall", "-o", tmp_path / "out.png")
    assert bus.client().get("LastRefresh") == 0
    succeed(bus, "text", "Tall")
    assert read_png(tmp_path / "out.png") == bus.client().snapshot()
    assert bus.client().snapshot()[:2] == (122, 250)


TEXT = "Café größe\n4,50 €"
WINDOWS = TEXT.replace("\n", "\r\n") + "\r\n"


@pytest.mark.parametrize("command", ["text", "qr"])
def test_text_reads_the_same_however_it_was_saved(bus, command):
    expected = preview(bus, command, TEXT)
    for data in (TEXT.encode(), (TEXT + "\n").encode(), WINDOWS.encode("utf-8-sig"),
                 codecs.BOM_UTF16_LE + WINDOWS.encode("utf-16-le"),
                 codecs.BOM_UTF16_BE + WINDOWS.encode("utf-16-be")):
        assert preview(bus, command, input=data) == expected, data
    assert preview(bus, command, "\ufeff" + WINDOWS) == expected
    assert preview(bus, command, *TEXT.split(" "), env={"LC_ALL": "C"}) == expected
    assert preview(bus, command, "-", "--encoding=cp1252",
                   input=WINDOWS.encode("cp1252")) == expected
    legacy_argument = TEXT.encode("cp1252").decode(errors="surrogateescape")
    assert preview(bus, command, legacy_argument, "--encoding=cp1252") == expected


def test_blanks_at_the_ends_of_lines_change_nothing(bus):
    assert preview(bus, "text", "Tea \t\n  cake \n  \n") == preview(bus, "text", "Tea\n  cake")
    assert preview(bus, "text", "Tea  cake") != preview(bus, "text", "Tea cake")


@pytest.mark.parametrize("words", [["-5 °C"], ["-5"], ["--- menu ---"], ["-a b"], ["%s%n"],
                                   ["--", "--help"]])
def test_text_that_looks_like_an_option_stays_text(bus, words):
    assert preview(bus, "text", *words) == preview(bus, "text", input=words[-1].encode())


@pytest.mark.parametrize("panel, inks", [("GDEW0154T8", 2), ("GDEY0213F51", 4), ("epd7in3f", 7)])
def test_the_test_card_shows_edges_orientation_and_every_ink(bus, simulate, panel, inks):
    daemon = simulate(panel)
    succeed(bus, "test-card")
    card = daemon.glass()
    width, height = card[:2]

    assert card == preview(bus, "test-card", panel=panel)
    assert set(card.inks) == set(range(inks))
    for edge in ((width, 1, 0, 0), (width, 1, 0, height - 1), (1, height, 0, 0),
                 (1, height, width - 1, 0)):
        assert set(crop(card, *edge)) == {BLACK}
    solid = [set(crop(card, 9, 9, x, y)) == {BLACK}
             for y in (0, height - 9) for x in (0, width - 9)]
    assert solid == [True, False, False, False]


def test_only_an_svg_file_may_link_to_a_picture_beside_it(bus, tmp_path):
    svg = """<svg xmlns="http://www.w3.org/2000/svg" width="250" height="122">
        <image href="icon.png" width="250" height="122"/></svg>"""
    (tmp_path / "sign.svg").write_text(svg)
    (tmp_path / "icon.png").write_bytes(numbered_picture(40))
    assert preview(bus, "image", tmp_path / "sign.svg").inks.count(BLACK) == 40
    assert preview(bus, "image", "sign.svg", cwd=tmp_path).inks.count(BLACK) == 40
    assert BLACK not in preview(bus, "image", input=svg.encode(), cwd=tmp_path).inks
    assert "icon.png" in fail(bus, 0, "image", "--panel", "GDEQ0213B74", input=svg, cwd=tmp_path)


def test_a_preview_for_a_panel_file(bus, tmp_path):
    (tmp_path / "mine.panel").write_bytes((ROOT / "data/panels/GDEY0579T93.panel").read_bytes())
    assert preview(bus, "text", "Hi", panel="./mine.panel", cwd=tmp_path) == preview(
        bus, "text", "Hi", panel="GDEY0579T93")
    assert succeed(bus, "--complete", "text", "--panel", "./mi") == ":files\n"


@pytest.mark.parametrize("panel, count, keys", [
    ("epd4in2_V2", 4, {"greys": 4}), ("it8951-6in", 16, {})])
def test_previews_the_card_and_screenshots_carry_greys(bus, simulate, tmp_path, panel, count, keys):
    daemon = simulate(panel, **keys)
    succeed(bus, "test-card")
    assert daemon.glass() == preview(bus, "test-card", "--greys", count, panel=panel)
    succeed(bus, "screenshot", tmp_path / "shot.png")
    with Image.open(tmp_path / "shot.png") as shot:
        assert set(shot.convert("L").tobytes()) == set(range(0, 256, 255 // (count - 1)))
    succeed(bus, "image", tmp_path / "shot.png")
    assert daemon.glass() == read_png(tmp_path / "shot.png")
