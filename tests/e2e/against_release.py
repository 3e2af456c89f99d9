# SPDX-License-Identifier: MIT
"""The two promises, held against a built release in $EPDD_RELEASE. scripts/test-release runs it."""

import json
import os
import pathlib
import random
import re
import subprocess
from xml.etree import ElementTree

import pytest
from jeepney import Introspectable

import mqtt_harness
from harness import BLACK, EPDCTL, EPDD, INTERFACE, PATIENCE, read_png, simulated_display, until

pytest_plugins = ["mqtt_fixtures"]

RELEASE = pathlib.Path(os.environ["EPDD_RELEASE"])
OLD_EPDCTL = RELEASE / "build/src/client/epdctl"
OLD_EPDD = RELEASE / "build/src/daemon/epdd"
OLD_BRIDGE = RELEASE / "build/src/mqtt/epdd-mqtt"
COMMAND = "epdd/shop/main/command"


def run(bus, program, *arguments):
    return subprocess.run([program, *map(str, arguments)], env=bus.env, capture_output=True,
                          text=True, stdin=subprocess.DEVNULL, timeout=PATIENCE)


def output(bus, program, *arguments):
    result = run(bus, program, *arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_its_epdctl_draws_through_the_new_daemon(bus, simulate, tmp_path):
    daemon = simulate()
    preview = tmp_path / "preview.png"
    for drawing in ["text", "Hello"], ["qr", "https://example.org"], ["test-card"]:
        assert json.loads(output(bus, OLD_EPDCTL, *drawing, "--json"))["outcome"] == "shown"
        output(bus, OLD_EPDCTL, *drawing, "--panel", "GDEQ0213B74", "--output", preview)
        assert daemon.glass() == read_png(preview)

    output(bus, OLD_EPDCTL, "text", "1", "--layer=note", "--region=40x30+5+6", "--expire=1h")
    assert daemon.glass() != read_png(preview)
    status, = json.loads(output(bus, OLD_EPDCTL, "status", "--json"))
    assert [(layer["name"], layer["x"]) for layer in status["layers"]] == [("note", 5)]
    for command in ["remove", "note"], ["refresh"], ["sleep"]:
        output(bus, OLD_EPDCTL, *command)
    output(bus, OLD_EPDCTL, "screenshot", tmp_path / "shot.png")
    assert read_png(tmp_path / "shot.png") == read_png(preview) == daemon.glass()
    output(bus, OLD_EPDCTL, "clear")
    assert BLACK not in daemon.glass().inks


@pytest.mark.parametrize("arguments", [
    "text a", "text a --json", "text a --no-wait --json", "status --json", "remove none --json",
    "text a --region 999x1", "text a --display none", "image missing.png", "wait 999", "nonsense",
])
def test_the_new_epdctl_keeps_exit_codes_and_json_keys(bus, simulate, arguments):
    simulate()
    old, new = (run(bus, program, *arguments.split()) for program in (OLD_EPDCTL, EPDCTL))
    assert new.returncode == old.returncode
    if "--json" in arguments:
        old, new = (json.loads(result.stdout) for result in (old, new))
        if isinstance(old, list):
            (old,), (new,) = old, new
        assert old.keys() <= new.keys()


def test_every_command_keeps_its_flags(bus):
    section = (RELEASE / "man/epdctl.1.scd").read_text().split("# COMMANDS")[1].split("\n# ")[0]
    commands = re.findall(r"^\*([a-z-]+)\*", section, re.M)
    assert commands
    for command in commands:
        old, new = (set(re.findall(r"--[a-z-]+", output(bus, program, command, "--help")))
                    for program in (OLD_EPDCTL, EPDCTL))
        assert old <= new, command


def test_every_panel_name_keeps_its_meaning(bus, tmp_path):
    today = {panel["name"]: panel for panel in json.loads(output(bus, EPDCTL, "panels", "--json"))}
    config = tmp_path / "one.conf"
    for panel in json.loads(output(bus, OLD_EPDCTL, "panels", "--json")):
        for name in panel["name"], *panel["aliases"]:
            config.write_text(f"[display main]\npanel = {name}\n")
            old, new = (output(bus, program, "--check", "--config", config)
                        for program in (OLD_EPDD, EPDD))
            # An alias may get a file of its own, for the same glass.
            assert new in (old, old.replace(panel["name"], name))
            assert today[new.split()[1].rstrip(",")]["inks"] == panel["inks"]
        assert set(today[panel["name"]]["modes"]) >= set(panel["modes"])


def test_every_config_key_is_still_read(bus, tmp_path):
    config = tmp_path / "every-key.conf"
    config.write_text(re.sub(r"^#(?=[a-z])", "", (RELEASE / "data/epdd.conf").read_text(),
                             flags=re.M))
    old, new = (output(bus, program, "--check", "--config", config) for program in (OLD_EPDD, EPDD))
    assert new == old


def members(xml):
    interface = ElementTree.fromstring(xml).find(f"interface[@name='{INTERFACE}']")
    return {(member.tag, member.get("name"), member.get("type"),
             tuple(argument.get("type") for argument in member.findall("arg")))
            for member in interface}


def test_every_bus_member_keeps_its_signature(bus, simulate):
    simulate()
    client = bus.client()
    target = Introspectable(client.target.object_path, client.target.bus_name)
    live = client.reply(client.post(target.Introspect()))
    assert members((RELEASE / "data/dbus/org.epdd.Epd1.xml").read_text()) <= members(live)


@pytest.mark.parametrize("ending", ["stop", "kill"])
@pytest.mark.parametrize("panel, keys", [
    ("GDEQ0213B74", {}),
    ("GDEY0579T93", {"rotate": 90, "margin": 7, "mirror": "yes"}),
    ("epd7in3e", {"rotate": 180, "min_interval": 0}),
])
def test_its_daemons_state_opens_whole(bus, start_daemon, tmp_path, panel, keys, ending):
    daemon = start_daemon(simulated_display(tmp_path, panel, **keys), program=OLD_EPDD)
    client = bus.client()
    width, height, inks = client.get("Width"), client.get("Height"), len(client.get("Palette"))
    noise = random.Random(1).choices(range(inks), k=width * height)
    client.wait(client.show_pixels(width, height, noise))
    client.fill(BLACK, 30, 20, 5, 6, layer="clock", z=-2)
    last_job = client.fill(inks - 1, 30, 20, 15, 9, layer="alert", expire="1h")
    client.wait(last_job)
    before, picture, glass = client.properties(), client.snapshot(), daemon.glass()
    getattr(daemon, ending)()

    daemon.program = EPDD
    for _ in range(2):  # the second start reads what the first one wrote
        daemon.start()
        client.settle()
        after = client.properties()
        assert (client.snapshot(), daemon.glass()) == (picture, glass)
        assert after["Warning"] == ""
        for old, new in zip(before["Layers"], after["Layers"], strict=True):
            assert new[:-1] == old[:-1] and new[-1] == pytest.approx(old[-1], abs=5e6)
        if ending == "stop":  # the counters are kept, and there is no flash
            assert all(after[key] == before[key] for key in ("FullRefreshes", "PartialRefreshes"))
        daemon.stop()

    daemon.start()
    assert client.remove("clock") > last_job
    client.wait(client.remove("alert"))
    assert client.snapshot().inks == bytes(noise)


def test_its_bridges_ledger_and_spool_open_whole(new_bridge, broker, sign, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(mqtt_harness, "BRIDGE", OLD_BRIDGE)
        bridge = new_bridge(broker).start()
    assert bridge.send("text", "Seen", "-r")["outcome"] == "shown"
    sign.main.wait(sign.main.show_text("Drawn since"))

    sign.daemon.stop()
    broker.publish(COMMAND, {"method": "text", "text": "Spooled", "layer": "note",
                             "region": "90x30+0+0"})
    until(lambda: any(b"Spooled" in file.read_bytes() for file in bridge.state.rglob("*")
                      if file.is_file() and not file.name.startswith(".")), "the spool")
    bridge.stop()
    sign.daemon.start()
    bridge.start()

    # The spool holds the note, and the ledger keeps the retained text from coming back.
    assert bridge.outcomes() == ["shown"]
    sign.spare.show_text("Drawn since")
    assert sign.shows("show_text", "Spooled", layer="note", region="90x30+0+0")
