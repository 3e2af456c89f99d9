# SPDX-License-Identifier: MIT
"""The daemon as a service: its command line, reloads, stops and rivals."""

import signal
import subprocess

import pytest
from PIL import Image

from fakes import board_fixture  # noqa: F401
from harness import (BLACK, EPDD, PATIENCE, WHITE, Bus, BusError, Daemon, simulated_display,
                     until)


def run_epdd(bus, *arguments):
    return subprocess.run([EPDD, *map(str, arguments)], env=bus.env, capture_output=True,
                          text=True, timeout=PATIENCE)


def test_simulate_needs_no_config(bus, tmp_path):
    def width():
        try:
            return client.get("Width")
        except BusError:
            return None

    client = bus.client()
    env = {**bus.env, "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"}
    with open(tmp_path / "log", "w") as log, subprocess.Popen(
            [EPDD, "--user", "--debug", "--simulate", "gdey029t94"], env=env,
            stderr=log) as process:
        try:
            assert until(width) == 296
            assert client.wait(client.fill(BLACK, 3, 3))["outcome"] == "shown"
        finally:
            process.terminate()
    assert process.returncode == 0
    assert "main: full refresh: " in (tmp_path / "log").read_text()


def test_check_reads_the_config_and_opens_nothing(bus, tmp_path):
    config = tmp_path / "epdd.conf"
    config.write_text("[display door]\npanel = GDEQ0213B74\nrotate = 90\nspi = /absent\n")
    result = run_epdd(bus, "--check", "--config", config)
    assert (result.returncode, result.stdout) == (0, "door: GDEQ0213B74, 122x250, /absent\n")
    config.write_text("[display door]\npanel = GDEQ0213B74\nrotat = 90\n")
    result = run_epdd(bus, "--check", "--config", config)
    assert result.returncode == 78
    assert f'{config}:3: unknown key "rotat"; did you mean "rotate"?' in result.stderr


@pytest.mark.parametrize("arguments, status, words", [
    (["--config", "/absent/epdd.conf"], 78, "epdctl setup"),
    (["--simulate", "GDEY0579T39"], 2, "GDEY0579T93"),
    (["--simulate", "GDEY0579T93", "--config", "x"], 2, "give one of them"),
    (["--nonsense"], 2, "--help"),
    (["epdd.conf"], 2, "--config"),
])
def test_bad_arguments(bus, arguments, status, words):
    result = run_epdd(bus, *arguments)
    assert result.returncode == status and words in result.stderr


def test_a_second_daemon_disturbs_nothing(bus, simulate):
    daemon, client = simulate(), bus.client()
    client.wait(client.clear())
    other_bus = Bus()
    try:
        for where, words in [(bus, "bus name"), (other_bus, "state folder")]:
            second = run_epdd(where, "--config", daemon.config, "--state-dir", daemon.state)
            assert second.returncode == 1
            assert "another epdd is already running" in second.stderr and words in second.stderr
    finally:
        other_bus.close()
    assert not (daemon.state / "main.clean").exists()
    assert client.wait(client.fill(BLACK, 3, 3))["mode"] == "partial"


def test_sigterm_lets_the_refresh_finish_and_puts_the_panel_to_sleep(board, bus, start_daemon):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(sleep_after="never"), env=board.env), bus.client()
    panel.hold()
    waiting = client.send("Wait", "t", client.fill(BLACK, 3, 3))
    panel.await_held()
    daemon.process.send_signal(signal.SIGTERM)
    daemon.await_notice("STOPPING=1")
    with pytest.raises(BusError, match="Stopping"):
        client.clear()
    panel.release()
    assert client.reply(waiting)["outcome"][1] == "shown"
    daemon.stop()
    status = panel.status()
    assert (status.asleep, status.high_voltage, status.reports) == (1, 0, 0)
    assert panel.glass().inks.count(BLACK) == 9


def test_losing_the_bus_is_a_clean_stop_that_asks_for_a_restart(tmp_path):
    bus = Bus()
    daemon = Daemon(bus, tmp_path, simulated_display(tmp_path)).start()
    client = bus.client()
    client.wait(client.clear())
    bus.close()
    daemon.process.wait(PATIENCE)
    assert daemon.end(signal.SIGTERM) == 1 and "the bus went away" in daemon.log()
    assert (daemon.state / "main.clean").exists()


def test_a_bad_reload_keeps_the_old_config(bus, simulate, tmp_path):
    daemon, client = simulate(full_after=1), bus.client()
    client.wait(client.clear())
    daemon.reload(simulated_display(tmp_path, full_after=9, rotate=45))
    assert "epdd.conf:6: rotate" in daemon.log() and "keeping the old config" in daemon.log()
    assert [client.wait(client.fill(BLACK, w, 1))["mode"] for w in (1, 2)] == ["partial", "full"]


def test_a_reload_turns_the_picture_and_adds_and_drops_displays(bus, simulate, tmp_path):
    daemon, client = simulate(on_stop="clear"), bus.client("main")
    client.wait(client.fill(BLACK, 5, 5))
    upright = daemon.glass().inks
    side = simulated_display(tmp_path, "GDEY0579T93", "side")
    daemon.reload(side + simulated_display(tmp_path, rotate=180))
    until(lambda: daemon.glass().inks == upright[::-1])
    assert (client.get("FullRefreshes"), bus.client("auto").get("Name")) == (1, "side")
    daemon.reload(side)
    with pytest.raises(BusError, match="UnknownObject"):
        client.clear()


@pytest.mark.parametrize("change, size",
                         [({"rotate": 90}, (122, 250)), ({"margin": 9}, (232, 104))])
def test_a_scene_that_does_not_fit_is_kept_whole(bus, simulate, tmp_path, change, size):
    daemon, client = simulate(), bus.client()
    client.fill(BLACK, 250, 2)
    client.fill(BLACK, 20, 20, 230, 102, layer="corner")
    client.wait(client.fill(BLACK, 200, 3, 40, 50, layer="across"))
    whole, scene = client.snapshot(), client.get("SceneId")
    daemon.reload(simulated_display(tmp_path, **change))
    client.settle()
    fitting = Image.new("L", size, WHITE)
    fitting.paste(Image.frombytes("L", whole[:2], whole.inks))
    assert client.snapshot() == (*size, fitting.tobytes())
    assert daemon.glass().inks.count(BLACK) == fitting.tobytes().count(BLACK)
    client.wait(client.fill(BLACK, 1, 1, size[0] - 1, size[1] - 9, layer="note"))
    client.wait(client.remove("note"))
    daemon.stop()
    daemon.config.write_text(simulated_display(tmp_path))
    daemon.start()
    client.settle()
    assert (daemon.glass(), client.get("SceneId")) == (whole, scene)


def test_a_stop_during_a_reload_still_obeys_on_stop(board, bus, start_daemon):
    panel = board.add_panel()
    daemon = start_daemon(panel.config(on_stop="clear"), env=board.env)
    panel.hold()
    bus.client().fill(BLACK, 30, 30)
    panel.await_held()
    daemon.config.write_text(panel.config(on_stop="clear", rotate=180))
    for number, notice in [(signal.SIGHUP, "RELOADING"), (signal.SIGTERM, "STOPPING")]:
        daemon.process.send_signal(number)
        daemon.await_notice(notice)
    panel.release()
    daemon.stop()
    assert len(panel.history()) == 2 and BLACK not in panel.glass().inks
