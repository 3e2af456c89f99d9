# SPDX-License-Identifier: MIT
"""SVG: sizes, templates, links, and warnings for whatever will not show."""
import base64
import errno
import subprocess
import urllib.parse

import numpy
import pytest
from PIL import Image

from harness import BUILD
from rendering import (BLACK, TRANSPARENT, WHITE, bounds, encode, noise, refusal, render,
                       render_and_warn)

SIGN = '<text x="5" y="60" font-family="DejaVu Sans" font-size="18">%s</text>'


def svg(body, size='width="250" height="122"'):
    return (f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'xmlns:xi="http://www.w3.org/2001/XInclude" {size}>{body}</svg>')


def image(content, **options):
    return render("image", content, **options)


@pytest.mark.parametrize("size", ['width="20" height="10"', 'viewBox="0 0 20 10"',
                                  'width="2cm" height="1cm" viewBox="0 0 20 10"',
                                  'width="100%" height="100%" viewBox="0 0 20 10"'])
def test_it_is_drawn_at_the_final_size(size):
    corner = svg('<rect width="10" height="5"/>', size)
    assert bounds(image(corner, frame=(200, 200)) == BLACK) == (0, 50, 100, 100)
    assert bounds(image(corner, frame=(200, 200), rotate=90) == BLACK) == (100, 0, 150, 100)
    assert bounds(image(corner, frame=(200, 200), fit="stretch") == BLACK) == (0, 0, 100, 100)
    assert bounds(image(corner, frame=(200, 200), fit="cover") == BLACK) == (0, 0, 100, 100)


def test_a_transparent_background():
    inks = image(svg('<rect width="50" height="122" fill="white"/>'), background="transparent")
    assert (inks == [WHITE] * 50 + [TRANSPARENT] * 200).all()


@pytest.mark.parametrize("value, escaped", [
    ("4.50 €", "4.50 €"),
    ('</text><g id="9"/>', '&lt;/text>&lt;g id="9"/>'),
    ("a &amp; b ]]>", "a &amp;amp; b ]]&gt;"),
])
@pytest.mark.parametrize("holder", ["{{x}}", "{{ x }}", "<![CDATA[{{x}}]]>"])
def test_a_value_is_text(holder, value, escaped):
    filled = image(svg(SIGN % holder), sets=[f"x={value}"])
    assert (filled == BLACK).any() and numpy.array_equal(filled, image(svg(SIGN % escaped)))


def test_a_value_is_not_filled_again():
    assert numpy.array_equal(image(svg(SIGN % "{{a}}{{b}}"), sets=["a={{b}}", "b=!"]),
                             image(svg(SIGN % "{{a}}{{b}}"), sets=["a={", "b={b}}!"]))


def test_a_value_stays_inside_its_attribute():
    bar = svg('<rect height="9" width="{{level}}"/>')
    assert bounds(image(bar, sets=["level=40"]) == BLACK) == (0, 0, 40, 9)
    assert (image(bar, sets=['level=40" x="9']) == WHITE).all()


CLEAN = svg(SIGN % "Café {{name}}")
ILLUSTRATOR = ('<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" '
               '[<!ENTITY ns "http://www.w3.org/2000/svg">]>'
               + CLEAN.replace("http://www.w3.org/2000/svg", "&ns;"))


@pytest.mark.parametrize("saved", [
    CLEAN.encode("utf-8-sig"),
    CLEAN.encode("utf-16"),
    ('<?xml version="1.0" encoding="UTF-16"?>\r\n' + CLEAN).encode("utf-16"),
    ('<?xml version="1.0" encoding="UTF-8"?>\r\n' + CLEAN).encode("utf-16"),
    ('\ufeff<?xml version="1.0" encoding="UTF-8"?>' + CLEAN).encode("utf-16-be"),
    ('<?xml version="1.0" encoding="UTF-16"?>' + CLEAN).encode(),
    ('<?xml version="1.0" encoding="windows-1252"?>' + CLEAN).encode("cp1252"),
    ('\n  <?xml version="1.0"?>\n' + CLEAN).encode(),
    ("<!-- {{unused}} " + "licence " * 900 + "-->\r\n" + CLEAN).encode(),
    ILLUSTRATOR.encode(),
], ids=range(10))
def test_files_as_editors_save_them(saved):
    assert numpy.array_equal(image(saved, sets=["name=Zoë"]), image(svg(SIGN % "Café Zoë")))


