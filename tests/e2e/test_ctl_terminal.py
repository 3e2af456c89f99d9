# SPDX-License-Identifier: MIT
"""Pictures in the terminal, judged by the screen that a terminal emulator makes of them."""

import subprocess

import pytest

from ctl_support import NO_DAEMON, Terminal, succeed
from harness import BLACK, EPDCTL, PATIENCE, WHITE, Bus, Daemon, simulated_display, until

RED = 2


@pytest.fixture
def flag(bus, simulate):
    """A panel in thirds: black, white and red."""
    daemon, client = simulate("GDEY0213Z98", min_interval=0), bus.client()
    client.fill(BLACK, 83, 122)
    client.wait(client.fill(RED, 83, 122, x=167))
    return daemon


@pytest.mark.parametrize("depth", ["truecolor", ""])
def test_a_screenshot_fits_and_has_the_inks(bus, flag, depth):
    with Terminal(bus, "screenshot", size=(60, 40), COLORTERM=depth) as terminal:
        assert terminal.finish() == 0
        assert (b"8;2;" in terminal.output) == bool(depth)
        # 60 columns for 250 pixels make 15 rows of cells twice as tall as wide.
        for row in (0, 14):
            assert [terminal.background(column, row) for column in (0, 30, 59)] == [
                "000000", "ffffff", "ff0000"]
        assert terminal.screen.cursor.y == 15
        assert terminal.screen.cursor.attrs.bg == "default"


def test_a_low_terminal_does_not_scroll(bus, flag):
    with Terminal(bus, "screenshot", size=(200, 12)) as terminal:
        assert terminal.finish() == 0
        assert terminal.output.count(b"\n") == 10


def test_without_colour_there_are_no_escapes(bus, flag):
    with Terminal(bus, "screenshot", NO_COLOR="1") as terminal:
        assert terminal.finish() == 0
        assert b"\033" not in terminal.output and "⣿" in terminal.text()
    plain = succeed(bus, "screenshot", env={"LC_ALL": "C", "COLUMNS": "30"})
    assert plain.isascii() and {len(line) for line in plain.splitlines()} == {30}


def test_watch_follows_the_glass_the_window_and_a_restart(bus, flag):
    client = bus.client()
    with Terminal(bus, "watch") as terminal:
        terminal.expect("main: GDEY0213Z98, 250x122")
        until(lambda: terminal.background(79, 1) == "ff0000")
        client.fill(BLACK, 250, 122)
        until(lambda: terminal.background(79, 1) == "000000")

        terminal.resize(100, 40)
        until(lambda: terminal.background(99, 1) == "000000")

        flag.stop()
        terminal.expect("epdd is not running")
        flag.start()
        client.fill(WHITE, 250, 122)
        until(lambda: terminal.background(0, 1) == "ffffff")
        terminal.expect("main: GDEY0213Z98")

        flag.reload(simulated_display(flag.folder, "GDEW0154T8"))
        terminal.expect("main: GDEW0154T8, 152x152")

        terminal.type("\x03")
        assert terminal.finish() == 0
        assert terminal.output.endswith(b"\033[?25h\033[?1049l")


def test_watch_into_a_pipe_prints_each_picture_and_ends_with_the_bus(tmp_path):
    bus = Bus()
    daemon = Daemon(bus, tmp_path, simulated_display(tmp_path, "GDEY0213B74")).start()
    env = {**bus.env, "COLUMNS": "4", "LC_ALL": "C"}
    with subprocess.Popen(["timeout", str(PATIENCE), EPDCTL, "watch"], env=env, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as watch:
        try:
            assert watch.stdout.readline().startswith("main: GDEY0213B74")
            assert watch.stdout.readline() == "    \n"
            client = bus.client()
            client.wait(client.fill(BLACK, 62, 122))
            assert watch.stdout.readline().startswith("main: GDEY0213B74")
            assert watch.stdout.readline() == "#   \n"
        finally:
            daemon.stop()
            bus.close()
        assert watch.wait() == NO_DAEMON
        assert watch.stdout.read() == ""


@pytest.mark.parametrize("panel, keys, inks", [
    ("epd4in2_V2", {"greys": 4}, {2: "555555", 3: "aaaaaa"}),
    ("it8951-6in", {}, {2: "111111", 15: "eeeeee"})])
def test_watch_shows_greys(bus, simulate, panel, keys, inks):
    simulate(panel, min_interval=0, **keys)
    with Terminal(bus, "watch") as terminal:
        for ink, color in inks.items():
            bus.client().fill(ink, 100, 100)
            until(lambda: terminal.background(1, 2) == color, color)
