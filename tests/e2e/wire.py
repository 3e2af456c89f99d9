# SPDX-License-Identifier: MIT
"""What the tests of the real link share."""

import random

import pytest

from harness import BusError, Picture, until


def noise(panel, seed=1, inks=2):
    """A picture in which a misplaced byte or bit is sure to show."""
    pixels = random.Random(seed).choices(range(inks), k=panel.width * panel.height)
    return Picture(panel.width, panel.height, bytes(pixels))


def draw(client, panel, seed=1, inks=2, **options):
    """Draws noise, and checks that it reached the glass by the book."""
    picture = noise(panel, seed, inks)
    reports = panel.status().reports
    result = client.wait(client.show_pixels(*picture, **options))
    assert result["outcome"] == "shown"
    assert panel.glass() == picture
    assert panel.status().reports == reports, panel.status().last_report
    return result


def draw_in_vain(client, panel, seed=2):
    """Draws noise that cannot be shown. Returns the picture and the cause."""
    picture = noise(panel, seed)
    with pytest.raises(BusError, match="JobFailed") as failure:
        client.wait(client.show_pixels(*picture))
    return picture, failure.value.message


def await_picture(client, panel, picture):
    """The picture must arrive with no further request, and the fault must clear."""
    until(lambda: panel.glass() == picture, "the picture to appear")
    until(lambda: client.get("State") in ("idle", "asleep"), "the fault to clear")
    assert client.get("Fault") == ""
    assert client.snapshot() == picture
