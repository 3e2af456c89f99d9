# SPDX-License-Identifier: MIT
"""The daemon's face on the bus: its contract, its refusals and its render child."""

import io
import os
import shutil
import struct
from xml.etree import ElementTree

import pytest
from jeepney import (DBusAddress, Introspectable, MessageFlag, Properties, message_bus,
                     new_method_call)
from PIL import Image

from harness import (BLACK, BUILD, EPDD, ERROR, INTERFACE, NAME, ROOT, WHITE, BusError, plain,
                     simulated_display, until, variants)


def members(xml):
    interface = ElementTree.fromstring(xml).find(f"interface[@name='{INTERFACE}']")
    return {(member.tag, *sorted(member.attrib.items())): [a.attrib for a in member.iter("arg")]
            for member in interface}


def test_the_interface_file_matches_live_introspection(bus, simulate):
    simulate()
    client = bus.client("main")
    live = client.reply(client.post(Introspectable(client.target.object_path, NAME).Introspect()))
    assert members(live) == members((ROOT / "data/dbus/org.epdd.Epd1.xml").read_text())
    assert "Privileged" not in live


def test_the_man_page_names_every_member():
    page = (ROOT / "man/org.epdd.Epd1.5.scd").read_text()
    for _, *attributes in members((ROOT / "data/dbus/org.epdd.Epd1.xml").read_text()):
        assert f"*{dict(attributes)['name']}*" in page


def test_the_object_manager_lists_each_display_once(bus, start_daemon, tmp_path):
    start_daemon(simulated_display(tmp_path) + simulated_display(tmp_path, "GDEW0583Z21", "a-b"))
    client = bus.client()
    manager = DBusAddress("/org/epdd/Epd1", NAME, "org.freedesktop.DBus.ObjectManager")
    objects = client.reply(client.post(new_method_call(manager, "GetManagedObjects")))
    assert sorted(objects) == ["/org/epdd/Epd1/display/a_2db", "/org/epdd/Epd1/display/main"]
    known = plain(objects["/org/epdd/Epd1/display/a_2db"][INTERFACE])
    assert (known["Width"], known["Height"], known["Modes"]) == (600, 448, ["full"])
    assert known["Palette"] == ["black", "white", "red"]


@pytest.mark.parametrize("path", ["auto", "main"])
def test_change_signals_keep_a_cache_true(bus, simulate, path):
    simulate(sleep_after="never")
    client = bus.client(path)
    until(lambda: client.get("State") == "asleep")
    client.subscribe(client.target.object_path)
    cache = client.properties()
    client.wait(client.clear())
    client.wait(client.fill(BLACK, 4, 4, layer="note"))
    truth = client.properties()
    assert cache != truth
    for member, body in client.signals:
        if member == "PropertiesChanged":
            cache.update(plain(body[1]))
    assert cache == truth


def test_options_come_in_natural_types_or_as_strings(bus, simulate):
    simulate()
    client = bus.client()
    for name, options in {
        "a": dict(region="2x1+3+4", z="-7", merge="no", expire="0"),
        "b": dict(region=("(uuuu)", (3, 4, 2, 1)), z=("n", -7), merge=False, expire=("t", 0)),
        "c": dict(region=("(iiii)", (3, 4, 2, 1)), z=-7.0, merge=("y", 1), expire=0.0),
    }.items():
        client.wait(client.show_pixels(2, 1, [BLACK, WHITE], layer=name, **options))
    assert client.get("Layers") == [(name, -7, 3, 4, 2, 1, 0) for name in "abc"]


@pytest.mark.parametrize("call, error, words", [
    (lambda c: c.fill(BLACK, 10, 10, 245), "InvalidArgument", "outside the 250x122 display"),
    (lambda c: c.fill(BLACK, 1, 1, 2**32 - 1), "InvalidArgument", "outside"),
    (lambda c: c.show_pixels(2, 2, [0], region="2x2"), "InvalidArgument", "need 4 bytes"),
    (lambda c: c.show_pixels(2**16, 2**16, []), "InvalidArgument", "need 4294967296 bytes"),
    (lambda c: c.show_pixels(1, 1, [0]), "InvalidArgument", '"region"'),
    (lambda c: c.show_pixels(1, 1, [0], region="2x2"), "InvalidArgument", "region is 2x2"),
    (lambda c: c.fill(2, 3, 3), "InvalidArgument", "ink 2; use 0 to 1"),
    (lambda c: c.fill(BLACK, 1, 1, mdoe="full"), "InvalidArgument", 'did you mean "mode"'),
    (lambda c: c.fill(BLACK, 1, 1, mode="quick"), "InvalidArgument", "fast or full"),
    (lambda c: c.fill(BLACK, 1, 1, mode=["full"]), "InvalidArgument", "send it as a string"),
    (lambda c: c.fill(BLACK, 1, 1, font="Sans"), "InvalidArgument", "does not apply"),
    (lambda c: c.fill(BLACK, 1, 1, expire="1s"), "InvalidArgument", '"layer"'),
    (lambda c: c.fill(BLACK, 1, 1, delay="1s"), "InvalidArgument", '"layer"'),
    (lambda c: c.fill(BLACK, 1, 1, layer="%n" + "é" * 99), "InvalidArgument", "not a name"),
    (lambda c: c.clear(region="1x1"), "InvalidArgument", "does not apply"),
    (lambda c: c.remove("base"), "InvalidArgument", "cannot be removed"),
    (lambda c: c.show_text("x" * 70000), "TooLarge", "64 KiB"),
    (lambda c: c.show_text("<b", markup=True), "InvalidArgument", "markup"),
    (lambda c: c.show_image(b"/etc/hostname"), "InvalidArgument", "PNG"),
    (lambda c: c.wait(999), "UnknownJob", "no job 999"),
])
def test_bad_input_is_named_and_changes_nothing(bus, simulate, call, error, words):
    simulate(sleep_after="never")
    client = bus.client()
    client.wait(client.fill(BLACK, 5, 5))
    before = client.properties(), client.snapshot()
    with pytest.raises(BusError) as refusal:
        call(client)
    assert refusal.value.name == ERROR + error
    assert words in refusal.value.message
    assert (client.properties(), client.snapshot()) == before
    assert client.wait(client.fill(BLACK, 5, 5))["outcome"] == "unchanged"


