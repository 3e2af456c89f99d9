# SPDX-License-Identifier: MIT
"""The daemon's timers, with its clocks moved from outside."""

import pytest

from harness import BLACK, WHITE, BusError, simulated_display, until

HOUR, DAY = 3600, 86400


@pytest.fixture
def start(start_daemon, warp, tmp_path):
    return lambda *panel, **keys: start_daemon(simulated_display(tmp_path, *panel, **keys),
                                               env=warp.env)


def refreshes(client):
    client.settle()
    known = client.properties()
    return known["FullRefreshes"], known["PartialRefreshes"]


def test_an_alert_expires_and_restores_what_was_beneath(bus, start, warp):
    daemon, client = start(), bus.client()
    client.wait(client.fill(BLACK, 30, 30))
    beneath = daemon.glass()
    client.wait(client.fill(WHITE, 20, 20, 5, 5, layer="alert", expire="10min"))
    warp.skip(500)
    client.wait(client.fill(WHITE, 20, 20, 5, 5, layer="alert", expire="10min"))
    warp.skip(500)
    assert refreshes(client) == (1, 1) and daemon.glass() != beneath
    warp.skip(100)
    assert refreshes(client) == (1, 2) and daemon.glass() == beneath
    assert client.get("Layers") == []


def test_the_daemon_settles_after_five_partial_refreshes(bus, start, warp):
    start(settle="1h")
    client = bus.client()
    for width in range(1, 6):
        client.wait(client.fill(BLACK, width, 1))
    warp.skip(2 * HOUR)
    assert refreshes(client) == (1, 4)
    client.wait(client.fill(BLACK, 6, 1))
    warp.skip(HOUR - 100)
    assert refreshes(client) == (1, 5)
    warp.skip(100)
    assert refreshes(client) == (2, 5)


def test_a_full_refresh_every_day_once_something_is_drawn(bus, start, warp):
    start()
    client = bus.client()
    warp.skip(3 * DAY)
    assert refreshes(client) == (0, 0)
    client.wait(client.fill(BLACK, 9, 9))
    warp.skip(DAY - 100)
    assert refreshes(client) == (1, 0)
    warp.skip(100)
    assert refreshes(client) == (2, 0)


def test_the_panel_sleeps_when_there_is_no_work(bus, start, warp):
    start(sleep_after="1h")
    client = bus.client()
    client.wait(client.clear())
    warp.skip(HOUR - 100)
    assert client.get("State") == "idle"
    warp.skip(100)
    until(lambda: client.get("State") == "asleep")


def test_the_rest_carries_on_across_a_restart(bus, start, warp):
    daemon, client = start("GDEW0154T8"), bus.client()
    client.wait(client.clear())
    daemon.stop()
    warp.move(100, 100)
    daemon.start()
    job = client.fill(BLACK, 9, 9)
    until(lambda: client.get("State") == "resting")
    known = client.properties()
    assert abs(known["NextRefresh"] - known["LastRefresh"] - 180e6) < 1e6
    warp.skip(80)
    assert client.wait(job)["mode"] == "partial"


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("step", [DAY, -DAY])
def test_a_step_of_the_wall_clock_moves_no_deadline(bus, start, warp, step, restart):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.fill(BLACK, 9, 9, layer="alert", expire="2h"))
    warp.move(0, step)
    if restart:
        daemon.stop()
        daemon.start()
    job = client.fill(BLACK, 1, 1, 50)
    warp.skip(HOUR - 100)
    until(lambda: client.get("State") == "resting")
    warp.skip(100)
    assert client.wait(job)["mode"] == "partial"
    warp.skip(HOUR - 100)
    assert len(client.get("Layers")) == 1
    warp.skip(200)
    assert refreshes(client) == (1, 2) and daemon.glass().inks.count(BLACK) == 1


@pytest.mark.parametrize("shut_by", ["merge=false", "Sleep", None])
def test_an_alert_that_expires_while_it_waits_is_never_shown(bus, start, warp, shut_by):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.fill(BLACK, 3, 3))
    job = client.fill(BLACK, 50, 50, layer="alert", expire="10min", mode="full",
                      merge=shut_by != "merge=false")
    if shut_by == "Sleep":
        client.call("Sleep")
    warp.skip(600)
    with pytest.raises(BusError, match='JobFailed.*"alert" expired.*never shown'):
        client.wait(job)
    warp.skip(HOUR)
    assert refreshes(client) == (1, 0) and daemon.glass().inks.count(BLACK) == 9


