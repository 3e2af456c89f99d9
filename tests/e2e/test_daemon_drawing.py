# SPDX-License-Identifier: MIT
"""From a bus call to the simulated glass: regions, views, layers, the queue and the policy."""

import random

import pytest
from PIL import Image

from harness import BLACK, TRANSPARENT, WHITE, BusError, Picture, simulated_display, until

CORE_PANELS = ["GDEY0579T93", "WAA0290A2ADA8NXX000", "GDEQ0213B74", "GDEY0213B74", "GDEW0154T8",
               "GDEW0583T7", "GDEW0583Z21"]


def noise(rng, width, height, inks):
    table = bytes(value % inks for value in range(256))
    return Image.frombytes("L", (width, height), rng.randbytes(width * height).translate(table))


def picture(image):
    return Picture(image.width, image.height, image.tobytes())


def white(width, height):
    return Image.new("L", (width, height), WHITE)


def awkward_regions(rng, width, height):
    """Across the middle (the seam of the wide panel), in the last corner, and anywhere."""
    yield width // 2 - 5, height // 2 - 3, 11, 7
    yield width - 3, height - 1, 3, 1
    x, y = rng.randrange(width), rng.randrange(height)
    yield x, y, rng.randint(1, width - x), rng.randint(1, height - y)


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize("panel", CORE_PANELS)
def test_random_regions_reach_the_glass_in_every_mode(bus, simulate, panel, rotate):
    daemon = simulate(panel, rotate=rotate, min_interval=0, full_after=100)
    client, rng = bus.client(), random.Random(f"{panel}{rotate}")
    known = client.properties()
    width, height, inks = known["Width"], known["Height"], len(known["Palette"])
    assert (width >= height) if rotate % 180 == 0 else (width <= height)
    expected = white(width, height)
    for mode in known["Modes"]:
        for x, y, w, h in [(0, 0, width, height), *awkward_regions(rng, width, height)]:
            patch = noise(rng, w, h, inks)
            patch.putpixel((0, 0), (expected.getpixel((x, y)) + 1) % inks)
            expected.paste(patch, (x, y))
            job = client.show_pixels(w, h, patch.tobytes(), region=f"{w}x{h}+{x}+{y}", mode=mode)
            result = client.wait(job)
            assert (result["outcome"], result["mode"]) == ("shown", mode)
            assert daemon.glass() == picture(expected.rotate(-rotate, expand=True))
        client.wait(client.call("Sleep"))
    assert client.snapshot() == picture(expected)


@pytest.mark.parametrize("rotate", [0, 90])
def test_margin_and_mirror(bus, simulate, rotate):
    daemon = simulate(rotate=rotate, mirror="yes", margin="1 2 3 4")
    client = bus.client()
    whole = white(*((250, 122) if rotate == 0 else (122, 250)))
    patch = noise(random.Random(1), whole.width - 6, whole.height - 4, 2)
    client.wait(client.show_pixels(*picture(patch)))
    whole.paste(patch, (4, 1))
    whole = whole.transpose(Image.Transpose.FLIP_LEFT_RIGHT).rotate(-rotate, expand=True)
    assert daemon.glass() == picture(whole)
    assert client.snapshot() == picture(patch)


def test_auto_follows_the_size_of_the_change(bus, simulate):
    simulate("GDEY0579T93")
    client = bus.client()
    results = [client.wait(client.fill(BLACK, *size))
               for size in [(8, 8), (40, 24), (792, 272), (792, 272)]]
    assert [(r["outcome"], r["mode"]) for r in results] == [
        ("shown", "full"), ("shown", "partial"), ("shown", "fast"), ("unchanged", "none")]
    assert "unknown" in results[0]["reason"]
    assert client.wait(client.fill(BLACK, 8, 8, mode="full"))["mode"] == "full"
    assert client.wait(client.refresh())["mode"] == "full"
    assert client.wait(client.refresh(mode="fast"))["mode"] == "fast"


def test_a_missing_mode_becomes_the_next_stronger_one(bus, simulate):
    simulate("GDEQ0213B74")
    client = bus.client()
    client.wait(client.clear())
    result = client.wait(client.fill(BLACK, 8, 8, mode="fast"))
    assert (result["mode"], result["reason"]) == ("full", "this panel has no fast refresh")


def test_the_sixth_refresh_is_full(bus, simulate):
    simulate()
    client = bus.client()
    client.wait(client.clear())
    modes = [client.wait(client.fill(BLACK, 1, 1, x, mode="partial"))["mode"] for x in range(12)]
    assert modes == 2 * (5 * ["partial"] + ["full"])
    known = client.properties()
    assert (known["FullRefreshes"], known["PartialRefreshes"], known["SinceFull"]) == (3, 10, 0)


