# SPDX-License-Identifier: MIT
"""What each topic takes, and what the bridge reports."""

import base64
import hashlib
import io
import signal
import time

from PIL import Image

from harness import BLACK, WHITE, read_png, until
from mqtt_harness import with_and_without_rest

pytest_plugins = ["mqtt_fixtures"]

SVG = ('<svg xmlns="http://www.w3.org/2000/svg" width="250" height="122">'
       '<text x="10" y="70" font-size="40">{{price}}</text></svg>')


def png():
    file = io.BytesIO()
    Image.radial_gradient("L").save(file, "PNG")
    return file.getvalue()


def encoded(data):
    return base64.encodebytes(data).decode()


def test_plain_payloads(bridge, sign):
    result = bridge.send("text", "Back at 2 pm", qos=0)
    assert result.pop("job") > 0 and result.pop("milliseconds") >= 0 and result.pop("reason")
    assert result == {"topic": "epdd/shop/main/text", "id": None, "outcome": "shown",
                      "mode": "full", "error": "", "warning": ""}
    assert sign.shows_text("Back at 2 pm")
    assert bridge.send("image", png())["outcome"] == "shown"
    assert sign.shows("show_image", png())
    assert bridge.send("qr", "https://example.org\r\n")["outcome"] == "shown"
    assert sign.shows("show_qr", "https://example.org")


def test_text_as_editors_save_it(bridge, sign):
    assert bridge.send("text", "Café\n<b>&")["outcome"] == "shown"
    assert sign.shows_text("Café\n<b>&")
    command = '{"method": "text",\r\n "text": "Café\\n<b>&"}\r\n'
    for encoding in "utf-8-sig", "utf-16", "utf-16-be", "utf-32":
        assert bridge.send("text", "Café\r\n<b>&\r\n".encode(encoding))["outcome"] == "unchanged"
        assert bridge.send("command", command.encode(encoding))["outcome"] == "unchanged"


def test_every_method(bridge, sign):
    def run(method, outcome="shown", **keys):
        result = bridge.send("command", {"method": method, "id": method, **keys})
        assert (result["id"], result["outcome"], result["error"]) == (method, outcome, "")
        return result

    run("text", text="<i>Hi</i>", markup=True, size=30, align="left")
    assert sign.shows("show_text", "<i>Hi</i>", markup=True, size=30, align="left")
    run("image", data=encoded(png()), fit="cover", dither="ordered")
    assert sign.shows("show_image", png(), fit="cover", dither="ordered")
    run("image", svg=SVG, set={"price": 4.5})
    assert sign.shows("show_image", SVG.encode(), set=["price=4.5"])
    run("ShowQr", text=42)
    assert sign.shows("show_qr", "42")

    run("pixels", width=3, height=1, data=encoded(bytes([BLACK, WHITE, BLACK])),
        region="3x1+0+0", layer="dots", z=-2)
    assert sign.daemon.glass().inks[:3] == bytes([BLACK, WHITE, BLACK])
    assert sign.layers() == {"dots": 0}
    run("remove", layer="dots")
    assert sign.shows("show_qr", "42")

    assert run("refresh")["mode"] == "full"
    run("sleep", "unchanged")
    assert sign.main.get("State") == "asleep"
    run("clear")
    assert set(sign.daemon.glass().inks) == {WHITE}

    bridge.await_status(queue_length=0, picture=blank_digest())
    pictures = len(bridge.broker.all("epdd/shop/main/glass"))
    run("snapshot", "unchanged")
    assert len(bridge.broker.all("epdd/shop/main/glass")) == pictures + 1


def blank_digest():
    return hashlib.sha256(bytes([WHITE]) * 250 * 122).hexdigest()[:16]


def test_groups_and_displays(bridge, broker, sign):
    for topic in "group/all/main", "group/all", "group/all/auto", "shop", "shop/auto":
        broker.publish(f"epdd/{topic}/text", topic)
        assert bridge.result()["topic"] == f"epdd/{topic}/text"
        assert sign.shows_text(topic)
    broker.publish("epdd/group/others/main/text", "not ours")
    broker.publish("epdd/bakery/main/text", "not ours")
    broker.publish("epdd/shop/spare/text", "second display")
    assert bridge.result("spare")["outcome"] == "shown"
    broker.publish("epdd/shop/window/text", "nowhere")
    assert 'no display "window"' in bridge.result("window")["error"]
    assert bridge.outcomes() == []
    assert sign.shows_text("shop/auto")


