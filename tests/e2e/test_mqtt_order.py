# SPDX-License-Identifier: MIT
"""A box comes back to the newest content, and no restart brings back the past."""

import base64
import json
import random
import signal
import subprocess
import time

import pytest

from harness import BLACK, PATIENCE, WHITE, simulated_display, until
from mqtt_harness import with_and_without_rest

pytest_plugins = ["mqtt_fixtures"]

TEXT, QR, COMMAND = (f"epdd/shop/main/{leaf}" for leaf in ("text", "qr", "command"))
GROUP_TEXT = "epdd/group/all/text"
ALERT = {"method": "text", "text": "Fire drill", "layer": "alert"}


def restart_bridge(bridge, sign):
    bridge.stop()
    bridge.start()


def kill_bridge(bridge, sign):
    bridge.stop(signal.SIGKILL)
    bridge.start()


def restart_broker(bridge, sign):
    bridge.broker.stop()
    bridge.broker.start()
    bridge.await_connection()


def restart_daemon(bridge, sign):
    sign.daemon.stop()
    sign.daemon.start()


def forget_session(bridge):
    """A clean start under the box's client identifier discards its session."""
    bridge.broker.publish("unrelated", "x", "-i", "epdd-shop")


def lose_session(bridge, sign):
    bridge.stop()
    forget_session(bridge)
    bridge.start()


RESTARTS = [restart_bridge, kill_bridge, restart_broker, restart_daemon, lose_session]


@pytest.mark.parametrize("qos", [0, 1])
@with_and_without_rest
def test_no_restart_repaints_or_repeats(bridge, broker, sign, qos):
    for topic, payload in [(COMMAND, {"method": "clear"}), (QR, "old"), (TEXT, "older"),
                           ("epdd/group/all/command", {"method": "refresh"}), (GROUP_TEXT, "old")]:
        broker.publish(topic, payload, "-r", qos=qos)
        assert bridge.result()["outcome"] == "shown"
    bridge.send("text", "not retained", qos=qos)
    sign.main.wait(sign.main.show_text("drawn on the box"))
    refreshes = sign.refreshes()

    for restart in RESTARTS:
        restart(bridge, sign)
        assert bridge.outcomes() == [], restart.__name__
    assert sign.shows_text("drawn on the box") and sign.refreshes() == refreshes


@pytest.mark.parametrize("flags", [[], ["-r"]])
def test_a_backlog_costs_one_refresh(bridge, broker, sign, flags):
    bridge.stop()
    broker.publish(TEXT, [f"text {i}" for i in range(60)], *flags)
    broker.publish(QR, "code", *flags)
    broker.publish(GROUP_TEXT, "newest", *flags)
    bridge.start()
    assert bridge.outcomes() == ["superseded"] * 61 + ["shown"]
    assert sign.shows_text("newest") and sign.refreshes() == 1


@pytest.mark.parametrize("backlog, z", [
    ([{"z": 5}, {}, {}], 5),
    ([{"z": 5}, {"z": 2}], 2),
    ([{"method": "remove"}, {}], 0),
    ([{}, {}], 9),
])
def test_a_backlog_leaves_a_layer_at_the_z_it_would_have_had(bridge, broker, sign, backlog, z):
    bridge.send("command", {**ALERT, "z": 9})
    bridge.stop()
    for keys in backlog:
        base = {"layer": "alert"} if "method" in keys else {**ALERT, "text": "All clear"}
        broker.publish(COMMAND, {**base, **keys})
    bridge.start()
    assert bridge.outcomes() == ["superseded"] * (len(backlog) - 1) + ["shown"]
    assert [layer[:2] for layer in sign.main.get("Layers")] == [("alert", z)]