def test_layers_stack_by_z_then_age_and_uncover(bus, simulate):
    daemon = simulate("GDEW0583Z21", min_interval=0)
    client, red = bus.client(), 2

    def row(job):
        client.wait(job)
        return list(daemon.glass().inks[:4])

    assert row(client.fill(BLACK, 1, 1)) == [BLACK, WHITE, WHITE, WHITE]
    assert row(client.fill(red, 3, 1, layer="old")) == [red, red, red, WHITE]
    stencil = [TRANSPARENT, BLACK, TRANSPARENT, BLACK]
    assert row(client.show_pixels(4, 1, stencil, region="4x1", layer="new")) == [red, 0, red, 0]
    assert row(client.fill(WHITE, 3, 1, layer="old")) == [WHITE, BLACK, WHITE, BLACK]
    assert row(client.fill(red, 2, 1, layer="old", z=1)) == [red, red, WHITE, BLACK]
    assert row(client.fill(WHITE, 2, 1, layer="old")) == [WHITE, WHITE, WHITE, BLACK]
    assert client.get("Layers") == [("new", 0, 0, 0, 4, 1, 0), ("old", 1, 0, 0, 2, 1, 0)]
    assert row(client.remove("old")) == [BLACK, BLACK, WHITE, BLACK]
    assert client.wait(client.remove("old"))["outcome"] == "unchanged"
    assert row(client.clear()) == [WHITE] * 4
    assert client.get("Layers") == []


def test_removing_from_an_untouched_display_leaves_the_glass_alone(bus, simulate):
    daemon = simulate()
    client = bus.client()
    assert client.wait(client.remove("alert"))["outcome"] == "unchanged"
    assert not (daemon.folder / "main.png").exists()


def test_jobs_wait_and_merge_during_a_rest(bus, simulate, tmp_path):
    daemon = simulate("GDEY0579T93", min_interval="1h")
    client = bus.client()
    client.wait(client.clear())
    client.subscribe()
    jobs = [client.fill(BLACK, 1, 1, x, mode="fast" if x == 7 else "auto") for x in range(200)]
    alone = client.fill(BLACK, 1, 1, 200, merge=False)
    last = client.fill(BLACK, 1, 1, 201)
    known = client.properties()
    assert (known["State"], known["QueueLength"]) == ("resting", 202)
    assert abs(known["NextRefresh"] - known["LastRefresh"] - 3600e6) < 2e6

    daemon.reload(simulated_display(tmp_path, "GDEY0579T93"))
    ended = [client.next_signal("JobFinished") for _ in range(202)]
    assert [job for job, _ in ended] == jobs + [alone, last]
    assert [result["mode"][1] for _, result in ended] == 200 * ["fast"] + 2 * ["partial"]
    known = client.properties()
    assert (known["FastRefreshes"], known["PartialRefreshes"], known["QueueLength"]) == (1, 2, 0)
    assert daemon.glass().inks[:203] == bytes([BLACK] * 202 + [WHITE])


@pytest.mark.parametrize("merge, limit", [(True, 4096), (False, 255)])
def test_a_full_queue_refuses_and_keeps_what_it_has(bus, simulate, tmp_path, merge, limit):
    daemon = simulate(min_interval="1h")
    client = bus.client()
    client.wait(client.clear())
    for _ in range(limit):
        last = client.fill(BLACK, 1, 1, merge=merge)
    with pytest.raises(BusError, match="QueueFull.*limit"):
        client.fill(BLACK, 9, 9, merge=merge)
    daemon.reload(simulated_display(tmp_path))
    client.wait(last)
    assert daemon.glass().inks.count(BLACK) == 1


def test_sleep_follows_the_jobs_before_it(bus, simulate):
    simulate(sleep_after="never")
    client = bus.client()
    client.wait(client.clear())
    assert client.get("State") == "idle"
    drawn = client.fill(BLACK, 8, 8)
    assert client.wait(client.call("Sleep"))["outcome"] == "unchanged"
    assert (client.get("State"), client.wait(drawn)["outcome"]) == ("asleep", "shown")
    assert client.wait(client.fill(BLACK, 9, 9))["mode"] == "partial"


def test_displays_are_independent(bus, start_daemon, tmp_path):
    daemon = start_daemon(simulated_display(tmp_path, "GDEW0154T8", "door") +
                          simulated_display(tmp_path, "GDEY0579T93", "shelf_2"))
    door, shelf = bus.client("auto"), bus.client("shelf_2")
    door.wait(door.clear())
    door.fill(BLACK, 5, 5)
    assert shelf.wait(shelf.fill(BLACK, 3, 3))["outcome"] == "shown"
    assert (door.get("Name"), door.get("State")) == ("door", "resting")
    assert [daemon.glass(name).inks.count(BLACK) for name in ("door", "shelf_2")] == [0, 9]


