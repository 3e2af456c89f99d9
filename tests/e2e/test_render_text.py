# SPDX-License-Identifier: MIT
"""Fitting, shaping and colouring text."""
import errno

import numpy
import pytest

from rendering import (BLACK, PALETTES, TRANSPARENT, WHITE, bounds, refusal, render,
                       render_and_warn)

RED = PALETTES["red"].index("red")


def text(content, **options):
    return render("text", content, **options)


def ink(inks):
    """The drawn part alone."""
    left, top, right, bottom = bounds(inks != WHITE)
    return inks[top:bottom, left:right]


def line_count(inks):
    rows = (ink(inks) != WHITE).any(axis=1)
    return 1 + int((rows[1:] & ~rows[:-1]).sum())


@pytest.mark.parametrize("content", ["Hello", "12:45", "Back at 2 pm", "I", "one two three " * 9])
def test_text_fills_the_frame_crisply(content):
    inks = text(content, padding=0)
    height, width = ink(inks).shape
    assert width > 250 * 0.88 or height > 122 * 0.88
    assert set(numpy.unique(inks)) == {BLACK, WHITE}


def test_the_size_is_the_largest_that_fits():
    chosen = ink(text("W", frame=(200, 50), padding=0))
    assert numpy.array_equal(chosen, ink(text("W", frame=(200, 50), padding=0, size=65)))
    assert "does not fit" in refusal("text", "W", frame=(200, 50), padding=0, size=66)[1]


def test_words_stay_whole_until_too_small_to_read():
    assert line_count(text("MAINTENANCE", frame=(152, 152))) == 1
    assert line_count(text("M" * 60, frame=(152, 152))) > 3


def test_a_headline_breaks_evenly():
    assert numpy.array_equal(text("Back at 2 pm"), text("Back at\n2 pm"))


def test_a_clock_keeps_its_size_and_place():
    frames = [text(time, frame=(300, 60)) for time in ("11:17", "10:08", "14:44")]
    assert all(numpy.array_equal(frames[0][:, :90], other[:, :90]) for other in frames[1:])


@pytest.mark.parametrize("font", ["DejaVu Sans", "DejaVu Serif Bold Italic", "Noto Serif Italic"])
@pytest.mark.parametrize("content", ["ÅÉẪ gjpqy", "fjf"])
def test_no_ink_is_clipped(font, content):
    """A frame that barely takes the text shows all of it."""
    options = dict(font=font, size=37, padding=0)
    whole = ink(text(content.replace(" ", "\xa0"), frame=(600, 200), **options))
    height, width = whole.shape
    for align in ("left", "right"):
        tight = text(content.replace(" ", "\xa0"), frame=(width + 8, height + 2), align=align,
                     valign="top" if align == "left" else "bottom", **options)
        assert numpy.array_equal(ink(tight), whole)
    assert "not fit" in refusal("text", content, frame=(600, height - 1), **options)[1]


@pytest.mark.parametrize("content", ["Hi\nthere", "שלום\nלכולם"])
def test_alignment_means_the_side_of_the_frame(content):
    left, top, _, _ = bounds(
        text(content, size=20, align="left", valign="top", padding=10) == BLACK)
    _, _, right, bottom = bounds(
        text(content, size=20, align="right", valign="bottom", padding=10) == BLACK)
    assert 10 <= left < 14 and 10 <= top < 19
    assert 236 < right <= 240 and 104 < bottom <= 112


def test_hebrew_runs_right_to_left():
    letter = ink(text("ש", size=40))
    assert numpy.array_equal(ink(text("שמ", size=40))[:, -letter.shape[1]:], letter)


def test_arabic_letters_join():
    assert (ink(text("ببب", size=40)) == BLACK).any(axis=0).all()
    assert not (ink(text("ب\u200cب\u200cب", size=40)) == BLACK).any(axis=0).all()


def test_other_scripts_fall_back_to_other_fonts():
    assert (text("Hi नमस्ते สวัสดี") == BLACK).sum() > 1000


@pytest.mark.parametrize("size", [9, 13, 40])
def test_the_default_font_is_the_same_by_name(size):
    """Plain Latin text is drawn without the system's font rules."""
    sample = "Größe 4,50 € – “Łódź” ©"
    assert numpy.array_equal(text(sample, size=size, frame=(400, 200)),
                             text(sample, size=size, frame=(400, 200), font="DejaVu Sans"))