@pytest.mark.parametrize("backlog, stack", [
    ("a b a", "a b"),
    ("a b c b a", "a b c"),
    ("a b -a a", "b a"),
    ("a b a!", "a b"),
])
def test_a_backlog_stacks_layers_by_their_first_drawing(bridge, broker, sign, backlog, stack):
    """A minus removes the layer, and an exclamation mark makes epdd refuse the drawing."""
    bridge.stop()
    for step in backlog.split():
        keys = {"method": "remove"} if "-" in step else {"method": "text", "text": step}
        region = {"region": "999x999"} if "!" in step else {}
        broker.publish(COMMAND, {"layer": step.strip("-!"), **keys, **region})
    bridge.start()
    assert bridge.outcomes().count("superseded") + backlog.count("!") == (
        len(backlog.split()) - len(stack.split()))
    assert list(sign.layers()) == stack.split()


def test_retained_without_qos_comes_back_even_if_seen_before(bridge, broker, sign):
    for word in "Open", "Closed":
        bridge.send("text", word, "-r", qos=0)
    bridge.stop()
    broker.publish(TEXT, "Open", "-r", qos=0)
    bridge.start()
    assert bridge.outcomes() == ["shown"] and sign.shows_text("Open")


def test_a_broker_can_make_up_for_publishers_without_qos(start_broker, new_bridge, sign):
    broker = start_broker("allow_anonymous true\nupgrade_outgoing_qos true\n")
    bridge = new_bridge(broker).start()
    bridge.stop()
    broker.publish(QR, "old", "-r", qos=0)
    broker.publish(TEXT, "new", qos=0)
    bridge.start()
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("new")


def test_an_overflowed_queue_ends_on_the_retained_message(start_broker, new_bridge, sign):
    broker = start_broker("allow_anonymous true\nmax_queued_messages 150\n")
    bridge = new_bridge(broker).start()
    bridge.stop()
    broker.publish(TEXT, [f"text {i}" for i in range(200)], "-r")
    broker.publish(TEXT, "text 140", "-r")
    bridge.start()
    until(lambda: sign.refreshes() == 1 and sign.main.get("QueueLength") == 0)
    assert sign.shows_text("text 140")


def test_a_new_box_prefers_its_own_content_unless_times_say_otherwise(new_bridge, broker, sign):
    broker.publish(TEXT, "own", "-r")
    broker.publish(GROUP_TEXT, "group", "-r")
    bridge = new_bridge(broker).start()
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("own")

    bridge.stop()
    broker.publish(COMMAND, {"method": "text", "text": "first", "time": 1000}, "-r", qos=0)
    broker.publish(GROUP_TEXT, "second", "-r", "-D", "publish", "user-property", "time", "1001",
                   qos=0)
    bridge.start()
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("second")


@with_and_without_rest
def test_a_bad_message_does_not_displace_a_good_one(bridge, broker, sign):
    bridge.stop()
    broker.publish(TEXT, ["old", "good"])
    broker.publish(COMMAND, {"method": "text", "text": "x", "region": "40x40"})
    broker.publish("epdd/shop/main/image", "no picture")
    bridge.start()
    assert [bridge.result()["outcome"] for _ in range(2)] == ["failed", "superseded"]
    assert set(bridge.outcomes()) == {"shown"}
    sign.spare.show_text("good")
    assert sign.shows("show_text", "x", region="40x40")


def test_a_job_that_may_not_merge_keeps_its_place(bridge, broker, sign):
    bridge.stop()
    broker.publish(TEXT, "good")
    broker.publish(COMMAND, {"method": "text", "text": "x", "region": "40x40", "merge": False})
    broker.publish("epdd/shop/main/image", "no picture")
    bridge.start()
    assert sorted(bridge.outcomes()) == ["failed", "shown", "shown"]
    sign.spare.show_text("good")
    assert sign.shows("show_text", "x", region="40x40")


@with_and_without_rest
def test_a_broker_that_goes_back_in_time(bridge, broker, sign):
    """Its database is from when "old" was both retained and queued."""
    bridge.stop()
    broker.publish(TEXT, "old", "-r")
    broker.stop()
    database = broker.database.read_bytes()
    broker.start()
    bridge.start().result()
    broker.publish(TEXT, "new", "-r")
    assert bridge.outcomes() == ["shown"]

    broker.stop(signal.SIGKILL)
    broker.database.write_bytes(database)
    broker.start()
    bridge.await_connection()
    assert bridge.outcomes() == [] and sign.shows_text("new")


