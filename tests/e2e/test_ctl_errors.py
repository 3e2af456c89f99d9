# SPDX-License-Identifier: MIT
"""Each failure names its cause, has its own exit status, and changes nothing."""

import os
import subprocess

import pytest
from PIL import Image

import harness
from ctl_support import (BAD_INPUT, FAILURE, NO_DAEMON, NO_PERMISSION, Terminal, deny_methods, fail,
                         succeed)

BAD_COMMANDS = [
    ("text hi --region 100x50+200+0", "outside the 250x122 display"),
    ("text hi --region 100", "WxH+X+Y"),
    ("text hi --region", "--region needs a value"),
    ("text hi --color red", "red"),
    ("text hi --colour black", "did you mean --color?"),
    ("text hi --reg 9x9+0+0", "unknown option --reg"),
    ("text hi --fit cover", '--fit does not apply to "text"'),
    ("text hi --mode quick", "partial"),
    ("text hi --no-wait=yes", "takes no value"),
    ("text hi --timeout soon", "--timeout"),
    ("text hi --expire 1min", "layer"),
    ("text hi --size 999999", "2000"),
    ("text <b>hi --markup", "markup"),
    ("text hi --encoding klingon", "klingon"),
    ("text hi --panel GDEQ0213B47", "GDEQ0213B74"),
    ("text hi --display hall", 'no display "hall"; epdd has: main'),
    ("text hi --display a/b", "--display"),
    ("txet hi", 'did you mean "text"?'),
    ("image missing.png", "cannot open missing.png: No such file"),
    ("image cut.png", "cut.png: "),
    ("image notes.png", "notes.png: "),
    ("text hi --looks", "--looks is for a preview"),
    ("text hi --greys 4", "--greys is for a preview"),
    ("text hi --greys 4 --panel epd7in3e", "--greys: "),
    ("text hi --delay 1h", 'give "layer" too'),
    ("image .", "is a folder"),
    ("image https://example.invalid/a.png", "curl"),
    ("image a.png b.png", 'unexpected argument "b.png"'),
    ("image", "standard input: "),
    ("qr https://example.org --region 12x12+0+0", "region"),
    ("test-card --region 20x20+0+0", "48x48"),
    ("remove", "usage: epdctl remove LAYER"),
    ("remove \udcff", "layer"),
    ("clear --region 9x9+0+0", "does not apply"),
    ("wait soon", "--no-wait"),
    ("wait 99999999999999999999999", "not a job"),
    ("wait 424242", "424242"),
    ("screenshot --style oil", "blocks"),
    ("panels 99-inch", "no panel matches"),
    ("--user", "needs a command"),
    ("--verison", "did you mean --version?"),
    ("-V", "unknown option -V; see"),
    ("text hi -x", "unknown option -x; see"),
    ("screenshot glass.BMP", "only PNG"),
    ("setup GDEQ0213B74 --board none --config new.conf", "set the lines in the config"),
]


def test_bad_input_is_named_and_changes_nothing(bus, simulate, tmp_path):
    daemon, client = simulate(sleep_after="1h"), bus.client()
    Image.effect_mandelbrot((300, 300), (-2, -1, 1, 1), 50).save(tmp_path / "whole.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "whole.png").read_bytes()[:2000])
    (tmp_path / "notes.png").write_text("not a picture\n")
    succeed(bus, "text", "Before")
    before = daemon.glass(), client.properties()

    for line, cause in BAD_COMMANDS:
        message = fail(bus, BAD_INPUT, *line.split(), cwd=tmp_path)
        assert message.startswith("epdctl: ") and message.count("\n") == 1, line
        assert cause in message, line
    assert "--encoding" in fail(bus, BAD_INPUT, "text", input="Café".encode("cp1252"))
    assert "64 KiB" in fail(bus, BAD_INPUT, "text", input="a " * 40_000)
    assert "64 KiB" in fail(bus, BAD_INPUT, "text", input="a " * 400_000)
    assert (daemon.glass(), client.properties()) == before


def test_a_refused_preview_keeps_the_old_file(bus, tmp_path):
    (tmp_path / "out.png").write_text("old")
    fail(bus, BAD_INPUT, "image", "--panel", "GDEQ0213B74", "-o", tmp_path / "out.png", input="x")
    assert (tmp_path / "out.png").read_text() == "old"


def test_a_photo_is_not_replaced_by_its_preview(bus, tmp_path):
    photo = tmp_path / "photo.jpg"
    Image.new("RGB", (40, 30), "gray").save(photo)
    before = photo.read_bytes()
    assert "only PNG" in fail(bus, BAD_INPUT, "image", photo, "--panel", "GDEQ0213B74", "-o", photo)
    assert photo.read_bytes() == before


def test_output_that_cannot_be_written_is_a_failure(bus, tmp_path):
    path = tmp_path / "nowhere/out.png"
    assert str(path) in fail(bus, FAILURE, "text", "hi", "--panel", "GDEQ0213B74", "-o", path)
    with open("/dev/full", "w") as full:
        result = subprocess.run([harness.EPDCTL, "panels"], env=bus.env, stdout=full,
                                stderr=subprocess.PIPE, text=True)
    assert result.returncode == FAILURE and "standard output" in result.stderr


@pytest.mark.parametrize("line", ["text hi", "clear", "sleep", "status", "screenshot", "watch",
                                  "wait 1"])
def test_no_daemon_and_no_bus(bus, tmp_path, line):
    assert "systemctl start epdd" in fail(bus, NO_DAEMON, *line.split())
    assert "epdd --user" in fail(bus, NO_DAEMON, "--user", *line.split())
    no_bus = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"}
    assert "system bus" in fail(bus, NO_DAEMON, *line.split(), env=no_bus)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can become another user")
def test_a_user_without_an_account_is_told_why_the_bus_hangs_up(bus, simulate):
    simulate()
    bus.folder.chmod(0o755)
    # That user may not be able to reach the build folder by its path.
    with open(harness.EPDCTL) as program:
        result = subprocess.run([f"/proc/self/fd/{program.fileno()}", "text", "hi"], user=61234,
                                pass_fds=[program.fileno()], capture_output=True, text=True,
                                env={**bus.env, "ASAN_OPTIONS": "detect_leaks=0"})
    assert result.returncode == NO_PERMISSION, result.stderr
    assert "user id 61234" in result.stderr and "libnss-systemd" in result.stderr


def test_user_picks_the_session_bus(bus, simulate, tmp_path):
    simulate()
    no_system_bus = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"}
    assert "GDEQ0213B74" in succeed(bus, "--user", "status", env=no_system_bus)


def test_a_user_who_may_only_look(bus, simulate):
    simulate()
    deny_methods(bus)
    assert "usermod -aG epd" in fail(bus, NO_PERMISSION, "text", "hi")
    assert "usermod -aG epd" in fail(bus, NO_PERMISSION, "screenshot")
    assert "GDEQ0213B74" in succeed(bus, "status")


@pytest.mark.parametrize("line, cause", [("text", "nothing to draw"), ("image", "nothing to draw"),
                                         ("text hi --panel GDEQ0213B74 -o -", "garble")])
def test_a_terminal_is_neither_read_nor_garbled_by_mistake(bus, line, cause):
    with Terminal(bus, *line.split()) as terminal:
        assert terminal.finish() == BAD_INPUT
        assert cause in terminal.text()
