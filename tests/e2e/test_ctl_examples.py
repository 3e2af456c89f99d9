# SPDX-License-Identifier: MIT
"""The examples run, and the pictures in docs/images are what they draw."""

import os
import subprocess

import pytest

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


def test_the_clocks_units_are_valid(bus, tmp_path):
    for unit in EXAMPLES.glob("clock/epdd-clock.*"):
        (tmp_path / unit.name).write_text(
            unit.read_text().replace("/usr/local/bin", str(EXAMPLES / "clock")))
    # It only parses, and with this path it reads nothing from /etc.
    env = {**bus.env, "SYSTEMD_UNIT_PATH": f"{tmp_path}:/lib/systemd/system"}
    result = subprocess.run(["systemd-analyze", "verify", "--man=no", *tmp_path.iterdir()],
                            capture_output=True, text=True, env=env)
    assert result.returncode == 0 and "epdd-clock" not in result.stderr, result.stderr


def test_the_progress_bar_grows(bus, simulate):
    daemon = simulate("GDEY0213B74")
    inked = []
    for percent in ("0", "50", "100"):
        assert run(bus, EXAMPLES / "python/progress.py", "Copying", percent) == "shown\n"
        inked.append(daemon.glass().inks[90 * 250:].count(BLACK))
    assert inked[0] < inked[1] < inked[2]