@with_and_without_rest
def test_a_broker_that_loses_everything_is_told_again(bridge, broker, sign):
    bridge.send("text", "Hello", "-r")
    broker.stop(signal.SIGKILL)
    broker.heard.clear()
    broker.start()
    bridge.await_status(problem=False)
    until(lambda: broker.last("epdd/shop/status") == b"online")
    assert broker.last("epdd/shop/main/glass") and sign.refreshes() == 1


@pytest.mark.parametrize("restart", [restart_bridge, kill_bridge])
@with_and_without_rest
def test_messages_wait_for_the_daemon(bridge, broker, sign, restart):
    sign.daemon.stop()
    broker.publish(TEXT, ["first", "second"], qos=0)
    until(lambda: len(list(bridge.state.glob("*.message"))) == 2)
    restart(bridge, sign)
    sign.daemon.start()
    assert bridge.outcomes() == ["superseded", "shown"] and sign.shows_text("second")
    assert not list(bridge.state.glob("*.message"))


@with_and_without_rest
def test_messages_wait_for_a_display_that_is_briefly_gone(bridge, broker, sign, tmp_path):
    config = sign.daemon.config.read_text()
    until(lambda: broker.last("epdd/shop/status") == b"online")
    sign.daemon.reload(simulated_display(tmp_path, name="spare"))
    bridge.await_status(state="stopped", problem=True)
    broker.publish(TEXT, "Patient")
    until(lambda: list(bridge.state.glob("*.message")))
    sign.daemon.reload(config)
    assert bridge.outcomes() == ["shown"] and sign.shows_text("Patient")
    assert b"" not in broker.all("homeassistant/notify/shop/main_text/config")


@with_and_without_rest
def test_a_daemon_killed_before_it_replies(bridge, broker, sign):
    until(lambda: broker.last("epdd/shop/status") == b"online")
    sign.daemon.process.send_signal(signal.SIGSTOP)
    broker.publish(TEXT, "Survivor")
    until(lambda: list(bridge.state.glob("*.message")))
    sign.daemon.kill()
    sign.daemon.start()
    assert bridge.result()["outcome"] == "shown" and sign.shows_text("Survivor")


@with_and_without_rest
def test_an_expired_alert_stays_gone(bridge, sign):
    bridge.send("text", "Base")
    assert bridge.send("command", {**ALERT, "expire": "2s"}, "-r")["job"]
    until(lambda: not sign.layers() and sign.shows_text("Base"))
    refreshes = sign.refreshes()
    for restart in RESTARTS:
        restart(bridge, sign)
        assert bridge.outcomes() == [], restart.__name__
    assert not sign.layers() and sign.refreshes() == refreshes


@pytest.mark.parametrize("qos", [0, 1])
def test_an_alert_runs_down_while_the_box_is_away(bridge, broker, sign, qos):
    bridge.send("text", "Base")
    bridge.stop()
    broker.publish(COMMAND, {**ALERT, "expire": "1ms"}, "-r", qos=qos)
    broker.publish("epdd/shop/command", {**ALERT, "layer": "long", "expire": "1h"}, "-r", qos=qos)
    latest_end = time.time() + 3600
    bridge.start()
    assert sorted(bridge.outcomes()) == ["expired", "shown"]
    assert list(sign.layers()) == ["long"] and sign.layers()["long"] > latest_end - 120


def test_after_a_reboot_an_alert_must_show_its_age(bridge, broker, sign):
    bridge.stop()
    ledger = bridge.state / "ledger.json"
    ledger.write_text(json.dumps({**json.loads(ledger.read_text()), "boot": "an earlier one"}))
    alert, now = {**ALERT, "expire": "1h"}, time.time()
    broker.publish(COMMAND, {**alert, "layer": "undated"})
    broker.publish(COMMAND, {**alert, "layer": "over", "time": now - 3601})
    broker.publish(COMMAND, {**alert, "layer": "dated", "time": now - 3000})
    broker.publish(COMMAND, {**alert, "layer": "leased"},
                   "-D", "publish", "message-expiry-interval", "1200")
    bridge.start()
    assert bridge.outcomes()[:2] == ["expired", "expired"]
    assert sign.layers() == {"dated": pytest.approx(now + 600, abs=120),
                             "leased": pytest.approx(now + 1200, abs=120)}


