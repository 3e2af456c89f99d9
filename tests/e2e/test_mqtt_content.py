# SPDX-License-Identifier: MIT
"""Options, picture formats, greys and large panels, through the bridge."""

import base64
import io
import json
import random
import time

import pytest
from PIL import Image

from harness import BLACK, WHITE, read_png, until
from rendering import encode

pytest_plugins = ["mqtt_fixtures"]

COMMAND = "epdd/shop/main/command"
NOTICE = {"method": "text", "text": "Closed", "layer": "notice"}


def encoded(data):
    return base64.b64encode(data).decode()


def half_black(side):
    image = Image.new("RGB", (250, 122), "white")
    image.paste("black", (0, 0, 125, 122) if side == "left" else (125, 0, 250, 122))
    return image


def black_side(glass):
    left, right = (glass.inks[61 * 250 + x] for x in (60, 190))
    return {(BLACK, WHITE): "left", (WHITE, BLACK): "right"}.get((left, right))


@pytest.mark.parametrize("kind", ["HEIC", "AVIF", "WebP", "TIFF", "PPM", "PDF"])
def test_picture_formats(bridge, sign, kind):
    assert bridge.send("image", encode(half_black("left"), kind))["error"] == ""
    assert black_side(sign.daemon.glass()) == "left"
    data = encoded(encode(half_black("right"), kind))
    assert bridge.send("command", {"method": "image", "data": data})["error"] == ""
    assert black_side(sign.daemon.glass()) == "right"


def test_a_page_of_a_pdf(bridge, sign):
    pdf = encode(half_black("left"), "PDF", save_all=True, append_images=[half_black("right")])
    command = {"method": "image", "data": encoded(pdf)}
    assert bridge.send("command", {**command, "page": 2})["error"] == ""
    assert black_side(sign.daemon.glass()) == "right"
    assert bridge.send("command", {**command, "page": 3})["outcome"] == "failed"


@pytest.mark.parametrize("main_keys", [{"panel": "epd2in13g", "min_interval": 0}])
def test_tone_options(bridge, sign):
    ramp = Image.radial_gradient("L")
    png = encode(Image.merge("RGB", [ramp, Image.linear_gradient("L"), ramp.point(lambda v: 40)]),
                 "PNG")
    pictures = set()
    for keys in {}, {"brightness": 1.5}, {"contrast": "50%"}, {"saturation": 0}:
        bridge.send("command", {"method": "image", "data": encoded(png), **keys})
        assert sign.shows("show_image", png, **{key: str(value) for key, value in keys.items()})
        pictures.add(sign.daemon.glass().inks)
    assert len(pictures) == 4


def test_relative_regions(bridge, broker, sign):
    """In a backlog too, where a drawing with a region must not pass for one that covers all."""
    bridge.stop()
    broker.publish(COMMAND, {"method": "text", "text": "Base"})
    broker.publish(COMMAND, {"method": "text", "text": "x", "region": "20%x50%-0-0"})
    assert bridge.start().outcomes() == ["shown", "shown"]
    sign.spare.show_text("Base")
    assert sign.shows("show_text", "x", region="50x61+200+61")


def test_a_warning_comes_back_in_the_result(bridge):
    assert bridge.send("command", NOTICE)["warning"] == ""
    assert '"notice"' in bridge.send("text", "Hidden")["warning"]


def test_a_delay_counts_from_publication(bridge, sign):
    now = time.time()
    notice = {**NOTICE, "delay": "01:00:00", "expire": "00:10:00"}
    assert bridge.send("command", notice)["outcome"] == "scheduled"
    assert sign.pending_layers()["notice"] == pytest.approx((now + 3600, now + 4200), abs=60)
    bridge.await_status(layers=[], pending_layers=["notice"])

    assert bridge.send("command", {**notice, "time": now - 3000})["outcome"] == "scheduled"
    assert sign.pending_layers()["notice"] == pytest.approx((now + 600, now + 1200), abs=60)
    assert bridge.send("command", {**notice, "time": now - 3900})["outcome"] == "shown"
    assert sign.layers() == {"notice": pytest.approx(now + 300, abs=60)}
    assert bridge.send("command", {**notice, "time": now - 4300})["outcome"] == "expired"
    assert not sign.layers() and not sign.pending_layers()


def test_a_retained_delay_starts_only_once(new_bridge, broker, sign):
    broker.publish(COMMAND, {**NOTICE, "delay": "1h"}, "-r")
    bridge = new_bridge(broker).start()
    assert bridge.outcomes() == ["scheduled"]
    pending = sign.pending_layers()
    bridge.stop()
    assert bridge.start().outcomes() == []
    assert sign.pending_layers()["notice"] == pytest.approx(pending["notice"], abs=0.01)


def test_a_spooled_message_keeps_its_time_through_a_reboot(bridge, broker, sign):
    now = time.time()
    sign.daemon.stop()
    broker.publish(COMMAND, {**NOTICE, "expire": "1h"},
                   "-D", "publish", "user-property", "time", str(now - 3000))
    (path,) = until(lambda: list(bridge.state.glob("*.message")))
    bridge.stop()
    header, payload = path.read_text().split("\n", 1)
    path.write_text(json.dumps({**json.loads(header), "boot": "an earlier one"}) + "\n" + payload)
    sign.daemon.start()
    assert bridge.start().outcomes() == ["shown"]
    assert sign.layers() == {"notice": pytest.approx(now + 600, abs=60)}


def test_a_time_slightly_ahead_is_age_zero(new_bridge, broker, sign):
    now = time.time()
    broker.publish(COMMAND, {**NOTICE, "expire": "10min", "time": now + 90}, "-r")
    assert new_bridge(broker).start().outcomes() == ["shown"]
    assert sign.layers() == {"notice": pytest.approx(now + 600, abs=45)}


def send_noise(bridge, width, height, inks):
    """Returns the glass's PNG, after checking that it holds the very pixels that were sent."""
    noise = random.Random(1).randbytes(width * height).translate(
        bytes(value % inks for value in range(256)))
    result = bridge.send("command", {"method": "pixels", "width": width, "height": height,
                                     "data": encoded(noise)})
    assert (result["outcome"], result["error"]) == ("shown", "")
    bridge.send("command", {"method": "snapshot"})
    png = bridge.broker.last("epdd/shop/main/glass")
    assert read_png(io.BytesIO(png)) == (width, height, noise)
    # Noise makes the largest PNG, and even that fits mosquitto 2.1's default packet size.
    assert len(png) < 1_400_000
    return png


@pytest.mark.parametrize("main_keys, inks, greys", [
    ({"panel": "epd7in3e"}, 6, False),
    ({"panel": "epd4in2_V2", "greys": 4}, 4, True),
    ({"panel": "epd13in3E"}, 6, False),
    ({"panel": "it8951-10in3"}, 16, True),
], ids=lambda value: value["panel"] if isinstance(value, dict) else None)
def test_a_whole_frame_goes_there_and_back(bridge, inks, greys):
    status = bridge.await_status(problem=False)
    assert len(status["palette"]) == inks
    png = send_noise(bridge, status["width"], status["height"], inks)
    if greys:
        levels = Image.open(io.BytesIO(png)).getpalette()[:3 * inks]
        assert sorted(levels) == [255 * (i // 3) // (inks - 1) for i in range(3 * inks)]