def test_layers_have_a_limit(bus, simulate):
    simulate()
    client = bus.client()
    for number in range(256):
        client.fill(WHITE, 1, 1, layer=f"n{number}")
    with pytest.raises(BusError, match="TooLarge.*256 layers"):
        client.fill(BLACK, 1, 1, layer="another")
    assert client.wait(client.fill(BLACK, 1, 1, layer="n255"))["outcome"] == "shown"


def test_each_kind_of_content_is_rendered(bus, simulate):
    daemon = simulate()
    client = bus.client()
    svg = (b'<svg xmlns="http://www.w3.org/2000/svg" width="250" height="122">'
           b'<text y="90" font-size="80">{{a}}</text></svg>')
    png = io.BytesIO()
    Image.new("1", (250, 122)).save(png, "PNG")
    seen = set()
    for draw in [lambda: client.show_text("Hello"), lambda: client.show_qr("Hello"),
                 lambda: client.show_image(svg, set=["a=1"]),
                 lambda: client.show_image(svg, set=("a{ss}", {"a": "2"})),
                 lambda: client.show_image(png.getvalue())]:
        assert client.wait(draw())["outcome"] == "shown"
        assert BLACK in daemon.glass().inks
        seen.add(daemon.glass())
    assert len(seen) == 5 and WHITE not in daemon.glass().inks


def test_the_renderers_warning_reaches_the_result(bus, simulate):
    simulate()
    client = bus.client()
    assert "U+10FFFD" in client.wait(client.show_text("a\U0010fffd"))["warning"]


def test_the_waits_of_a_client_that_has_gone_are_dropped(bus, simulate, tmp_path):
    daemon = simulate(min_interval="1h")
    gone, client = bus.client(), bus.client()
    client.wait(client.clear())
    job = client.fill(BLACK, 1, 1)
    wait = new_method_call(gone.target, "Wait", "t", (job,))
    wait.header.flags |= MessageFlag.no_reply_expected
    for _ in range(4096):
        gone.post(wait)
    gone.get("State")
    with pytest.raises(BusError, match="QueueFull"):
        client.wait(job)
    gone.connection.close()
    until(lambda: not client.reply(client.post(message_bus.NameHasOwner(
        gone.connection.unique_name))))
    waiting = client.send("Wait", "t", job)
    client.get("State")
    daemon.reload(simulated_display(tmp_path))
    assert plain(client.reply(waiting))["outcome"] == "shown"


def test_debugging_can_be_switched_on_and_off_while_running(bus, simulate):
    daemon, client = simulate(), bus.client()
    control = Properties(DBusAddress("/org/freedesktop/LogControl1", NAME,
                                     "org.freedesktop.LogControl1"))
    for level in ("info", "debug", "info"):
        client.reply(client.post(control.set("LogLevel", "s", level)))
        assert client.reply(client.post(control.get("LogLevel"))) == ("s", level)
        client.wait(client.clear())
    assert [f"job {job} ended as shown" in daemon.log() for job in (1, 2, 3)] == [0, 1, 0]


@pytest.fixture
def with_renderer(start_daemon, tmp_path):
    """A daemon whose helper is a shell script, in which $REAL is the real one."""
    def start(script, env={}):
        for folder in ("daemon", "render"):
            (tmp_path / folder).mkdir()
        helper = tmp_path / "render/epdd-render"
        helper.write_text(f"#!/bin/sh\ncd {tmp_path}\n"
                          f"REAL={BUILD}/src/render/epdd-render\n{script}")
        helper.chmod(0o755)
        program = shutil.copy(EPDD, tmp_path / "daemon")
        env = {**env, "EPDD_PANELS": str(ROOT / "data/panels")}
        return start_daemon(simulated_display(tmp_path), program=program, env=env)
    return start


