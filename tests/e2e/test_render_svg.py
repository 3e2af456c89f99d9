# SPDX-License-Identifier: MIT
import base64
import errno

import numpy
import pytest
from PIL import Image

from rendering import BLACK, TRANSPARENT, WHITE, bounds, encode, refusal, render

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
    ('</text><rect width="99"/>', '&lt;/text>&lt;rect width="99"/>'),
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

    for outside in (
        svg(picture % (tmp_path / "black.png")),
        svg(picture % (tmp_path / "black.png").as_uri()),
        svg(picture % "black.png"),
        svg(SIGN % f'<xi:include href="{tmp_path.as_uri()}/words.txt" parse="text">'
            '<xi:fallback/></xi:include>'),
        svg(f'<style>@import "{tmp_path.as_uri()}/black.css";</style>'
            '<rect width="9" height="9" fill="white"/>'),
    ):
        assert (image(outside, wrapper=["env", "--chdir", tmp_path]) == WHITE).all()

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
