# SPDX-License-Identifier: MIT
"""The unchanged daemon, through spidev and libgpiod, to a simulated IT8951."""

import io
import pathlib
import random
import re

import pytest
from PIL import Image

from harness import BLACK, WHITE, BusError, Picture, simulated_display, until
from wire import await_picture

SMALL = "it8951-6in"
GREY = 8


def greys(rng, width, height, inks=16):
    table = bytes(value % inks for value in range(256))
    return Picture(width, height, rng.randbytes(width * height).translate(table))


def image(picture):
    return Image.frombytes("L", picture[:2], picture.inks)


@pytest.fixture
def connect(board, start_daemon, bus):
    def start(model=SMALL, **keys):
        panel = board.add_panel(model)
        daemon = start_daemon(panel.config(**keys), env=board.env)
        return panel, bus.client(), daemon
    return start


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_random_frames_and_regions_land_exactly(connect, rotate):
    panel, client, _ = connect(rotate=rotate, full_after=100)
    rng = random.Random(rotate)
    frame = greys(rng, client.get("Width"), client.get("Height"))
    expected = image(frame)
    assert client.wait(client.show_pixels(*frame))["mode"] == "full"
    for inks, mode in [(16, "fast"), (2, "partial")] * 3:
        part = greys(rng, rng.randint(5, 150), rng.randint(5, 150), inks)
        x, y = rng.randint(0, frame.width - part.width), rng.randint(0, frame.height - part.height)
        job = client.show_pixels(*part, region=f"{part.width}x{part.height}+{x}+{y}")
        assert client.wait(job)["mode"] == mode
        expected.paste(image(part), (x, y))
        assert panel.glass().inks == expected.rotate(-rotate, expand=True).tobytes()
    assert client.snapshot().inks == expected.tobytes()
    assert panel.status().reports == 0, panel.status().last_report


def test_small_changes_stay_small_through_sleep_until_the_full_refresh(connect):
    panel, client, daemon = connect()
    client.wait(client.fill(GREY, 800, 600))
    for step in range(5):
        client.wait(client.call("Sleep"))
        before = panel.status()
        assert before.asleep
        assert client.wait(client.fill(step % 2, 40, 24, 101, 51))["mode"] == "partial"
        after = panel.status()
        assert (after.last_mode, after.resets) == ("partial", before.resets)
        assert after.spi_bytes - before.spi_bytes < 1024
    assert client.wait(client.fill(WHITE, 40, 24, 101, 51))["mode"] == "full"
    assert panel.glass() == client.snapshot()
    daemon.stop()
    assert panel.status().asleep and panel.status().reports == 0


def test_greys_outlast_a_restart_and_the_next_refresh_is_full(connect):
    panel, client, daemon = connect()
    frame = greys(random.Random(1), 800, 600)
    client.wait(client.show_pixels(*frame))
    daemon.stop()
    daemon.start()
    assert client.snapshot() == frame
    assert client.wait(client.fill(BLACK, 8, 8))["mode"] == "full"
    assert panel.glass() == client.snapshot() != frame
    assert panel.status().reports == 0, panel.status().last_report


def test_a_wrong_panel_is_reported_with_the_right_one(board, start_daemon, bus):
    panel = board.add_panel(SMALL)
    start_daemon("[display main]\npanel = it8951-9in7\nvcom = -1.52\n", env=board.env)
    client = bus.client()
    with pytest.raises(BusError, match=f'set "panel = {SMALL}"'):
        client.wait(client.clear())
    assert panel.status().started == 0


@pytest.mark.parametrize("fault", ["unplugged", "spi", "endless", "dip"])
def test_the_picture_arrives_once_a_fault_ends(connect, fault):
    panel, client, _ = connect(busy_timeout="2s")
    client.wait(client.clear())
    frame = greys(random.Random(2), 800, 600)
    if fault == "spi":
        panel.spi.fail()
    elif fault == "endless":
        panel.hold()
    else:
        panel.unplug()
    if fault == "dip":
        panel.unplug(False)
    client.show_pixels(*frame)
    if fault == "unplugged":
        until(lambda: "IT8951" in client.get("Fault") or "BUSY" in client.get("Fault"))
        panel.unplug(False)
    await_picture(client, panel, frame)
    assert not panel.status().high_voltage


def test_text_is_smoothed_and_a_photo_uses_every_grey(start_daemon, bus, tmp_path):
    daemon = start_daemon(simulated_display(tmp_path, SMALL, glass=tmp_path / "glass.png"))
    client = bus.client()
    client.wait(client.show_text("Platform 9"))
    assert len(set(client.snapshot().inks)) > 8
    ramp = io.BytesIO()
    Image.linear_gradient("L").save(ramp, "JPEG")
    client.wait(client.show_image(ramp.getvalue()))
    with Image.open(tmp_path / "glass.png") as glass:
        assert set(glass.convert("L").tobytes()) == set(range(0, 256, 0x11))
    assert "simulator:" not in daemon.log()


def test_the_largest_panel_lands_a_frame_in_24_mib(connect):
    panel, client, daemon = connect("it8951-10in3")
    for seed in range(2):
        frame = greys(random.Random(seed), 1872, 1404)
        client.wait(client.show_pixels(*frame))
    assert panel.glass() == frame
    client.settle()
    process = pathlib.Path(f"/proc/{daemon.process.pid}")
    if not re.search(r"lib[at]san", (process / "maps").read_text()):
        assert int(re.search(r"VmRSS:\s*(\d+)", (process / "status").read_text())[1]) < 24 * 1024