def test_an_expiry_does_not_cost_a_job_its_own_refresh(bus, start, warp):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.fill(BLACK, 3, 3, 99, layer="clock", expire="10min"))
    slides = {width: client.fill(BLACK, width, 1, merge=False) for width in (1, 2)}
    for width, job in slides.items():
        warp.skip(HOUR)
        assert client.wait(job)["outcome"] == "shown"
        assert daemon.glass().inks.count(BLACK) == width


def test_a_refused_job_does_not_split_a_batch(bus, start, warp):
    start(min_interval="1h")
    client = bus.client()
    client.wait(client.clear())
    for number in range(256):
        client.fill(BLACK, 1, 1, layer=f"n{number}")
    with pytest.raises(BusError, match="TooLarge"):
        client.fill(BLACK, 1, 1, layer="more", merge=False)
    client.fill(BLACK, 20, 20)
    warp.skip(HOUR)
    assert refreshes(client) == (1, 1)


def test_a_burst_is_spent_and_earned_back_across_restarts(bus, start, warp):
    daemon, client = start("GDEY042Z98"), bus.client()
    assert (client.get("Burst"), client.get("MinInterval")) == (5, 180e6)
    for width in range(1, 6):
        assert client.wait(client.fill(BLACK, width, 1))["outcome"] == "shown"
        if width == 3:
            daemon.stop()
            daemon.start()
    for width in (6, 7):
        job = client.fill(BLACK, width, 1)
        assert client.get("QueueLength") == 1
        until(lambda: client.get("State") == "resting")
        warp.skip(180)
        assert client.wait(job)["outcome"] == "shown"


def test_only_the_expired_job_fails_in_a_shared_refresh(bus, start, warp):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.clear())
    before = client.fill(BLACK, 1, 1, 100)
    alert = client.fill(BLACK, 9, 9, layer="alert", expire="2min")
    renewed = [client.fill(BLACK, 2, 1, 110, layer="kept", expire=time) for time in ("2min", "2h")]
    warp.skip(HOUR)
    with pytest.raises(BusError, match="JobFailed.*expired"):
        client.wait(alert)
    assert {client.wait(job)["outcome"] for job in [before, *renewed]} == {"shown"}
    assert daemon.glass().inks.count(BLACK) == 3


def test_what_hides_a_drawing_is_judged_when_its_turn_comes(bus, start, warp):
    start(min_interval="1h")
    client = bus.client()
    client.wait(client.fill(BLACK, 20, 20, 200, layer="brief", expire="10min"))
    covered = [client.fill(BLACK, 9, 9, 50, 60) for _ in range(100)]
    covered.append(client.fill(BLACK, 9, 9, 50, 70, layer="clock"))
    in_sight = [client.fill(BLACK, 9, 9), client.fill(BLACK, 9, 9, 200)]
    removed = client.fill(BLACK, 9, 9, 100, layer="note")
    client.remove("note")
    in_sight.append(client.fill(WHITE, 40, 40, 45, 55, layer="alert"))
    warp.skip(HOUR)
    assert all('layer "alert" hides this' in client.wait(job)["warning"] for job in covered)
    assert [client.wait(job)["warning"] for job in in_sight] == [""] * 3
    assert "removed" in client.wait(removed)["warning"]


def test_a_job_that_changes_nothing_does_not_wait_for_the_rest(bus, start):
    start(min_interval="1h", rotate=90, margin=3)
    client = bus.client()
    client.wait(client.fill(BLACK, 9, 9, 50, 200))
    assert client.wait(client.fill(BLACK, 9, 9, 50, 200, layer="same"))["outcome"] == "unchanged"
    undone = client.fill(BLACK, 1, 1, 115, 243, layer="note")
    assert client.get("QueueLength") == 1
    assert client.wait(client.remove("note"))["outcome"] == "unchanged"
    assert client.wait(undone)["outcome"] == "unchanged"


