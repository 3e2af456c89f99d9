# SPDX-License-Identifier: MIT
"""The list of panels."""

import json
import re

import pytest

from ctl_support import BAD_INPUT, Terminal, fail, succeed
from harness import ROOT

MANUAL = (ROOT / "man/epdctl.1.scd").read_text()


def test_panels(bus):
    panels = json.loads(succeed(bus, "panels", "--json"))
    lines = succeed(bus, "panels").splitlines()[1:]
    assert [line.split()[0] for line in lines] == [panel["name"] for panel in panels]
    row = r"GDEH0154D67 +200x200 +black, white +full, [a-z, ]*partial +.*epd1in54_V2.*"
    assert any(re.fullmatch(row, line) for line in lines)
    assert all(f"*{key}*" in MANUAL for key in panels[0])

    found, = json.loads(succeed(bus, "panels", "600x448", "RED", "5.83", "--json"))
    assert (found["name"], found["inks"]) == ("GDEW0583Z21", ["black", "white", "red"])
    assert "Waveshare 2.13-inch V4" in succeed(bus, "panels", "epd2in13_v4")


@pytest.mark.parametrize("box, name, most", [
    ("7.5inch e-Paper HAT (B) V2", "GDEY075Z08", 3),
    ("Waveshare 2.13inch e-Paper HAT+ V4", "GDEY0213B74", 2),
    ('2,13" e-Paper Module(B) V4', "GDEY0213Z98", 1),
    ("7.3inch e-Paper HAT (E) 800\u00d7480", "epd7in3e", 1),
    ("4inch E Ink Spectra 6 (E)", "GDEP040E01", 1),
    ("5.83-inch b", "GDEW0583Z21", 3),
    ("Pimoroni Inky Impression 7.3\u201d (Spectra)", "inky-impression-7.3-spectra", 1),
    ("10.3inch e-Paper HAT 1872x1404", "it8951-10in3", 1),
    ("13.3inch e-Paper HAT+ (E)", "epd13in3E", 1),
    ("Inky wHAT Red", "inky-what-red", 6),
    ('Adafruit 2.13" E-Ink Bonnet for Raspberry Pi', "adafruit-2in13-ssd1680", 3),
    ("2.9inch e-Paper Module (B) V4 Rev2.1", "epd2in9b_V4", 1),
    ("Waveshare 2.13inch Touch e-Paper HAT V4 250 x 122 Black/White Two-Color", "GDEY0213B74", 1),
    ("Inky wHAT (ePaper/eInk/EPD) - Yellow/Black/White", "inky-what-yellow", 3),
    ('Inky Impression 5.7" (7 colour ePaper/eInk HAT)', "inky-impression-5.7", 1),
    ("Waveshare 7.3inch 7-Color E-Paper Display Module, 800x480 Pixels", "epd7in3f", 1),
])
def test_what_is_on_the_box_finds_the_panel(bus, box, name, most):
    for words in ([box], box.split()):
        found = [panel["name"] for panel in json.loads(succeed(bus, "panels", "--json", *words))]
        assert name in found and len(found) <= most, found


def test_a_size_is_matched_whole(bus):
    assert "fewer words" in fail(bus, BAD_INPUT, "panels", "3.3inch")


def test_the_word_that_ended_the_search_is_named(bus):
    assert '"V9"' in fail(bus, BAD_INPUT, "panels", "2.13inch e-Paper HAT V9 250x122")


def test_a_terminal_gets_them_by_size_with_what_they_are_sold_as(bus):
    with Terminal(bus, "panels", size=(80, 400)) as terminal:
        assert terminal.finish() == 0
        text = terminal.text()
    sizes = [float(size) for size in re.findall(r"^([0-9.]+)-inch$", text, re.M)]
    assert sizes == sorted(set(sizes)) and "Size unknown" not in text
    assert re.search(r"^2.13-inch$(\n  .*)*\n  GDEY0213B74 +Waveshare 2.13-inch V4", text, re.M)
    assert " 0 confirmed on glass" in text
