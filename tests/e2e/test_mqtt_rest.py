# SPDX-License-Identifier: MIT
"""A display in a long rest holds up no other, and each of its messages gets a true result."""

import contextlib
import json
import signal

import pytest

from harness import BLACK, WHITE, until

pytest_plugins = ["mqtt_fixtures"]
pytestmark = pytest.mark.parametrize("main_keys", [{"min_interval": "1h"}], ids=["resting"])

COMMAND = "epdd/shop/main/command"
ALERT = {"method": "text", "text": "Fire drill", "layer": "alert"}


@pytest.fixture
def resting(bridge):
    assert bridge.send("text", "Base")["outcome"] == "shown"
    return bridge


def fill_queue(broker, sign, count):
    broker.publish(COMMAND, [json.dumps({"method": "pixels", "width": 1, "height": 1, "id": x,
                                         "data": "AA==", "region": f"1x1+{x}+0"})
                             for x in range(count)])
    until(lambda: sign.main.get("QueueLength") == count, "epdd to accept them all")


def end_rest(sign):
    sign.daemon.reload(sign.daemon.config.read_text().replace("= 1h", "= 0"))


def test_a_resting_display_stalls_no_other(resting, broker, sign):
    fill_queue(broker, sign, 200)
    broker.publish("epdd/shop/spare/text", "Not stalled")
    assert resting.result("spare")["outcome"] == "shown"
    end_rest(sign)
    assert sorted(resting.result()["id"] for _ in range(200)) == list(range(200))
    until(lambda: sign.daemon.glass().inks.startswith(bytes(200)), "every pixel")


def test_jobs_that_outlast_the_daemon_are_never_reported_as_shown(resting, broker, sign):
    """Some have no call of Wait yet, and the next daemon gives their numbers to other jobs."""
    fill_queue(broker, sign, 100)
    until(lambda: not list(resting.state.glob("*.message")), "epdd to have saved them")
    sign.daemon.stop()
    results = [resting.result() for _ in range(100)]
    assert [result["id"] for result in results] == list(range(100))
    assert all(result["outcome"] == "failed" and "epdd stopped" in result["error"]
               for result in results)


@contextlib.contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def restart_without_rest(daemon, end):
    end()
    daemon.config.write_text(daemon.config.read_text().replace("= 1h", "= 0"))
    daemon.start()


def test_a_new_message_does_not_overtake_those_that_are_sent_again(resting, broker, sign):
    """The bridge is behind, and sends to the next daemon before it learns that the last is gone."""
    fill_queue(broker, sign, 1)
    with frozen(resting.process):
        # Their signals come before the news of the stop.
        for width in range(1, 11):
            sign.spare.wait(sign.spare.fill(BLACK, width, 1))
        restart_without_rest(sign.daemon, sign.daemon.stop)
        broker.publish(COMMAND, {"method": "pixels", "width": 2, "height": 1, "data": "AQA=",
                                 "region": "2x1+0+0", "id": 1})
    assert [resting.result()["id"] for _ in range(2)] == [0, 1]
    until(lambda: sign.daemon.glass().inks.startswith(bytes([WHITE, BLACK])), "the newer pixels")


def test_the_next_daemon_is_not_asked_about_a_job_of_the_last(resting, broker, sign):
    with frozen(sign.daemon.process):
        broker.publish("epdd/shop/main/text", "Accepted")
        until(lambda: list(resting.state.glob("*.message")), "the bridge to have it")
        broker.settle()
        resting.process.send_signal(signal.SIGSTOP)
    with frozen(resting.process):
        sign.main.get("QueueLength")
        for width in range(1, 11):
            sign.spare.wait(sign.spare.fill(BLACK, width, 1))
        restart_without_rest(sign.daemon, sign.daemon.kill)
    assert resting.result()["outcome"] != "failed" and sign.shows_text("Accepted")


def test_an_alert_that_expires_during_the_rest_has_failed(resting):
    result = resting.send("command", {**ALERT, "expire": "2s"})
    assert result["outcome"] == "failed" and "expired" in result["error"]


def test_a_delayed_layer_is_reported_during_the_rest(resting, broker, sign):
    fill_queue(broker, sign, 70)
    assert resting.send("command", {**ALERT, "delay": "1h"})["outcome"] == "scheduled"