def test_only_embedded_pictures_are_drawn(tmp_path):
    black = encode(Image.new("L", (8, 8)))
    (tmp_path / "black.png").write_bytes(black)
    (tmp_path / "words.txt").write_text("words")
    (tmp_path / "black.css").write_text("rect { fill: black }")
    picture = '<image width="50" height="50" xlink:href="%s"/>'
    embedded = picture % ("data:image/png;base64," + base64.b64encode(black).decode())
    assert bounds(image(svg(embedded)) == BLACK) == (0, 0, 50, 50)

    for outside, link in (
        (picture % (tmp_path / "black.png").as_uri(), "file://"),
        (picture % "black.png", '"black.png"'),
        (picture % "https://example.invalid/a.png", "nothing is downloaded"),
        ('<use href="icons.svg#sun"/>', "icons.svg#sun"),
        (SIGN % '<xi:include href="words.txt" parse="text"><xi:fallback/></xi:include>',
         "words.txt"),
        ('<style>@import "black.css";</style><rect width="9" height="9" fill="white"/>',
         "black.css"),
        ('<rect width="9" height="9" fill="url(paint.svg#a) white"/>', "paint.svg#a"),
    ):
        inks, warning = render_and_warn("image", svg(outside), wrapper=["env", "-C", tmp_path])
        assert (inks == WHITE).all() and link in warning

    entity = f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{tmp_path.as_uri()}/words.txt">]>'
    assert refusal("image", entity + svg(SIGN % "&e;"))[0] == errno.EINVAL


@pytest.mark.parametrize("content, sets, words", [
    (CLEAN, [], "{{name}} has no value"),
    (CLEAN, ["name=a", "nmae=b"], "no placeholder {{nmae}}; did you mean name?"),
    (CLEAN, ["name=\x1b"], "control character"),
    (CLEAN[:-9], [], "SVG is cut short or corrupt (line 1"),
    (CLEAN.encode("cp1252"), [], "UTF-8"),
    ("<Error><Code/></Error>", [], "not an SVG"),
    (svg("", 'width="0" height="5"'), [], "size is 0x5"),
], ids=range(7))
def test_refusals(content, sets, words):
    code, message = refusal("image", content, sets=sets)
    assert code == errno.EINVAL and words in message


@pytest.mark.parametrize("split, filled", [
    ("<tspan>{{</tspan><tspan>a</tspan><tspan>}}</tspan> or {{bc}}!", "<tspan>1</tspan> or 2!"),
    ("{<tspan>{a}} or {{b</tspan><tspan><tspan>c}</tspan></tspan>}!", "1<tspan> or 2</tspan>!"),
    ("{{a}} or <tspan>{{b</tspan>\n<tspan>c}}!</tspan>", "1 or <tspan>2</tspan>\n<tspan>!</tspan>"),
], ids=range(3))
def test_a_placeholder_may_be_split(split, filled):
    assert numpy.array_equal(image(svg(SIGN % split), sets=["a=1", "bc=2"]),
                             image(svg(SIGN % filled)))


def test_a_line_break_in_a_value_is_a_space():
    assert numpy.array_equal(image(svg(SIGN % "{{a}}"), sets=["a=one\ntwo"]),
                             image(svg(SIGN % "one two")))


@pytest.mark.parametrize("x, y", [(0, 0), (-500, 30), (3000, -40)])
def test_a_drawing_with_no_size_is_fitted(x, y):
    drawing = svg(f'<rect x="{x}" y="{y}" width="20" height="10"/>', "")
    assert bounds(image(drawing, frame=(200, 200)) == BLACK) == (0, 50, 200, 150)


@pytest.mark.parametrize("size", ['width="250" height="122"', 'viewBox="0 0 250 122"',
                                  'width="50mm" height="24.4mm" viewBox="0 0 250 122"'])
@pytest.mark.parametrize("holder", [
    SIGN % "{{long}}",
    '<g transform="translate(240 90)"><text font-size="18" text-anchor="end"><tspan>{{long}}'
    "</tspan></text></g>",
])
def test_a_value_that_runs_off_the_page_warns(size, holder):
    page = svg('<text y="20">{{short}}</text>' + holder, size)
    assert (image(page, sets=["short=a", "long=Parents evening"]) == BLACK).any()
    _, warning = render_and_warn("image", page, sets=["short=a", "long=" + "Parents evening " * 3])
    assert "{{long}} runs off" in warning and "short}}" not in warning


@pytest.mark.parametrize("body, words", [
    (SIGN % "a \U0010fffd", "U+10FFFD"),
    ("<flowRoot><flowPara>a</flowPara></flowRoot>", "flowed text"),
    ('<text><textPath href="#p">a</textPath></text>', "text on a path"),
    ("<foreignObject><p>a</p></foreignObject>", "HTML"),
    ('<rect width="9" height="9" fill="var(--ink)"/>', "var(--ink) has no value"),
    ("<style>a { --ink: red } b { --ink: blue; fill: var(--ink) }</style>", "several values"),
    ("<style>a { --a: var(--a) var(--a); fill: var(--a) }</style>", "var(--a) has no value"),
    ('<image href="data:image/png;base64,iVBORw0KGgo="/>', "PNG is cut short"),
], ids=range(8))
def test_what_cannot_be_drawn_warns(body, words):
    assert words in render_and_warn("image", svg(body))[1]