def test_temperature_rules(bus, simulate, tmp_path):
    sensor = tmp_path / "temp1_input"
    daemon = simulate("GDEY0579T93", temperature=sensor)
    client = bus.client()
    client.wait(client.clear())
    assert "temp1_input" in client.get("Warning")

    sensor.write_text("21500\n")
    assert client.wait(client.fill(BLACK, 1, 1, mode="fast"))["mode"] == "fast"
    assert client.get("Warning") == ""
    sensor.write_text("4000\n")
    result = client.wait(client.fill(BLACK, 2, 1, mode="fast"))
    assert (result["mode"], result["reason"]) == ("full", "too cold for a fast refresh")

    sensor.write_text("-500\n")
    with pytest.raises(BusError, match="JobFailed.*-1 C.*0 to 50"):
        client.wait(client.fill(BLACK, 3, 1))
    assert (client.get("State"), daemon.glass().inks.count(BLACK)) == ("fault", 2)
    sensor.write_text("20000\n")
    until(lambda: client.get("Fault") == "")
    assert daemon.glass().inks.count(BLACK) == 3


def test_a_hidden_drawing_is_warned_of(bus, simulate):
    simulate()
    client = bus.client()

    def warning(job):
        return client.wait(job)["warning"]

    assert warning(client.fill(WHITE, 240, 112, 5, 5, layer="menu")) == ""
    assert warning(client.fill(BLACK, 9, 9, layer="clock")) == ""
    for _ in range(2):
        assert 'layer "menu" hides this' in warning(client.show_text("Hi", padding=20))
    assert 'layer "menu" hides most of' in warning(client.fill(BLACK, 250, 122))
    assert 'layer "clock" hides this' in warning(client.fill(BLACK, 4, 4, layer="low", z=-1))
    assert warning(client.fill(BLACK, 250, 6)) == ""
    client.wait(client.fill(TRANSPARENT, 250, 122, layer="menu"))
    client.wait(client.fill(WHITE, 250, 122, layer="later", delay="1h"))
    assert warning(client.show_text("Hi")) == ""


@pytest.mark.parametrize("region, place", [
    ("50%x50%+50%+0", (125, 0, 125, 61)),
    ("120x40-0-0", (130, 82, 120, 40)),
    (("(iiii)", (-10, -2, 120, 40)), (120, 80, 120, 40)),
])
def test_a_region_may_be_relative(bus, simulate, region, place):
    daemon, client = simulate(), bus.client()
    x, y, width, height = place
    client.wait(client.show_pixels(width, height, bytes(width * height), region=region, layer="a"))
    expected = white(250, 122)
    expected.paste(BLACK, (x, y, x + width, y + height))
    assert client.get("Layers")[0][2:6] == place and daemon.glass() == picture(expected)


def test_a_mode_that_is_switched_off_is_not_used(bus, simulate, tmp_path):
    daemon, client = simulate("GDEY0579T93", modes="full fast"), bus.client()
    client.wait(client.clear())
    assert client.get("Modes") == ["full", "fast"]
    assert client.wait(client.fill(BLACK, 1, 1, mode="partial"))["mode"] == "fast"
    daemon.reload(simulated_display(tmp_path, "GDEY0579T93"))
    assert client.wait(client.fill(BLACK, 2, 1))["mode"] == "partial"


def test_greys_take_a_full_refresh_and_switching_them_loses_no_scene(bus, simulate, tmp_path):
    daemon, client = simulate("GDEY0579T93"), bus.client()
    client.wait(client.fill(BLACK, 8, 8, 100))
    scene, dark = client.get("SceneId"), 2

    def switch(**keys):
        daemon.reload(simulated_display(tmp_path, "GDEY0579T93", **keys))
        client.settle()
        assert client.get("SceneId") == scene and daemon.glass() == client.snapshot()
        return daemon.glass().inks.count(BLACK), daemon.glass().inks.count(dark)

    assert switch(greys=4) == (64, 0) and client.get("FullRefreshes") == 1
    assert client.wait(client.fill(dark, 16, 16, layer="grey"))["mode"] == "full"
    assert switch() == (64 + 176, 0)
    assert client.wait(client.fill(BLACK, 1, 1, 200))["mode"] == "partial"
    assert switch(greys=4) == (65, 256)
    jobs = [lambda: client.remove("grey"), lambda: client.fill(BLACK, 1, 1, 201)]
    assert [client.wait(job())["mode"] for job in jobs] == ["full", "partial"]


def test_the_time_that_busy_was_held_is_kept(bus, start_daemon, tmp_path):
    start_daemon(simulated_display(tmp_path))
    client = bus.client()
    assert client.get("LastBusy") == 0
    client.wait(client.clear())
    full = client.get("LastBusy")
    client.wait(client.fill(BLACK, 1, 1))
    assert 0 < client.get("LastBusy") < full


def test_sixteen_greys_outlast_a_restart_after_which_an_it8951_needs_a_full_refresh(bus, simulate):
    daemon, client = simulate("it8951-6in", vcom=-1.52), bus.client()
    client.wait(client.show_pixels(16, 1, range(16), region="16x1", layer="greys"))
    daemon.stop()
    daemon.start()
    client.settle()
    assert client.get("FullRefreshes") == 1 and client.snapshot().inks[:16] == bytes(range(16))
    modes = [client.wait(client.fill(BLACK, 8, 8, x, 100))["mode"] for x in (100, 200)]
    assert modes == ["full", "partial"] and daemon.glass() == client.snapshot()