@pytest.mark.parametrize("interruption", [None, "stop", "kill", "reboot"])
def test_a_delayed_layer_appears_and_expires_with_no_client(bus, start, warp, interruption):
    daemon, client = start(), bus.client()
    client.wait(client.clear())
    result = client.wait(client.fill(BLACK, 4, 4, 2, 3, layer="stale", delay="1h", expire="30min"))
    assert (result["outcome"], result["mode"]) == ("scheduled", "none")
    (*place, appears, expires), = client.get("PendingLayers")
    assert place == ["stale", 0, 2, 3, 4, 4] and client.get("Layers") == []
    assert abs(expires - appears - 1800e6) < 1e6
    if interruption:
        daemon.kill() if interruption == "kill" else daemon.stop()
        if interruption == "reboot":
            warp.reboot(wall=60)
        daemon.start()
    warp.skip(HOUR - 200)
    client.settle()
    assert BLACK not in daemon.glass().inks
    warp.skip(200)
    until(lambda: daemon.glass().inks.count(BLACK) == 16)
    assert (len(client.get("Layers")), client.get("PendingLayers")) == (1, [])
    warp.skip(1800)
    until(lambda: BLACK not in daemon.glass().inks)


def test_a_delayed_layer_starts_again_when_redrawn_and_can_be_removed(bus, start, warp):
    daemon, client = start(), bus.client()

    def mark():
        client.wait(client.fill(BLACK, 4, 4, layer="stale", delay=HOUR, mode="full"))

    mark()
    client.wait(client.remove("stale"))
    for _ in range(3):
        mark()
        warp.skip(HOUR - 100)
    assert refreshes(client) == (0, 0)
    warp.skip(100)
    assert refreshes(client) == (1, 0) and daemon.glass().inks.count(BLACK) == 16
    mark()
    assert refreshes(client) == (1, 1) and BLACK not in daemon.glass().inks
    warp.skip(HOUR)
    assert refreshes(client) == (2, 1)
    mark()
    client.wait(client.remove("stale"))
    warp.skip(2 * HOUR)
    assert refreshes(client) == (2, 2) and BLACK not in daemon.glass().inks


def test_a_delayed_job_does_not_wait_for_the_rest(bus, start):
    start(min_interval="1h")
    client = bus.client()
    client.wait(client.clear())
    client.fill(BLACK, 9, 9)
    job = client.fill(BLACK, 4, 4, layer="stale", delay="1h", merge=False)
    assert client.wait(job)["outcome"] == "scheduled" and client.get("QueueLength") == 1


def test_a_delayed_layer_that_the_rest_would_swallow_fails(bus, start):
    start(min_interval="1h")
    client = bus.client()
    client.wait(client.clear())
    with pytest.raises(BusError, match="JobFailed.*while the panel rests"):
        client.wait(client.fill(BLACK, 4, 4, layer="note", delay="10min", expire="40min"))
    job = client.fill(BLACK, 4, 4, layer="note", delay="30min", expire="40min")
    assert client.wait(job)["outcome"] == "scheduled"


@pytest.mark.parametrize("rests, ink", [(True, BLACK), (False, BLACK), (False, WHITE)])
def test_a_delayed_layer_that_a_later_rest_swallows_is_logged(bus, start, warp, rests, ink):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.clear())
    client.wait(client.fill(ink, 4, 4, layer="note", delay="100min", expire="10min"))
    warp.skip(90 * 60)
    if rests:
        client.wait(client.fill(BLACK, 1, 1, 20, 20))
    for minutes in (15, 10):
        warp.skip(minutes * 60)
        client.settle()
    assert client.get("Layers") == client.get("PendingLayers") == []
    assert daemon.log().count('"note" expired before the panel could show it') == rests


@pytest.mark.parametrize("while_stopped", [False, True])
def test_setting_the_clock_after_a_boot_corrects_what_was_restored(bus, start, warp, while_stopped):
    daemon, client = start(min_interval="1h"), bus.client()
    client.wait(client.fill(BLACK, 9, 9, layer="old", expire="2h"))
    daemon.stop()
    warp.reboot()
    daemon.start()
    client.fill(BLACK, 2, 2, 50, layer="new", expire="2h")
    until(lambda: client.get("State") == "resting")
    if while_stopped:
        daemon.stop()
    warp.move(0, 3 * HOUR)
    if while_stopped:
        daemon.start()
    until(lambda: [layer[0] for layer in client.get("Layers")] == ["new"])
    until(lambda: daemon.glass().inks.count(BLACK) == 4)
