# SPDX-License-Identifier: MIT
"""Retained messages that a broker fetches late, and those that a lost scene needs again."""

import hashlib
import json
import shutil
import time

import pytest

from harness import simulated_display, until
from mqtt_harness import with_and_without_rest
from mqtt_slow_broker import SlowBroker

pytest_plugins = ["mqtt_fixtures"]

TEXT, QR, COMMAND = (f"epdd/shop/main/{leaf}" for leaf in ("text", "qr", "command"))
GROUP_TEXT = "epdd/group/all/text"
ALERT = {"method": "text", "text": "Fire drill", "layer": "alert", "region": "90x40"}


@pytest.fixture
def slow():
    broker = SlowBroker()
    yield broker
    broker.close()


def connect_slowly(bridge, meanwhile=lambda: None):
    bridge.launch()
    until(lambda: bridge.broker.fetches, "the subscription")
    # Long enough for a bridge that trusts a quiet round trip to think that it has everything.
    time.sleep(0.3)
    meanwhile()
    bridge.broker.release()
    return bridge.await_connection()


def test_a_late_retained_picture_is_not_drawn_again(new_bridge, slow, sign):
    slow.publish(QR, "old", "-r")
    bridge = connect_slowly(new_bridge(slow))
    assert bridge.outcomes() == ["shown"]
    assert bridge.send("text", "newer")["outcome"] == "shown"
    bridge.stop()
    assert connect_slowly(bridge).outcomes() == [] and sign.shows_text("newer")


@pytest.mark.parametrize("topic, flags", [(TEXT, ["-r"]), (TEXT, []), (GROUP_TEXT, ["-r"])])
def test_a_live_message_wins_over_a_late_retained_one(new_bridge, slow, sign, topic, flags):
    slow.publish(TEXT, "old", "-r")
    bridge = connect_slowly(new_bridge(slow), lambda: slow.publish(topic, "newer", *flags))
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("newer")

    bridge.send("text", "newest")
    bridge.stop()
    assert connect_slowly(bridge).outcomes() == [] and sign.shows_text("newest")


def test_late_retained_messages_are_put_in_order(new_bridge, slow, sign):
    slow.publish(TEXT, "own", "-r")
    slow.publish(GROUP_TEXT, "group", "-r")
    bridge = connect_slowly(new_bridge(slow))
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("own")


def lose_state(sign):
    sign.daemon.stop()
    shutil.rmtree(sign.daemon.state)
    sign.daemon.start()


def damage_state(sign):
    sign.daemon.stop()
    for path in sign.daemon.state.rglob("*"):
        if path.is_file():
            path.write_bytes(b"damaged")
    sign.daemon.start()


def change_panel(sign):
    sign.daemon.reload(sign.daemon.config.read_text().replace("GDEQ0213B74", "epd4in2_V2"))


@with_and_without_rest
@pytest.mark.parametrize("loss", [lose_state, damage_state, change_panel])
def test_a_lost_scene_is_drawn_again_in_its_order(bridge, broker, sign, loss):
    """The group's text came last, though a new box would prefer its own code."""
    for topic, payload in [(QR, "old"), (GROUP_TEXT, "Menu"), (COMMAND, {"method": "refresh"})]:
        broker.publish(topic, payload, "-r")
        assert bridge.result()["outcome"] == "shown"
    loss(sign)
    assert [bridge.result()["outcome"] for _ in range(2)] == ["superseded", "shown"]
    assert sign.shows_text("Menu")

    bridge.stop()
    assert bridge.start().outcomes() == []


def test_a_scene_lost_while_the_bridge_was_off(bridge, broker, sign):
    """What is restored goes under the backlog, and an alert keeps only the time it has left."""
    now = time.time()
    bridge.send("qr", "old", "-r")
    bridge.send("command", {**ALERT, "expire": "1h", "time": now - 3000}, "-r")
    broker.publish("epdd/shop/command", {**ALERT, "layer": "undated", "expire": "1h"}, "-r")
    bridge.result()
    bridge.stop()
    lose_state(sign)
    broker.publish(TEXT, "newer", "-r")
    assert sorted(bridge.start().outcomes()) == ["expired", "shown", "shown", "superseded"]
    assert sign.layers() == {"alert": pytest.approx(now + 600, abs=60)}
    sign.main.wait(sign.main.remove("alert"))
    assert sign.shows_text("newer")


def test_only_the_display_that_lost_its_scene_is_drawn_again(bridge, broker, sign, tmp_path):
    bridge.send("qr", "old", "-r")
    bridge.send("text", "newer")
    broker.publish("epdd/shop/spare/text", "Spare", "-r")
    bridge.result("spare")
    glass = sign.daemon.glass()
    sign.daemon.reload(simulated_display(tmp_path)
                       + simulated_display(tmp_path, "epd4in2_V2", "spare"))
    assert bridge.result("spare")["outcome"] == "shown"
    assert bridge.outcomes() == [] and sign.daemon.glass() == glass


def digest(payload):
    return hashlib.sha256(payload.encode()).hexdigest()[:16]


@pytest.mark.parametrize("scene_is_kept", [True, False])
def test_the_first_release_s_ledger_and_spool_open_whole(new_bridge, broker, sign, scene_is_kept):
    broker.publish(QR, "seen", "-r")
    if scene_is_kept:
        sign.main.wait(sign.main.show_text("Drawn on the box"))
    bridge = new_bridge(broker)
    bridge.state.mkdir(parents=True)
    (bridge.state / "ledger.json").write_text(json.dumps({
        "version": 1, "boot": "0" * 32, "scope": "0" * 16, "contact": 5, "amnesia": False,
        "retained": {QR: [digest("seen"), digest("earlier")]}, "deliveries": [],
        "accepted": {"spare": 1700000000}}))
    payload = json.dumps(ALERT)
    (bridge.state / "00000000000000000512.message").write_text(json.dumps({
        "version": 1, "topic": COMMAND, "digest": digest(payload), "retained": False,
        "boot": "0" * 32, "deadline": 0}) + "\n" + payload)

    assert bridge.start().outcomes() == ["shown"] * (1 if scene_is_kept else 2)
    bridge.await_status("spare", last_message=1700000000)
    assert list(sign.layers()) == ["alert"] and not list(bridge.state.glob("*.damaged"))
    sign.main.wait(sign.main.remove("alert"))
    assert sign.shows_text("Drawn on the box") if scene_is_kept else sign.shows("show_qr", "seen")
    ledger = json.loads((bridge.state / "ledger.json").read_text())
    assert ledger["retained"] == {QR: [digest("seen"), digest("earlier")]}
