# SPDX-License-Identifier: MIT
"""Faults on glass that rests as well as on glass that does not, and the watchdog."""

import time

import pytest

from fakes import board_fixture  # noqa: F401
from harness import BLACK, BusError, until

RESTS = {"no-rest": {"min_interval": 0}, "rest": {"min_interval": 180},
         "burst": {"min_interval": 180, "burst": 5}}
FAULTS = {
    "busy-silent": (lambda p: p.break_busy("silent"), lambda p: p.break_busy(None), "BUSY"),
    "spi-error": (lambda p: p.spi.fail(1000), lambda p: p.spi.fail(0), "Input/output error"),
    "spi-gone": (lambda p: p.spi.vanish(), lambda p: p.spi.appear(), "/dev/spidev0.0"),
}


@pytest.fixture
def start(board, start_daemon, bus, warp):
    """A display that has shown a picture and has had its rest."""
    def start(env={}, **keys):
        panel = board.add_panel("GDEW0154T8")
        config = panel.config(**{"busy_timeout": "300ms", "sleep_after": "never", **keys})
        daemon, client = start_daemon(config, env={**warp.env_with(board), **env}), bus.client()
        client.wait(client.clear())
        warp.skip(200)
        return panel, daemon, client
    return start


@pytest.mark.parametrize("rest", RESTS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_shows_at_once_fails_the_job_and_heals(start, warp, fault, rest):
    cause, mend, words = FAULTS[fault]
    panel, daemon, client = start(**RESTS[rest])
    cause(panel)
    job = client.fill(BLACK, 9, 9)
    until(lambda: words in client.get("Fault"))
    assert client.get("State") == "fault" and words in daemon.log()
    until(lambda: client.get("QueueLength") == 0 or client.get("NextRefresh") and warp.skip(60))
    with pytest.raises(BusError, match="JobFailed"):
        client.wait(job)
    mend(panel)
    until(lambda: client.get("Fault") == "" or client.get("NextRefresh") and warp.skip(60))
    assert panel.glass().inks.count(BLACK) == 81
    assert "works again" in daemon.log()


def test_a_try_that_never_drove_the_glass_starts_no_rest(start):
    panel, daemon, client = start(min_interval=180)
    panel.spi.fail(1)
    assert client.wait(client.fill(BLACK, 9, 9))["outcome"] == "shown"
    assert client.get("FailedRefreshes") == 1 and "Input/output error" in daemon.log()


def test_a_try_that_drove_the_glass_is_followed_by_its_rest(start, warp):
    panel, _, client = start(min_interval=180)
    panel.hold(1)
    job = client.fill(BLACK, 9, 9)
    until(lambda: "BUSY" in client.get("Fault"))
    assert client.get("NextRefresh") / 1e6 - time.time() - warp.wall > 100
    assert panel.status().started == 2
    warp.skip(180)
    assert client.wait(job)["mode"] == "full"


def test_the_watchdog_is_fed_until_a_worker_hangs(start):
    panel, daemon, client = start(env={"WATCHDOG_USEC": "100000"}, min_interval=0)

    def pings():
        return daemon.read_notices().count("WATCHDOG=1")

    before = pings()
    until(lambda: pings() >= before + 5, "pings to keep coming")
    panel.spi.hang()
    client.fill(BLACK, 9, 9)
    until(lambda: panel.status().hung)
    before = pings()
    until(lambda: pings() > before, "a ping while the call is still within its time")
    until(lambda: "has hung" in daemon.log())
    before = pings()
    until(lambda: daemon.log().count("has hung") >= 5)
    assert pings() == before and client.get("State") == "refreshing"
    panel.spi.hang(False)
    until(lambda: pings() > before, "pings to come back")
