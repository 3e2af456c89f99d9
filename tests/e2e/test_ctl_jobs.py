# SPDX-License-Identifier: MIT
"""Waiting for jobs, and what epdctl reports of them and of the displays."""

import json
import signal
import time

import pytest

from ctl_support import (NO_DAEMON, PANEL_FAULT, QUEUE_FULL, STILL_WAITING, Terminal, fail,
                         succeed)
from fakes import board_fixture  # noqa: F401
from harness import BLACK, BusError, simulated_display, until


def job(bus, *arguments):
    return json.loads(succeed(bus, *arguments, "--json"))


def test_results_name_the_refresh(bus, simulate):
    simulate("GDEY0213B74", sleep_after="1h")
    first = job(bus, "text", "One")
    assert list(first) == ["job", "outcome", "mode", "reason", "milliseconds", "warning"]
    assert (first["outcome"], first["mode"]) == ("shown", "full")
    assert job(bus, "text", "One")["outcome"] == "unchanged"
    assert job(bus, "text", "Two", "--mode", "full", "--mode", "fast")["mode"] == "fast"
    assert job(bus, "refresh")["mode"] == "full"
    assert "by a partial refresh: " in succeed(bus, "refresh", "--mode=partial", "-v")
    succeed(bus, "sleep")
    until(lambda: bus.client().get("State") == "asleep")


def test_a_mode_that_was_not_used_is_mentioned(bus, simulate):
    simulate("GDEW0583T7", min_interval=0)
    assert "used a full refresh, not partial" in fail(bus, 0, "text", "1", "--mode", "partial")
    assert fail(bus, 0, "text", "2", "--mode", "full") == ""


def test_no_wait_returns_before_the_glass_changes(board, start_daemon, bus):
    panel = board.add_panel("GDEY0213B74")
    start_daemon(panel.config(), env=board.env)
    panel.hold()

    number = int(succeed(bus, "text", "Later", "--no-wait"))
    panel.await_held()
    assert f"epdctl wait {number}" in fail(bus, STILL_WAITING, "wait", number, "--timeout=0.1s")
    with Terminal(bus, "wait", number) as terminal:
        terminal.expect(r"Waiting \(\d+ s\): refreshing")
        panel.release()
        assert terminal.finish() == 0
        assert terminal.text() == ""
    assert BLACK in panel.glass().inks
    assert job(bus, "wait", number)["outcome"] == "shown"


@pytest.mark.parametrize("flags, refreshes", [([], 1), (["--no-merge"], 2), (["--merge", "no"], 2)])
def test_merge_reaches_the_daemon(board, start_daemon, bus, flags, refreshes):
    panel = board.add_panel("GDEY0213B74")
    start_daemon(panel.config(), env=board.env)
    panel.hold()
    succeed(bus, "refresh", "--no-wait")
    panel.await_held()

    jobs = [job(bus, "text", word, "--no-wait", *flags)["job"] for word in "AB"]
    panel.release()
    succeed(bus, "wait", jobs[-1])
    assert panel.status().refreshes == 1 + refreshes


@pytest.fixture
def resting(bus, simulate):
    daemon = simulate(min_interval="30min")
    succeed(bus, "text", "First")
    return daemon


def test_a_rest_is_explained_on_a_terminal_only(bus, resting):
    with Terminal(bus, "text", "Second") as terminal:
        terminal.expect(r"Waiting \(\d+ s\): the panel is resting, next refresh in 2\d min")
        assert terminal.text().count("burst = 1, min-interval = 30 min") == 1
    assert "Waiting" not in fail(bus, STILL_WAITING, "text", "Third", "--timeout", "1.2s")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_daemon_that_goes_away_ends_the_wait(bus, resting, ending):
    with Terminal(bus, "text", "Second") as terminal:
        terminal.expect("Waiting")
        resting.end(ending)
        assert terminal.finish() == NO_DAEMON
        assert terminal.text().splitlines()[1].startswith("epdctl: ")


def test_a_full_queue_has_its_own_status(bus, resting):
    client = bus.client()
    with pytest.raises(BusError, match="QueueFull"):
        for _ in range(10_000):
            client.refresh(merge=False)
    fail(bus, QUEUE_FULL, "refresh", "--no-merge", "--no-wait")


def test_a_missing_device_is_a_panel_fault(board, start_daemon, bus):
    panel = board.add_panel()
    panel.spi.vanish()
    start_daemon(panel.config(), env=board.env)

    assert "dtparam=spi=on" in fail(bus, PANEL_FAULT, "text", "hi")
    status = bus.epdctl("status")
    assert status.returncode == PANEL_FAULT and "dtparam=spi=on" in status.stdout


