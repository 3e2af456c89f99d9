# SPDX-License-Identifier: MIT
"""A display in a long rest holds up no other, and each of its messages gets a true result."""

import json

import pytest

from harness import until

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


def test_an_alert_that_expires_during_the_rest_has_failed(resting):
    result = resting.send("command", {**ALERT, "expire": "2s"})
    assert result["outcome"] == "failed" and "expired" in result["error"]


def test_a_delayed_layer_is_reported_during_the_rest(resting, broker, sign):
    fill_queue(broker, sign, 70)
    assert resting.send("command", {**ALERT, "delay": "1h"})["outcome"] == "scheduled"
