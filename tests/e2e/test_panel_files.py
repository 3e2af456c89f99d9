# SPDX-License-Identifier: MIT
"""An owner's panel files, through the real daemon."""
import pytest

from harness import BLACK, simulated_display

OVERRIDE = "format = 1\ninclude = GDEY042T81.panel\n"


@pytest.fixture
def own(tmp_path):
    folder = tmp_path / "panels"
    folder.mkdir()
    return folder


def test_a_reload_takes_up_an_override_and_survives_a_harmful_one(bus, start_daemon, tmp_path, own):
    config = simulated_display(tmp_path, "epd4in2_V2")
    daemon, client = start_daemon(config, env={"EPDD_PANELS": str(own)}), bus.client()
    client.wait(client.fill(BLACK, 8, 8))
    assert "fast" in client.get("Modes")

    (own / "GDEY042T81.panel").write_text(OVERRIDE + "fast-time = none\n")
    daemon.reload(config)
    assert "fast" not in client.get("Modes")

    (own / "GDEY042T81.panel").write_text(OVERRIDE + "[init]\n30\n")
    daemon.reload(config)
    assert "GDEY042T81.panel:4: command 30 could change" in daemon.log()
    assert client.wait(client.fill(BLACK, 8, 8, 100))["outcome"] == "shown"
    assert daemon.glass().inks.count(BLACK) == 128


def test_a_panel_given_by_path_keeps_its_scene_over_a_restart(bus, simulate, own):
    (own / "mine.panel").write_text(OVERRIDE)
    daemon, client = simulate(own / "mine.panel"), bus.client()
    client.wait(client.fill(BLACK, 8, 8))
    daemon.stop()
    daemon.start()
    assert client.get("Panel") == "mine"
    assert client.wait(client.fill(BLACK, 8, 8, 100))["mode"] == "partial"
    assert daemon.glass().inks.count(BLACK) == 128
