# SPDX-License-Identifier: MIT
"""`epdctl next`, judged by the picture that it draws: picture N is N black pixels on white."""

import concurrent.futures
import io
import json
import os
import pathlib
import random
import subprocess

import pytest
from PIL import Image

from ctl_support import (BAD_INPUT, FAILURE, NO_DAEMON, NO_PERMISSION, deny_methods, fail,
                         numbered_picture, preview, succeed)
from harness import BLACK, EPDCTL, until


@pytest.fixture
def photos(bus, tmp_path):
    bus.env.update(XDG_STATE_HOME=str(tmp_path / "places"), STATE_DIRECTORY="")
    (tmp_path / "photos").mkdir()
    return tmp_path / "photos"


def add(photos, *numbers):
    for number in numbers:
        (photos / f"{number}.png").write_bytes(numbered_picture(number))


def steps(bus, photos, count, *flags):
    return [preview(bus, "next", photos, *flags).inks.count(BLACK) for _ in range(count)]


def test_natural_order_both_ways_and_round_again(bus, photos):
    names = ["09.png", "010.png", f"{10 ** 30}.png", "a\nb", "img2.png", "IMG10.PNG", "sea.png",
             "sea (2).png", "Sea (10).png", os.fsdecode(b"\xe9t\xe9.png")]
    for number, name in enumerate(names, 1):
        (photos / name).write_bytes(numbered_picture(number))
    assert steps(bus, photos, 12) == [*range(1, 11), 1, 2]
    assert steps(bus, photos, 3, "--previous") == [1, 10, 9]
    assert steps(bus, f"{photos}/../photos/", 1) == [10]


def test_files_come_and_go(bus, photos):
    add(photos, 2, 4, 6)
    assert steps(bus, photos, 2) == [2, 4]
    (photos / "4.png").unlink()
    add(photos, 1, 5)
    assert steps(bus, photos, 4) == [5, 6, 1, 2]


@pytest.mark.parametrize("count", [1, 2, 7])
def test_shuffle_shows_each_once_a_round_and_none_twice_running(bus, photos, count):
    numbers = list(range(1, count + 1))
    add(photos, *numbers)
    (photos / "notes.txt").write_text("no picture")
    shown = steps(bus, photos, 6 * count, "--shuffle")
    rounds = [shown[i:i + count] for i in range(0, len(shown), count)]
    assert all(sorted(one) == numbers for one in rounds)
    assert count == 1 or all(a != b for a, b in zip(shown, shown[1:]))
    assert count < 7 or len(set(map(tuple, rounds))) > 2
    assert steps(bus, photos, count, "--shuffle", "--previous") == shown[-2:-2 - count:-1]


def test_a_shuffled_round_outlasts_changes_to_the_folder(bus, photos):
    add(photos, *range(1, 9))
    first = steps(bus, photos, 4, "--shuffle")
    (photos / f"{first[-1]}.png").unlink()
    assert sorted(first + steps(bus, photos, 4, "--shuffle")) == list(range(1, 9))


def test_what_is_no_whole_picture_is_skipped_by_name(bus, photos):
    noise = Image.frombytes("L", (200, 200), random.Random(1).randbytes(40_000))
    for kind in ("png", "jpeg", "gif", "bmp"):
        noise.save(whole := io.BytesIO(), kind)
        (photos / f"cut.{kind}").write_bytes(whole.getvalue()[:15_000])
    for kind in ("bmp", "ppm", "tiff", "webp"):
        noise.save(photos / f"sized-first.{kind}", kind)
        size = (photos / f"sized-first.{kind}").stat().st_size
        for length in (8192, size):
            os.truncate(photos / f"sized-first.{kind}", length)
    for name in (".hidden.png", "copy.png.part"):
        (photos / name).write_bytes(numbered_picture(9))
    (photos / "empty.jpg").touch()
    (photos / "notes.txt").write_text("no picture")
    (photos / "folder").mkdir()
    (photos / "gone.png").symlink_to("nowhere")
    os.mkfifo(photos / "pipe")
    bad = [path.name for path in photos.iterdir()]

    message = fail(bus, BAD_INPUT, "next", photos, "--panel", "GDEQ0213B74")
    assert [message.count(f"warning: skipped {name}: ") for name in bad] == [1] * len(bad)
    assert "has no picture" in message
    add(photos, 1, 2)
    assert steps(bus, photos, 3) == [1, 2, 1]


def test_a_folder_that_is_missing_or_empty(bus, photos):
    assert "has no picture" in fail(bus, BAD_INPUT, "next", photos, "--panel", "GDEQ0213B74")
    add(photos, 1)
    for path in (photos / "none", photos / "1.png"):
        assert f"folder {path}" in fail(bus, BAD_INPUT, "next", path, "--panel", "GDEQ0213B74")


def test_only_a_picture_that_the_daemon_took_moves_the_place(bus, simulate, photos):
    add(photos, 1, 2, 3)
    fail(bus, NO_DAEMON, "next", photos)
    daemon = simulate("GDEY0213B74")
    assert steps(bus, photos, 2) == [1, 2]
    assert json.loads(succeed(bus, "next", photos, "--json"))["file"] == "1.png"
    assert daemon.glass().inks.count(BLACK) == 1

    policy = (bus.folder / "bus.conf").read_text()
    deny_methods(bus)
    fail(bus, NO_PERMISSION, "next", photos)
    (bus.folder / "bus.conf").write_text(policy)
    deny_methods(bus, "org.example.Nothing")
    assert succeed(bus, "next", photos, "-d", "main", "-v").startswith("2.png: shown")


def test_calls_at_once_each_take_a_step(bus, simulate, photos):
    daemon = simulate("GDEY0213B74")
    add(photos, *range(1, 13))
    with concurrent.futures.ThreadPoolExecutor(10) as pool:
        lines = list(pool.map(lambda _: succeed(bus, "next", photos, "--json"), range(10)))
    results = sorted(map(json.loads, lines), key=lambda result: result["job"])
    assert [result["file"] for result in results] == [f"{n}.png" for n in range(1, 11)]
    assert daemon.glass().inks.count(BLACK) == 10


def test_a_call_that_is_killed_does_not_repeat_its_picture(bus, photos, tmp_path):
    add(photos, 1, 2)
    os.mkfifo(tmp_path / "stuck")
    with subprocess.Popen([EPDCTL, "next", photos, "--panel=GDEQ0213B74", "-o", tmp_path / "stuck"],
                          env=bus.env) as stuck:
        try:
            until(lambda: list(tmp_path.glob("places/**/place")))
        finally:
            stuck.kill()
    assert steps(bus, photos, 1) == [2]


def test_the_saved_place(bus, photos, tmp_path):
    add(photos, 1, 2, 3, 4, 5)
    steps(bus, photos, 2)
    place, = pathlib.Path(bus.env["XDG_STATE_HOME"]).glob("epdd/next/*/place")
    place.write_text("1 0123456789abcdef 0000000000000000 1.png")
    assert steps(bus, photos, 4, "--shuffle") == [4, 2, 3, 5]
    place.write_bytes(bytes(40))
    assert "is damaged" in fail(bus, 0, "next", photos, "--panel", "GDEQ0213B74")
    assert steps(bus, photos, 1) == [2]

    bus.env["STATE_DIRECTORY"] = str(tmp_path / "unit")
    assert steps(bus, photos, 1) == [1]
    bus.env["STATE_DIRECTORY"] = str(photos / "1.png")
    assert "cannot keep the place" in fail(bus, FAILURE, "next", photos, "--panel", "GDEQ0213B74")
