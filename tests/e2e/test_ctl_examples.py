# SPDX-License-Identifier: MIT
"""The examples run, and the pictures in docs/images are what they draw."""

import os
import subprocess

import pytest

from ctl_support import numbered_picture, preview
from harness import BLACK, BUILD, EPDCTL, PATIENCE, ROOT, read_png

EXAMPLES = ROOT / "examples"


def run(bus, *command):
    env = {**bus.env, "PATH": f"{EPDCTL.parent}:{os.environ['PATH']}", "EPDD_BUILD_DIR": str(BUILD)}
    return subprocess.check_output(command, env=env, text=True, timeout=3 * PATIENCE)


def test_the_pictures_in_the_docs_are_current(bus, tmp_path):
    run(bus, EXAMPLES / "make-pictures", tmp_path)
    kept = sorted((ROOT / "docs/images").glob("*.png"))
    assert [path.name for path in kept] == sorted(path.name for path in tmp_path.iterdir())
    for path in kept:
        old, new = read_png(path), read_png(tmp_path / path.name)
        assert old[:2] == new[:2]
        # Other versions of the font libraries move glyphs a little, and dithering with them.
        for ink in set(old.inks):
            assert new.inks.count(ink) == pytest.approx(old.inks.count(ink), rel=0.1), path.name

    code = subprocess.check_output(["zbarimg", "--quiet", "--raw", "--nodbus",
                                    tmp_path / "door-sign.png"], text=True)
    assert code == "https://example.org/book/204\n"


@pytest.mark.parametrize("panel", ["GDEW0154T8", "GDEY0579T93"])
def test_the_clock_is_a_layer_that_expires(bus, simulate, panel):
    daemon = simulate(panel, min_interval=0)
    run(bus, EXAMPLES / "clock/epdd-clock", "09:41")
    first = daemon.glass()
    run(bus, EXAMPLES / "clock/epdd-clock", "09:42")
    assert daemon.glass() != first
    (name, *_, expires), = bus.client().get("Layers")
    assert name == "clock" and expires > 0


def test_the_units_are_valid(bus, tmp_path):
    units = [unit for folder in (*EXAMPLES.iterdir(), ROOT / "data/signs") for unit in
             (*folder.glob("*.service*"), *folder.glob("*.timer"))]
    for unit in units:
        text = unit.read_text().replace("/usr/local/bin", str(unit.parent))
        text = text.replace("@bindir@", str(EPDCTL.parent)).replace("@confdir@", str(tmp_path))
        (tmp_path / unit.name.removesuffix(".in").replace("@", "@main")).write_text(text)
    # It only parses, and with this path it reads nothing from /etc.
    env = {**bus.env, "SYSTEMD_UNIT_PATH": f"{tmp_path}:/lib/systemd/system"}
    result = subprocess.run(["systemd-analyze", "verify", "--man=no", *tmp_path.iterdir()],
                            capture_output=True, text=True, env=env)
    assert len(units) == 9
    assert result.returncode == 0 and "epdd-" not in result.stderr, result.stderr


@pytest.mark.parametrize("version, line", [("1.6.3", "--falling-edge gpiochip0 5"),
                                           ("2.2.1", "--edges=falling --chip gpiochip0 5")])
def test_each_press_of_the_button_takes_a_step(bus, simulate, tmp_path, version, line):
    daemon, photos = simulate("GDEY0213B74"), tmp_path / "photos"
    photos.mkdir()
    for number in (1, 2, 3):
        (photos / f"{number}.png").write_bytes(numbered_picture(number))
    (tmp_path / "gpiomon").write_text(f"""#!/bin/sh
        [ "$1" != --version ] || exec echo "gpiomon (libgpiod) v{version}"
        echo "$@" >>{tmp_path}/calls
        [ "$(wc -l <{tmp_path}/calls)" -le 2 ]""")
    (tmp_path / "gpiomon").chmod(0o755)
    result = subprocess.run(
        [EXAMPLES / "frame-button/epdd-button", "gpiochip0", "5", EPDCTL, "next", photos],
        env={**bus.env, "PATH": f"{tmp_path}:{os.environ['PATH']}", "STATE_DIRECTORY": tmp_path},
        timeout=PATIENCE)
    assert result.returncode == 1 and line in (tmp_path / "calls").read_text()
    assert daemon.glass().inks.count(BLACK) == 2


def test_the_shop_sign_shows_the_page_that_is_due(bus, simulate, tmp_path):
    daemon, script = simulate("GDEY0213B74"), EXAMPLES / "shop-sign/epdd-shop-sign"
    for moment, page in [("mon 8:59", "Closed"), ("mon 9:00", "Open\nuntil 18:00"),
                         ("wed 12:30", "Back at 13:30"), ("fri 18:00", "Closed"),
                         ("sat 13:59", "Open\nuntil 14:00"), ("sun 12:00", "Closed"),
                         ("sun 1:59", "Night counter\nRound the corner"), ("fri 1:00", "Closed"),
                         ("fri 22:00", "Night counter\nRound the corner"), ("sun 23:00", "Closed")]:
        run(bus, script, EXAMPLES / "shop-sign/shop-sign.conf", moment)
        assert daemon.glass() == preview(bus, "text", page), moment

    timetable = tmp_path / "hours.conf"
    (tmp_path / "a page.png").write_bytes(numbered_picture(5))
    timetable.write_text(f"sat-MON * {tmp_path}/a page.png \r\n* 08:00-24:00 -v", "utf-8-sig")
    run(bus, script, timetable, "tue 23:59")
    assert daemon.glass() == preview(bus, "text", "--", "-v")
    run(bus, script, timetable, "sun 0:00")
    with pytest.raises(subprocess.CalledProcessError):
        run(bus, script, timetable, "tue 7:59")
    timetable.write_text("* * Open\nMonday 9-18 Open\n")
    with pytest.raises(subprocess.CalledProcessError):
        run(bus, script, timetable)
    assert daemon.glass().inks.count(BLACK) == 5


def test_the_progress_bar_grows(bus, simulate):
    daemon = simulate("GDEY0213B74")
    inked = []
    for percent in ("0", "50", "100"):
        assert run(bus, EXAMPLES / "python/progress.py", "Copying", percent) == "shown\n"
        inked.append(daemon.glass().inks[90 * 250:].count(BLACK))
    assert inked[0] < inked[1] < inked[2]

    alone = daemon.glass()
    run(bus, EPDCTL, "text", "", "--background", "black")
    run(bus, EXAMPLES / "python/progress.py", "Copying", "100")
    assert daemon.glass() == alone