def test_what_loses_nothing_does_not_warn():
    body = ("<title>\U0010fffd</title><flowRoot><flowPara> </flowPara></flowRoot>"
            '<a href="https://example.invalid/"><rect fill="url(#a)"/></a>'
            f"<switch><foreignObject><p>a</p></foreignObject>{SIGN % 'var(--a)'}</switch>")
    assert (image(svg(body)) == BLACK).any()


def test_css_variables_are_resolved():
    body = ("<style>:root { --white: #fff; --paper: var(--white) } .a { fill: var(--paper) }"
            '</style><rect class="a" width="250" height="122"/><rect width="9" height="9"/>'
            '<rect width="4" height="9" style="fill: var(--no, var(--nor, rgb(255,255,255)))"/>')
    assert bounds(image(svg(body)) == BLACK) == (4, 0, 9, 9)


def embedded(file, size='width="100" height="50"'):
    return f'<image {size} href="data:;base64,{base64.b64encode(file).decode()}"/>'


def test_embedded_pictures_of_any_format_are_drawn():
    half = Image.new("RGBA", (2000, 1000))
    half.paste("black", (0, 0, 1000, 1000))
    drawing = svg('<rect width="1" height="1"/>', 'viewBox="0 0 2 1"')
    for element in (embedded(encode(half)), embedded(encode(half, "WebP", lossless=True)),
                    embedded(drawing.encode()), embedded(encode(half.resize((100, 50))), ""),
                    '<image width="100" height="50" href="data:image/svg+xml,%s"/>'
                    % urllib.parse.quote(drawing)):
        assert bounds(image(svg(element), dither="none") == BLACK) == (0, 0, 50, 50)


def test_an_embedded_picture_passes_through():
    inks, picture = noise(250, 122)
    assert numpy.array_equal(image(svg(embedded(encode(picture), 'width="250" height="122"'))),
                             inks)


def test_an_embedded_picture_obeys_the_limits():
    code, message = refusal("image", svg(embedded(b"P4 12000 11000 ")))
    assert code == errno.EFBIG and "too large at 12000x11000" in message
    code, message = refusal("image", svg(embedded(bytes(8_000_000))))
    assert code == errno.EFBIG and "too large" in message and "corrupt" not in message


def test_embedded_pictures_may_together_pass_10_mb():
    photo = encode(Image.new("L", (2000, 2000)), "PPM")
    assert bounds(image(svg(embedded(photo) * 2)) == BLACK) == (25, 0, 75, 50)


def test_epdctl_draws_links_from_the_folder_alone(tmp_path):
    folder = tmp_path / "sign"
    (folder / "my icons").mkdir(parents=True)
    (tmp_path / "sign-2").mkdir()
    for path in (folder / "my icons/a.png", tmp_path / "sign-2/a.png"):
        Image.new("L", (8, 8)).save(path)
    (folder / "escape.png").symlink_to(tmp_path / "sign-2/a.png")
    (folder / "b.svg").write_text(svg('<rect id="b" width="50" height="50"/>',
                                      'width="50" height="50"'))
    (folder / "loop.svg").write_text(svg('<use href="loop.svg"/>'))

    def draw(element, link):
        (folder / "sign.svg").write_text(svg(f'<{element} width="50" height="50" href="{link}"/>',
                                             'width="800" height="480"'))
        done = subprocess.run([BUILD / "src/client/epdctl", "image", folder / "sign.svg", "--panel",
                               "epd7in5_V2", "--output", tmp_path / "out.png"], check=True,
                              capture_output=True, text=True)
        return Image.open(tmp_path / "out.png").convert("L").histogram()[0], done.stderr

    for element, link in (("image", "my%20icons/a.png"), ("image", "./my icons/a.png"),
                          ("image", (folder / "my icons/a.png").as_uri()), ("image", "b.svg"),
                          ("use", "b.svg"), ("use", "b.svg#b")):
        assert draw(element, link) == (2500, ""), link
    for element, link, words in (
        ("image", "../sign-2/a.png", "outside"), ("image", "escape.png", "outside"),
        ("image", "gone.png", "No such file"), ("image", "my icons", "not a file"),
        ("use", "b.svg#c", "that id"), ("use", "loop.svg", "nested"),
    ):
        black, warning = draw(element, link)
        assert black == 0 and f'"{link}"' in warning and words in warning