@pytest.mark.parametrize("background", ["white", "black"])
def test_a_pale_emoji_is_outlined(background):
    inks = text("🙂", background=background)
    marks = inks != inks[0, 0]
    left, top, right, bottom = bounds(marks)
    assert right - left > 80 and bottom - top > 80
    assert marks[top:bottom].any(axis=1).all() and marks[:, left:right].any(axis=0).all()
    assert 0.03 < marks[top + 20:bottom - 20, left + 20:right - 20].mean() < 0.97


@pytest.mark.parametrize("saved", [
    "\ufeffGrüße\naus Köln".encode(), "Grüße\r\naus Köln\r\n".encode(),
    "Grüße\naus Köln\n\n".encode(), "Grüße\r\naus Köln\r\n".encode("utf-16"),
    "Gru\u0308ße\naus Ko\u0308ln".encode(),
])
def test_text_as_people_save_it(saved):
    assert numpy.array_equal(text(saved), text("Grüße\naus Köln"))


@pytest.mark.parametrize("locale", ["C", "tr_TR.UTF-8", "sr_RS.UTF-8", "ur_PK.UTF-8"])
def test_the_locale_changes_nothing(locale):
    sample = "fi бгд ۴۶ नमस्ते"
    names = ("LC_ALL", "LANG", "LANGUAGE", "FC_LANG", "PANGO_LANGUAGE")
    assert numpy.array_equal(text(sample, font="Serif", env=dict.fromkeys(names, locale)),
                             text(sample, font="Serif"))


def test_markup_only_on_request():
    literal = text("<b>a & b</b> %s")
    assert numpy.array_equal(literal, text("&lt;b>a &amp; b&lt;/b> %s", markup="yes"))
    assert numpy.array_equal(text("<b>Hi</b>", markup="yes"), text("Hi", font="DejaVu Sans Bold"))


def test_markup_colours_are_solid_inks_and_never_vanish():
    marked = '<u>a</u> <span foreground="#d01010" alpha="40%">b</span>'
    assert set(numpy.unique(text(marked, markup="yes", palette="red"))) == {BLACK, WHITE, RED}
    assert numpy.array_equal(text('<span foreground="yellow">b</span>', markup="yes"), text("b"))


def test_colours():
    shape = text("Hi") == BLACK
    assert numpy.array_equal(text("Hi", palette="red", color="#c02020") == RED, shape)
    assert numpy.array_equal(text("Hi", background="black") == WHITE, shape)
    assert numpy.array_equal(text("Hi", color="white", background="transparent"),
                             numpy.where(shape, WHITE, TRANSPARENT))


@pytest.mark.parametrize("content", ["", "\n", "  "])
def test_blank_text_leaves_the_background(content):
    assert (text(content, palette="red", background="red") == RED).all()


@pytest.mark.parametrize("content, options, words", [
    ("a & b", dict(markup="yes"), "bad markup"),
    ("<b>open", dict(markup="yes"), "bad markup"),
    ('<span size="50000pt">a</span>', dict(markup="yes"), "over the limit"),
    ('<span font="Sans 50000">a</span>', dict(markup="yes"), "over the limit"),
    ('<span rise="2000000000">a</span>', dict(markup="yes"), "over the limit"),
    ("<big>" * 60 + "a" + "</big>" * 60, dict(markup="yes"), "over the limit"),
    ('<span size="24">a</span>', dict(markup="yes"), "24pt"),
    ("a", dict(font="Sans 99999"), "size must be"),
    ("a", dict(font="DejaVu Snas"), 'did you mean "DejaVu Sans"'),
    ("a", dict(color="blue", palette="red"), "no blue ink; it has black, white, red"),
    ("a", dict(color="#ffff00"), "both white"),
    ("a", dict(padding=61), "at most 60"),
    (b"caf\xe9", {}, "UTF-8"),
    ("Hello", dict(size=200), "does not fit"),
    ("word " * 1000, {}, "does not fit"),
    ("x" * 65536, dict(frame=(800, 480)), "does not fit"),
    ("a\n" * 30000, dict(frame=(800, 480)), "does not fit"),
], ids=lambda value: str(value)[:24])
def test_bad_text_is_refused_with_its_cause(content, options, words):
    code, message = refusal("text", content, **options)
    assert code == errno.EINVAL and words in message


