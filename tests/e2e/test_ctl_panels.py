# SPDX-License-Identifier: MIT
"""The list of panels."""

import json
import re

from ctl_support import succeed
from harness import ROOT

MANUAL = (ROOT / "man/epdctl.1.scd").read_text()


def test_panels(bus):
    panels = json.loads(succeed(bus, "panels", "--json"))
    lines = succeed(bus, "panels").splitlines()[1:]
    assert [line.split()[0] for line in lines] == [panel["name"] for panel in panels]
    assert re.fullmatch(r"GDEY0579T93 +792x272 +black, white +full, fast, partial +epd5in79",
                        lines[0])
    assert all(f"*{key}*" in MANUAL for key in panels[0])

    found, = json.loads(succeed(bus, "panels", "600x448", "RED", "5.83", "--json"))
    assert (found["name"], found["inks"]) == ("GDEW0583Z21", ["black", "white", "red"])
    assert "Waveshare 2.13-inch V4" in succeed(bus, "panels", "epd2in13_v4")