def test_status_of_several_displays(bus, start_daemon, tmp_path):
    start_daemon(simulated_display(tmp_path, "GDEY0213B74", "shop-door", sleep_after="1h") +
                 simulated_display(tmp_path, "GDEY0213Z98", "2nd.floor"))
    succeed(bus, "text", "hi", "--layer=note", "--region=40x30+5+6", "--z", "-3", "--expire=1h")

    other, door = json.loads(succeed(bus, "status", "--json"))
    assert other["name"] == "2nd.floor" and other["last_refresh"] is None
    assert other["inks"] == ["black", "white", "red"]
    assert json.loads(succeed(bus, "status", "--json", "-d", "2nd.floor")) == [other]
    assert door == {
        "name": "shop-door", "panel": "GDEY0213B74", "simulated": True, "width": 250, "height": 122,
        "inks": ["black", "white"], "modes": ["full", "fast", "partial"], "state": "idle",
        "fault": "", "warning": "", "queue_length": 0, "since_full": 0,
        "last_refresh": pytest.approx(time.time(), abs=120), "next_refresh": None,
        "full_refreshes": 1, "fast_refreshes": 0, "partial_refreshes": 0, "failed_refreshes": 0,
        "pending_layers": [], "burst": bus.client().get("Burst"), "min_interval": 0,
        "layers": [{"name": "note", "z": -3, "x": 5, "y": 6, "width": 40, "height": 30,
                    "expires": pytest.approx(time.time() + 3600, abs=120)}]}
    text = succeed(bus, "status")
    assert "shop-door: GDEY0213B74, 250x122, simulated" in text
    assert "note at 40x30+5+6, z -3, expires in " in text

    succeed(bus, "text", "hi", "--display", "2nd.floor")
    assert json.loads(succeed(bus, "status", "--json"))[0]["full_refreshes"] == 1


def test_empty_text_from_a_pipe_is_drawn_with_a_warning(bus, simulate):
    daemon = simulate("GDEY0213B74")
    assert job(bus, "text", "Before")["warning"] == ""
    result = bus.epdctl("text", "--json", input=" \r\n")
    warning = json.loads(result.stdout)["warning"]
    assert "is empty" in warning and result.stderr == f"epdctl: warning: {warning}\n"
    assert BLACK not in daemon.glass().inks
    assert job(bus, "text", "--no-wait")["warning"] == warning
    assert warning in fail(bus, 0, "text", "--panel", "GDEY0213B74")
    assert fail(bus, 0, "text", "") == ""


def test_the_daemons_warning_is_joined_with_ours(bus, simulate):
    simulate("GDEY0213B74")
    succeed(bus, "text", "Under")
    succeed(bus, "text", "Over", "--layer", "cover")
    result = bus.epdctl("text", "--json", input="")
    ours, daemons = (line.removeprefix("epdctl: warning: ") for line in result.stderr.splitlines())
    assert "is empty" in ours and '"cover"' in daemons
    assert json.loads(result.stdout)["warning"] == f"{ours}. {daemons}"


def test_a_layer_that_expires_during_the_rest_is_a_failure(bus, resting):
    assert "expired" in fail(bus, PANEL_FAULT, "text", "Fire", "--layer=alert", "--expire=0.2s")


def test_a_delayed_layer_is_saved_at_once_and_listed(bus, resting):
    before = resting.glass()
    assert job(bus, "text", "Late", "--layer=note", "--region=50%x20-0-0", "--delay=1h",
               "--expire=1h")["outcome"] == "scheduled"
    display, = job(bus, "status")
    assert display["layers"] == [] and display["pending_layers"] == [
        {"name": "note", "z": 0, "x": 125, "y": 102, "width": 125, "height": 20,
         "appears": pytest.approx(time.time() + 3600, abs=120),
         "expires": pytest.approx(time.time() + 7200, abs=120)}]
    text = succeed(bus, "status")
    assert "Delayed     note at 125x20+125+102, z 0, appears in " in text
    assert "Rest        burst = 1, min-interval = 30 min" in text
    assert succeed(bus, "--complete", "remove", "") == "note\n"
    assert resting.glass() == before


def test_status_shows_a_first_failure_while_the_panel_rests(board, start_daemon, bus):
    panel = board.add_panel()
    start_daemon(panel.config(min_interval="30min"), env=board.env)
    panel.break_busy("stuck")
    succeed(bus, "text", "hi", "--no-wait")
    until(lambda: "BUSY" in bus.epdctl("status").stdout, "the cause")
    assert "has a fault" in fail(bus, PANEL_FAULT, "status")