@pytest.mark.parametrize("content", ["x" * 65537, "a" + "\u0301" * 20000], ids=["bytes", "marks"])
def test_limits(content):
    code, message = refusal("text", content)
    assert code == errno.EFBIG and "limit" in message


def test_without_wrapping_lines_stay_whole():
    table = "one two three four ten\nseven eleven"
    assert line_count(text(table)) > 2
    assert line_count(text(table, wrap="no")) == 2
    assert "does not fit" in refusal("text", table, wrap="no", size=30)[1]


@pytest.mark.parametrize("printed", [
    "Backup \x1b[32mdone\x1b[0m\nDisk \x1b[1;31m91 %\x1b[m\n",
    "\x1b[H\x1b[2J\x1b[?25lBackup done \x1b[K\n\x1b[37;44mDisk 91 %\x1b(B\x1b[m\n\x1b[0m",
    "\x1b]0;title\aBackup \x1b]8;;file:///log\x1b\\done\x1b]8;;\x1b\\\nDisk 91 %\x1b[3",
    "B\bBackup _\bdone\n\x1b[38;2;255;255;0mDisk \x1b[38;5;250m91 %\x1b",
], ids=range(4))
@pytest.mark.parametrize("markup", ["no", "yes"])
def test_terminal_codes_are_dropped(printed, markup):
    assert numpy.array_equal(text(printed, markup=markup), text("Backup done\nDisk 91 %"))


@pytest.mark.parametrize("code, color", [
    ("31", "red"), ("1;92", "lime"), ("38;5;21", "blue"), ("38:2::200:0:0", "red"),
    ("48;5;31;32", "lime"), ("31;39", "black"), ("37", "black"), ("33", "black"),
])
def test_terminal_colours_become_inks_that_can_be_read(code, color):
    assert numpy.array_equal(
        text(f"é \x1b[{code}mb\x1b[0m c", palette="spectra6"),
        text(f'é <span foreground="{color}">b</span> c', palette="spectra6", markup="yes"))


def test_a_control_character_costs_only_itself():
    inks, warning = render_and_warn("text", "Ding\a dong")
    assert numpy.array_equal(inks, text("Ding dong")) and "U+0007" in warning


@pytest.mark.parametrize("missing, words", [
    ("会議室です", "U+4F1A (会), U+8B70 (議), U+5BA4 (室) and others; install the Debian package "
     "fonts-noto-cjk"),
    ("🫩🫩", "U+1FAE9 (🫩); install or update the Debian package fonts-noto-color-emoji"),
    ("ก", "fonts-noto-core"),
    ("\U0010fffd", "icon font"),
])
def test_a_missing_glyph_costs_only_itself(tmp_path, missing, words):
    (tmp_path / "fonts.conf").write_text(
        "<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir>"
        "<cachedir>/var/cache/fontconfig</cachedir></fontconfig>")
    options = dict(markup="yes", palette="red", font="DejaVu Sans",
                   env={"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")})
    marked = 'at <span foreground="red">%s</span> 10:00 <b>sharp</b>'
    inks, warning = render_and_warn("text", marked % missing, **options)
    assert words in warning
    assert numpy.array_equal(inks, text(marked % ("\ufffd" * len(missing)), **options))


def test_no_font_at_all_is_no_silent_row_of_boxes(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig><cachedir>/none</cachedir></fontconfig>")
    env = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    assert "fonts-dejavu-core" in str(refusal("text", "Ag 19", font="Sans", env=env))
    svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 50 20"><text y="15">Ag</text></svg>'
    assert "fonts-dejavu-core" in render_and_warn("image", svg, env=env)[1]


def test_invisible_characters_need_no_glyph():
    assert (text("a\tb\u200b\u200e\u2028c\u202f\u3000\xad☀\ufe0f\u2060") == BLACK).any()


@pytest.mark.parametrize("palette, count", [("grey4", 4), ("grey16", 12)])
def test_greys_smooth_the_edges_of_letters(palette, count):
    inks = text("Smooth", palette=palette)
    assert len(numpy.unique(inks)) >= count
    assert 0 < (inks > WHITE).sum() < (inks == BLACK).sum()
    assert numpy.array_equal(text("Smooth", palette=palette, smooth="no"), text("Smooth"))


def test_a_long_text_fills_the_largest_panel():
    inks = text("lorem ipsum dolor " * 2400, frame=(1872, 1404), palette="grey16", padding=0)
    assert bounds(inks != WHITE)[2] > 1800