def test_deleting_a_retained_message_draws_nothing(bridge, broker, sign):
    bridge.send("text", "Stay", "-r")
    broker.publish(TEXT, "", "-r")
    assert bridge.outcomes() == [] and sign.shows_text("Stay")


def test_leaving_a_group(bridge, broker):
    bridge.stop()
    broker.publish(GROUP_TEXT, "queued for the old group")
    bridge.flags = ["--broker", broker.url]
    bridge.start()
    broker.publish(GROUP_TEXT, "sent to the old group")
    assert bridge.outcomes() == []


@pytest.mark.parametrize("content", ['{"version": 1, "ret', '{"version": 2}'])
@with_and_without_rest
def test_a_damaged_ledger_leaves_the_glass_alone(bridge, sign, content):
    bridge.send("qr", "old", "-r")
    bridge.send("text", "new")
    bridge.stop()
    (bridge.state / "ledger.json").write_text(content)
    (bridge.state / "00000000000000000007.message").write_text(content + "\n")
    bridge.start()
    assert bridge.outcomes() == [] and sign.shows_text("new")
    assert [path.read_text().strip() for path in bridge.state.glob("*.damaged")] == [content] * 2


def test_drawing_goes_on_without_a_state_folder(new_bridge, broker):
    bridge = new_bridge(broker)
    bridge.state.parent.write_text("a file in the way")
    assert bridge.start().send("text", "Hello", "-r")["outcome"] == "shown"
    assert bridge.log().count("a restart may repeat") == 1


def stop_during_replay(bridge):
    """Leaves the session with the replay's subscription. mosquitto 2.0.11 then tags what is
    published as retained just as it tags its stored copies."""
    bridge.stop()
    subprocess.run(["mosquitto_sub", *bridge.broker.address, "-i", "epdd-shop", "-c", "-q", "1",
                    "-t", "epdd/shop/#", "-D", "subscribe", "subscription-identifier", "2", "-E"],
                   check=True, timeout=PATIENCE)


def test_a_stop_during_the_replay_loses_no_retained_command(bridge, broker, sign):
    stop_during_replay(bridge)
    broker.publish(COMMAND, [json.dumps({**ALERT, "layer": name}) for name in "abcd"], "-r")
    bridge.start()
    assert len(bridge.outcomes()) == 4 and list(sign.layers()) == list("abcd")


@pytest.mark.parametrize("later", [["Open"], ["Lunch", "Open"], ["Lunch", "Open", "Closed"]])
def test_a_stop_during_the_replay_hides_no_payload_that_returns(bridge, broker, sign, later):
    for text in ("Open", "Closed"):
        bridge.send("text", text, "-r")
    stop_during_replay(bridge)
    broker.publish(TEXT, later, "-r")
    bridge.start().outcomes()
    assert sign.shows_text(later[-1])
    restart_bridge(bridge, sign)
    assert bridge.outcomes() == []


@with_and_without_rest
def test_restarts_in_the_middle_of_a_stream_lose_nothing(bridge, broker, sign):
    """Each message blackens its pixel and whitens the next, so a loss or a swap shows."""
    chance = random.Random(7)
    count = 0
    for restart in [restart_bridge, restart_broker, restart_daemon] * 2:
        first, count = count, count + chance.randrange(20, 40)
        broker.publish(COMMAND, [json.dumps({
            "method": "pixels", "width": 2, "height": 1, "region": f"2x1+{x}+0",
            "data": base64.b64encode(bytes([BLACK, WHITE])).decode()})
            for x in range(first, count)], "-r")
        restart(bridge, sign)
    wanted = bytes([BLACK] * count + [WHITE])
    until(lambda: sign.main.snapshot().inks.startswith(wanted), "every pixel, in order")