def test_bad_payloads_change_nothing(bridge, sign, tmp_path):
    local = tmp_path / "local.png"
    local.write_bytes(png())
    text = {"method": "text", "text": "x"}
    bridge.send("text", "Keep me")
    refreshes = sign.refreshes()

    for leaf, payload, cause in [
        ("txt", "x", "unknown topic"),
        ("text", b"", "empty"),
        ("text", "Café".encode("cp1252"), "not UTF-8"),
        ("text", "x" * 70000, "limit"),
        ("qr", "x" * 5000, "QR"),
        ("image", png()[:200], "PNG"),
        ("image", b"\0" * (30 * 2**20 + 1), "limit of 30 MiB"),
        ("image", str(local), "PNG"),
        ("command", "{", "not JSON: line 1"),
        ("command", "[" * 5000, "not JSON"),
        ("command", "[" + "0," * 200000 + "0]", "commas"),
        ("command", '"clear"', "JSON object"),
        ("command", '{"method": "clear", "method": "refresh"}', "duplicate"),
        ("command", {"text": "x"}, 'lacks the key "method"'),
        ("command", {"method": "claer"}, "clear"),
        ("command", {"method": "sleep", "mode": "full"}, "takes no options"),
        ("command", {"method": "image", "data": str(local) + "?"}, "never a path"),
        ("command", {"method": "image", "path": str(local)}, 'lacks the key "data"'),
        ("command", {"method": "pixels", "width": 2, "height": 2, "data": "AA=="}, "2x2"),
        ("command", {**text, "text": "\ufffe"}, "character"),
        ("command", {**text, "text": "a\0b"}, "not JSON"),
        ("command", {**text, "colour": "black"}, 'did you mean "color"'),
        ("command", {**text, "size": [1]}, '"size" must be'),
        ("command", {**text, "region": "999x9+0+0"}, "outside"),
        ("command", {**text, "expire": "1s"}, "layer"),
        ("command", {**text, "delay": "1s"}, "layer"),
        ("command", {**text, "layer": "a", "expire": "00:61:00"}, '"00:61:00" is not a duration'),
        ("command", {**text, "time": 1.7e12}, "seconds since 1970"),
    ]:
        result = bridge.send(leaf, payload)
        assert result["outcome"] == "failed" and cause in result["error"], (cause, result)
    assert sign.shows_text("Keep me") and sign.refreshes() == refreshes


def test_status_glass_and_last_will(bridge, broker, sign):
    status = bridge.await_status(problem=False, last_message=None, picture=blank_digest())
    assert (status["panel"], status["width"], status["height"]) == ("GDEQ0213B74", 250, 122)
    until(lambda: broker.last("epdd/shop/status") == b"online")

    bridge.send("command", {"method": "text", "text": "Hi", "layer": "note"})
    until(lambda: bridge.await_status()["last_message"])
    status = bridge.await_status(layers=["note"], queue_length=0)
    assert abs(status["last_message"] - time.time()) < 120
    assert abs(status["last_refresh"] - time.time()) < 120

    # The picture follows whoever draws.
    sign.main.wait(sign.main.fill(BLACK, 9, 9, layer="local"))
    until(lambda: read_png(io.BytesIO(broker.last("epdd/shop/main/glass"))) == sign.daemon.glass())

    sign.daemon.stop()
    bridge.await_status(state="stopped", problem=True)
    until(lambda: broker.last("epdd/shop/status") == b"no-daemon")
    sign.daemon.start()
    bridge.await_status(problem=False)
    bridge.stop(signal.SIGKILL)
    assert broker.last("epdd/shop/status") == b"offline"

    broker.stop()
    broker.heard.clear()
    broker.start()
    bridge.await_status(last_message=status["last_message"])


@with_and_without_rest
def test_a_fault_is_reported(bridge, sign, tmp_path, main_keys):
    sign.daemon.stop()
    sign.daemon.config.write_text(f"[display main]\npanel = GDEQ0213B74\nspi = {tmp_path}/no-spi\n"
                                  f"gpiochip = {tmp_path}/no-chip\n"
                                  f"min-interval = {main_keys.get('min_interval', 0)}\n")
    sign.daemon.start()
    result = bridge.send("text", "Hello")
    assert result["outcome"] == "failed" and f"{tmp_path}/no-" in result["error"]
    assert f"{tmp_path}/no-" in bridge.await_status(state="fault", problem=True)["fault"]