def send_text(client, text, **options):
    return client.send("ShowText", "sa{sv}", text, variants(options))


@pytest.mark.parametrize("misdeed, words", [
    ("kill -SEGV $$", "crashed"),
    ("kill -KILL $$", "out of memory"),
    ("exit 3", "exit status 3"),
    ("head -c 1100 /dev/zero; exit", "not a picture"),
    ("head -c 1028 /dev/zero; yes | head -c 30500; exit", "not a picture"),
])
def test_a_failing_child_fails_only_its_call(bus, with_renderer, misdeed, words):
    with_renderer(f"ulimit -c 0; if mkdir once; then {misdeed}; fi 2>/dev/null; exec $REAL")
    client = bus.client()
    doomed, sound = send_text(client, "a"), send_text(client, "b")
    with pytest.raises(BusError, match=f"RenderFailed.*{words}"):
        client.reply(doomed)
    assert client.wait(client.reply(sound))["outcome"] == "shown"


def test_a_hung_child_is_killed(bus, with_renderer, warp):
    with_renderer("if mkdir once 2>/dev/null; then exec sleep 600; fi; exec $REAL", env=warp.env)
    client = bus.client()
    hung = send_text(client, "a")
    until((warp.folder / "once").exists)
    warp.skip(16)
    with pytest.raises(BusError, match="RenderFailed.*too long"):
        client.reply(hung)
    assert client.wait(client.show_text("b"))["outcome"] == "shown"


HELD = "ls -l /proc/$$/fd/ > fds.$$; while [ ! -e go ]; do sleep 0.02; done; exec $REAL"


def test_a_slow_render_keeps_its_senders_order_and_delays_nobody_else(bus, with_renderer, tmp_path):
    daemon = with_renderer(HELD)
    slow, other = bus.client(), bus.client()
    first = send_text(slow, "early")
    second = slow.send("ShowPixels", "uuaya{sv}", 250, 122, bytes(250 * 122), {})
    slow.get("State")
    assert other.wait(other.clear())["outcome"] == "shown"
    (tmp_path / "go").touch()
    assert slow.reply(first) < (last := slow.reply(second))
    slow.wait(last)
    assert WHITE not in daemon.glass().inks


def test_one_sender_cannot_shut_the_others_out(bus, with_renderer, tmp_path):
    with_renderer(HELD)
    greedy, other = bus.client(), bus.client()
    send_text(greedy, "held")
    flood = new_method_call(greedy.target, "Clear", "a{sv}", ({},))
    flood.header.flags |= MessageFlag.no_reply_expected
    for _ in range(600):
        greedy.post(flood)
    with pytest.raises(BusError, match="QueueFull"):
        greedy.clear()
    call = send_text(other, "mine")
    other.get("State")
    (tmp_path / "go").touch()
    assert other.reply(call) > 0


def test_a_render_cut_short_by_its_wait_is_told_to_try_again(bus, with_renderer, warp):
    with_renderer("touch started.$$; exec sleep 600", env=warp.env)
    client = bus.client()
    first, second = send_text(client, "a"), send_text(client, "b")
    for started, (call, words) in enumerate([(first, "RenderFailed.*smaller"),
                                             (second, "QueueFull.*try again")], 1):
        until(lambda: len(list(warp.folder.glob("started.*"))) == started)
        warp.skip(15 if call == first else 5)
        with pytest.raises(BusError, match=words):
            client.reply(call)


def test_a_small_board_gives_its_child_less_memory_and_more_time(bus, with_renderer, warp):
    warp.set_memory(432)
    with_renderer("touch started; cat > order; " + HELD + " < order", env=warp.env)
    client = bus.client()
    call = send_text(client, "a")
    until((warp.folder / "started").exists)
    warp.skip(100)
    (warp.folder / "go").touch()
    assert client.wait(client.reply(call))["outcome"] == "shown"
    assert struct.pack("QI", 288 << 20, 120) in (warp.folder / "order").read_bytes()[:64]


@pytest.mark.parametrize("memory, limit", [(432, 1), (8192, 4)])
def test_children_are_bounded_and_inherit_nothing(bus, with_renderer, warp, tmp_path, memory,
                                                  limit):
    warp.set_memory(memory)
    daemon = with_renderer(HELD, env=warp.env)
    clients = [bus.client() for _ in range(7)]
    calls = [send_text(client, "x") for client in clients]
    for client in clients:
        client.get("State")
    children = [pid for pid in os.listdir("/proc") if parent_of(pid) == daemon.process.pid]
    assert len(children) == limit
    (tmp_path / "go").touch()
    assert len({client.reply(call) for client, call in zip(clients, calls)}) == 7
    listings = [path.read_text() for path in tmp_path.glob("fds.*")]
    assert len(listings) == 7
    assert not any(word in text for text in listings for word in ("socket", "event", "/state"))


def parent_of(pid):
    try:
        with open(f"/proc/{int(pid)}/stat") as stat:
            return int(stat.read().rpartition(")")[2].split()[1])
    except (OSError, ValueError):
        return None
