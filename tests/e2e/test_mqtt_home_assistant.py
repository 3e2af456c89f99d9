# SPDX-License-Identifier: MIT
"""The discovery messages and the documented automations, used as Home Assistant uses them."""

import datetime
import io
import json
import re
import time

import jinja2.sandbox
import pytest
import yaml

from harness import ROOT, WHITE, read_png, simulated_display, until

pytest_plugins = ["mqtt_fixtures"]


def configs(broker):
    return {topic: json.loads(payload) for topic, payload in dict(broker.heard).items()
            if topic.startswith("homeassistant/") and payload}


def find_entity(broker, kind, key):
    return until(lambda: configs(broker).get(f"homeassistant/{kind}/shop/main_{key}/config"))


def render(template, **variables):
    environment = jinja2.sandbox.ImmutableSandboxedEnvironment(undefined=jinja2.StrictUndefined)
    environment.filters["to_json"] = json.dumps
    return environment.from_string(template).render(now=datetime.datetime.now, **variables)


def is_available(broker, entity):
    if "availability_topic" not in entity:
        return True
    value = broker.last(entity["availability_topic"]).decode()
    return render(entity["availability_template"], value=value) == "online"


def state_and_attributes(broker, entity):
    state = render(entity["value_template"],
                   value_json=json.loads(broker.last(entity["state_topic"])))
    attributes = json.loads(broker.last(entity["json_attributes_topic"]))
    if "json_attributes_template" in entity:
        attributes = json.loads(render(entity["json_attributes_template"], value_json=attributes))
    attributes.pop("state", None)  # as Home Assistant does
    return state, attributes


def test_each_display_is_a_device(bridge, broker, sign, tmp_path):
    until(lambda: len(configs(broker)) == 12)
    assert len({config["unique_id"] for config in configs(broker).values()}) == 12
    text, glass, clear, refresh, problem = entities = [
        configs(broker)[f"homeassistant/{kind}/shop/main_{key}/config"] for kind, key in
        [("notify", "text"), ("image", "glass"), ("button", "clear"), ("button", "refresh"),
         ("binary_sensor", "problem")]]
    for entity in entities:
        assert entity["device"]["identifiers"] == ["epdd/shop/main"]
    for entity in glass, problem:
        until(lambda: broker.last(entity["availability_topic"]) == b"online")

    broker.publish(text["command_topic"], "From home", qos=text["qos"])
    assert bridge.result()["outcome"] == "shown" and sign.shows_text("From home")
    until(lambda: read_png(io.BytesIO(broker.last(glass["image_topic"]))) == sign.daemon.glass())
    assert glass["content_type"] == "image/png"
    for button in refresh, clear:
        broker.publish(button["command_topic"], button["payload_press"])
        assert bridge.result()["mode"] == "full"
    assert set(sign.daemon.glass().inks) == {WHITE}
    assert problem["device_class"] == "problem"
    assert json.loads(broker.last(problem["state_topic"]))["problem"] is False

    sign.daemon.reload(simulated_display(tmp_path, name="v1.2"))
    until(lambda: len(configs(broker)) == 6
          and all("v1_2" in topic for topic in configs(broker)))
    for topic in configs(broker):
        assert re.fullmatch(r"homeassistant/\w+/[\w-]+/[\w-]+/config", topic)
    assert broker.last("epdd/shop/main/status") == broker.last("epdd/shop/main/glass") == b""


def test_discovery_can_be_off(new_bridge, broker):
    bridge = new_bridge(broker)
    bridge.flags += ["--discovery", "no"]
    bridge.start()
    until(lambda: broker.last("epdd/shop/status") == b"online")
    assert not [topic for topic, _ in broker.heard if topic.startswith("homeassistant/")]


def test_text_sent_while_the_box_is_off_is_shown(bridge, broker, sign):
    text, clear = find_entity(broker, "notify", "text"), find_entity(broker, "button", "clear")
    problem = find_entity(broker, "binary_sensor", "problem")
    bridge.stop()
    assert is_available(broker, text) and is_available(broker, clear)
    assert not is_available(broker, problem)
    broker.publish(text["command_topic"], "While away", qos=text["qos"])
    assert bridge.start().result()["outcome"] == "shown" and sign.shows_text("While away")


def test_an_entity_shows_a_failed_result(bridge, broker):
    entity = find_entity(broker, "sensor", "result")
    bridge.send("image", "no picture")
    state, attributes = state_and_attributes(broker, entity)
    assert state == "failed" and "PNG" in attributes["error"]
    bridge.send("text", "Fine")
    state, attributes = state_and_attributes(broker, entity)
    assert (state, attributes["error"], attributes["warning"]) == ("shown", "", "")


def test_the_state_of_the_display_is_an_attribute(bridge, broker, sign):
    entity = find_entity(broker, "binary_sensor", "problem")
    bridge.send("command", {"method": "sleep"})
    bridge.await_status(state="asleep")
    state, attributes = state_and_attributes(broker, entity)
    assert (state, attributes["display_state"], attributes["width"]) == ("OFF", "asleep", 250)


def test_the_documented_automations(bridge, broker, sign):
    def run(automation):
        (action,) = automation["actions"]
        assert action["action"] == "mqtt.publish"
        data = action["data"]
        payload = render(data["payload"], states=lambda entity: '21.5 "<&>')
        broker.publish(data["topic"], payload, *["-r"] * data.get("retain", 0), qos=data["qos"])
        assert bridge.result()["outcome"] == "shown"
        return json.loads(payload)

    text = (ROOT / "docs/mqtt.md").read_text()
    alert, template = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", text, re.DOTALL))
    svg = run(template)["svg"]
    assert "{{inside}}" in svg and sign.shows("show_image", svg.encode(), set=['inside=21.5 "<&>'])
    run(alert)
    assert sign.layers() == {"alert": pytest.approx(time.time() + 600, abs=60)}
