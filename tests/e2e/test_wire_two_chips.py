# SPDX-License-Identifier: MIT
"""Panels with two controllers, under the unchanged daemon and with their boards' own pins."""

import pytest

from fakes import Spi
from harness import until
from wire import draw

RED = 2
WAVESHARE = {"dc": 25, "reset": 17, "busy": 24, "power": 18, "cs": 8, "cs2": 7}
INKY = {"dc": 22, "reset": 27, "busy": 17, "power": None, "cs": 26, "cs2": 16}


def plug_in(board, model, lines):
    """As with dtoverlay=spi0-0cs, the kernel holds no chip select."""
    board.chip.free(8)
    board.chip.free(7)
    return board.add_panel(model, spi=Spi(board, 0), **lines)


def config(model):
    return f"[display main]\npanel = {model}\nmin-interval = 0\n"


@pytest.mark.parametrize("model, lines, inks, bits", [
    ("epd13in3E", WAVESHARE, 6, 4),
    ("inky-impression-13.3", INKY, 6, 4),
    ("epd10in85g", WAVESHARE, 4, 2),
])
def test_the_name_alone_lands_a_frame(board, start_daemon, bus, model, lines, inks, bits):
    panel = plug_in(board, model, lines)
    start_daemon(config(model), env=board.env)
    draw(bus.client(), panel, inks=inks)

    status = panel.status()
    assert not status.high_voltage
    assert status.reports == 0, status.last_report
    # Each controller gets only its own half.
    assert 0 < status.spi_bytes - panel.width * panel.height * bits // 8 < 1000
    for select in ("cs", "cs2"):
        assert board.chip.line(lines[select]).level == 1


def test_a_failed_transfer_is_made_good_on_both_halves(board, start_daemon, bus):
    panel = plug_in(board, "epd10in85g", WAVESHARE)
    start_daemon(config("epd10in85g"), env=board.env)
    client = bus.client()
    draw(client, panel, inks=4)

    panel.spi.fail()
    client.fill(RED, panel.width, panel.height)
    until(lambda: set(panel.glass().inks) == {RED}, "both halves to turn red")
    assert panel.status().spi_errors_left == 0
