# SPDX-License-Identifier: MIT
"""Saved state: stops, kills, damaged files and disks that refuse."""

import random
import resource
import shutil

import pytest

from fakes import board_fixture  # noqa: F401
from harness import BLACK, ROOT, WHITE, BusError, simulated_display, until


def draw_scene(client):
    client.wait(client.fill(BLACK, 30, 30))
    client.wait(client.fill(WHITE, 9, 9, 3, 3, layer="note", z=2))
    client.wait(client.fill(BLACK, 9, 9, 99, 3, layer="alert", expire="1h"))


def modes(panel):
    return [refresh.mode for refresh in panel.history()]


def test_a_clean_restart_does_not_flash_and_keeps_counting(board, bus, start_daemon):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=board.env), bus.client()
    draw_scene(client)
    layers, picture = client.get("Layers"), client.snapshot()
    daemon.stop()
    daemon.start()
    client.settle()
    assert modes(panel) == ["full", "partial", "partial"]
    assert client.snapshot() == picture
    assert [layer[:6] for layer in client.get("Layers")] == [layer[:6] for layer in layers]
    assert abs(client.get("Layers")[0][6] - layers[0][6]) < 1e6
    for x in range(4):
        job = client.fill(BLACK, 1, 1, 200 + x)
        client.wait(job)
    assert modes(panel) == ["full"] + 5 * ["partial"] + ["full"]
    assert job > 4 and panel.status().reports == 0
    client.wait(client.remove("note"))
    assert panel.glass().inks.count(BLACK) == 30 * 30 + 9 * 9 + 4


@pytest.mark.parametrize("clean_stop_before", [False, True])
def test_after_a_kill_the_scene_returns_with_one_full_refresh(board, bus, start_daemon,
                                                              clean_stop_before):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=board.env), bus.client()
    draw_scene(client)
    picture = client.snapshot()
    if clean_stop_before:
        daemon.stop()
        daemon.start()
    daemon.kill()
    daemon.start()
    client.settle()
    assert modes(panel)[3:] == ["full"]
    assert panel.glass() == picture


def test_a_waiting_job_is_saved_before_its_turn(bus, simulate, tmp_path):
    daemon, client = simulate(min_interval="1h"), bus.client()
    client.wait(client.clear())
    daemon.stop()
    daemon.start()
    before = (daemon.state / "main.state").read_bytes()
    client.fill(BLACK, 7, 7)
    until(lambda: (daemon.state / "main.state").read_bytes() != before)
    daemon.kill()
    daemon.config.write_text(simulated_display(tmp_path))
    daemon.start()
    client.settle()
    assert daemon.glass().inks.count(BLACK) == 49


def test_a_stop_fails_waiting_jobs_and_shows_them_later(bus, simulate, tmp_path):
    daemon, client = simulate(min_interval="1h"), bus.client()
    client.wait(client.clear())
    waiting = client.send("Wait", "t", client.fill(BLACK, 7, 7))
    client.get("State")
    daemon.stop()
    with pytest.raises(BusError, match="Stopping.*stopped"):
        client.reply(waiting)
    daemon.config.write_text(simulated_display(tmp_path))
    daemon.start()
    client.settle()
    assert daemon.glass().inks.count(BLACK) == 49


def test_an_idle_daemon_writes_nothing(bus, start_daemon, warp, tmp_path):
    daemon, client = start_daemon(simulated_display(tmp_path), env=warp.env), bus.client()
    client.settle()
    assert list(daemon.state.iterdir()) == []
    client.wait(client.fill(BLACK, 7, 7))
    daemon.stop()
    daemon.start()
    before = (daemon.state / "main.state").stat().st_mtime_ns
    warp.skip(20 * 3600)
    assert client.wait(client.fill(BLACK, 7, 7))["outcome"] == "unchanged"
    client.settle()
    assert (daemon.state / "main.state").stat().st_mtime_ns == before


@pytest.mark.parametrize("spoil, words", [
    (lambda data: b"", "damaged"),
    (lambda data: data[:-1], "damaged"),
    (lambda data: data[:40] + bytes([data[40] ^ 4]) + data[41:], "damaged"),
    (lambda data: (ROOT / "tests/daemon/state-v1.bin").read_bytes(), "another panel"),
])
def test_a_bad_file_is_set_aside_and_the_glass_left_alone(board, bus, start_daemon, spoil, words):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=board.env), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    scene = client.get("SceneId")
    daemon.stop()
    path = daemon.state / "main.state"
    path.write_bytes(spoilt := spoil(path.read_bytes()))
    daemon.start()
    client.settle()
    assert words in daemon.log() and "set aside" in daemon.log()
    assert client.get("SceneId") != scene
    assert (daemon.state / "main.state.aside-1").read_bytes() == spoilt
    assert modes(panel) == ["full"]
    assert client.wait(client.fill(BLACK, 1, 1))["mode"] == "full"


def test_a_full_disk_is_reported_and_drawing_goes_on(board, bus, start_daemon, warp):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=warp.env_with(board)), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    unlimited = resource.RLIM_INFINITY
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (16, unlimited))
    result = client.wait(client.fill(BLACK, 8, 8))
    assert result["outcome"] == "shown" and "cannot write" in result["warning"]
    assert "cannot write" in client.get("Warning")
    daemon.await_notice("warning: cannot write")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    until(lambda: warp.skip(60) or client.get("Warning") == "")
    daemon.kill()
    daemon.start()
    client.settle()
    assert panel.glass().inks.count(BLACK) == 64
    assert [path.name for path in daemon.state.iterdir()] == ["main.state"]


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_a_restart_after_a_full_disk_leaves_the_glass_alone(board, bus, start_daemon, warp, end):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=warp.env_with(board)), bus.client()
    client.wait(client.fill(BLACK, 7, 7, layer="old", expire="1h"))
    client.wait(client.fill(BLACK, 4, 4, 99, layer="stale", delay="1h"))
    scene = client.get("SceneId")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (16, 16))
    client.wait(client.fill(BLACK, 8, 8, 50))
    result = client.wait(client.fill(BLACK, 8, 8, 50, layer="same"))
    assert result["outcome"] == "unchanged" and "cannot write" in result["warning"]
    getattr(daemon, end)()
    for _ in range(2):
        daemon.start()
        warp.skip(2 * 86400)
        client.settle()
        assert len(panel.history()) == 2 and client.get("SceneId") != scene
        assert "left alone" in client.get("Warning")
        daemon.stop()
    daemon.start()
    result = client.wait(client.fill(BLACK, 1, 1))
    assert result["mode"] == "full" and "out of date" in result["warning"]
    assert client.get("Warning") == ""


def test_an_unusable_state_folder_does_not_stop_the_daemon(bus, simulate):
    daemon, client = simulate(), bus.client()
    daemon.stop()
    shutil.rmtree(daemon.state)
    daemon.state.touch()
    daemon.start()
    assert client.wait(client.fill(BLACK, 8, 8))["outcome"] == "shown"
    assert "main.state" in client.get("Warning") and "--state-dir" in daemon.log()


def test_on_stop_clear_whitens_the_glass_and_keeps_the_scene(bus, simulate):
    daemon, client = simulate(on_stop="clear"), bus.client()
    draw_scene(client)
    picture = daemon.glass()
    daemon.stop()
    assert BLACK not in daemon.glass().inks
    daemon.start()
    client.settle()
    assert daemon.glass() == picture


def test_a_display_that_was_only_ever_cleared_at_a_stop_has_lost_nothing(bus, simulate):
    daemon, client = simulate(on_stop="clear"), bus.client()
    daemon.stop()
    daemon.start()
    assert client.wait(client.fill(BLACK, 8, 8))["warning"] == ""


def test_simulated_glass_is_not_taken_for_real_glass(board, bus, start_daemon):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(simulate="yes"), env=board.env), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    daemon.reload(panel.config())
    client.settle()
    assert modes(panel) == ["full"] and panel.glass().inks.count(BLACK) == 49


def test_glass_that_another_display_had_meanwhile_is_unknown(board, bus, start_daemon):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=board.env), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    daemon.reload(panel.config(name="other"))
    client.wait(client.fill(BLACK, 9, 9))
    daemon.reload(panel.config())
    client.settle()
    assert panel.glass().inks.count(BLACK) == 49


def test_job_numbers_are_not_used_again_after_a_kill(bus, simulate):
    daemon, client = simulate(), bus.client()
    for _ in range(50):
        client.wait(last := client.fill(BLACK, 3, 3))
    daemon.kill()
    daemon.start()
    assert client.clear() > last


def test_a_missing_panel_does_not_wear_the_disk(board, bus, start_daemon, warp):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=warp.env_with(board)), bus.client()
    client.wait(client.clear())
    panel.spi.vanish()
    with pytest.raises(BusError):
        client.wait(client.fill(BLACK, 9, 9))
    versions = set()
    for _ in range(20):
        warp.skip(61)
        client.settle()
        versions.add((daemon.state / "main.state").stat().st_mtime_ns)
    assert len(versions) <= 3 and client.get("FailedRefreshes") == 2


def test_after_a_boot_the_first_job_is_full_and_never_skipped(board, bus, start_daemon, warp):
    """The state folder is rolled back, as an overlay root does."""
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=warp.env_with(board)), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    daemon.stop()
    image = shutil.copytree(daemon.state, daemon.folder / "image")
    daemon.start()
    client.wait(client.fill(BLACK, 30, 30))
    daemon.stop()
    shutil.copytree(image, daemon.state, dirs_exist_ok=True)
    warp.reboot()
    daemon.start()
    daemon.stop()
    daemon.start()
    client.settle()
    assert len(panel.history()) == 2
    result = client.wait(client.fill(BLACK, 7, 7))
    assert (result["outcome"], result["mode"]) == ("shown", "full")
    assert panel.glass().inks.count(BLACK) == 49
    assert client.wait(client.fill(BLACK, 8, 8))["mode"] == "partial"


def test_a_boot_with_an_old_state_leaves_the_clients_an_hour_to_draw(board, bus, start_daemon,
                                                                     warp):
    panel = board.add_panel()
    daemon, client = start_daemon(panel.config(), env=warp.env_with(board)), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    daemon.stop()
    warp.reboot(wall=30 * 86400)
    daemon.start()
    for seconds, refreshes in ((3400, 1), (200, 2)):
        warp.skip(seconds)
        client.settle()
        assert modes(panel) == ["full"] * refreshes


def test_a_state_of_format_1_is_shown_and_saved_as_format_2(bus, simulate):
    daemon, client = simulate("GDEW0583Z21", rotate=90, margin=4, min_interval=0), bus.client()
    daemon.stop()
    shutil.copy(ROOT / "tests/daemon/state-v1.bin", path := daemon.state / "main.state")
    seen = set()
    for _ in range(2):
        daemon.start()
        client.settle()
        assert daemon.glass().inks.count(2) == 10
        assert [layer[:4] for layer in client.get("Layers")] == [("under", -4, 7, 8)]
        seen.add((client.get("SceneId"), client.get("FullRefreshes"), client.snapshot()))
        daemon.stop()
    assert len(seen) == 1 and path.read_bytes().startswith(b"epdd-state\n\2")


def noise(seed, size, inks=2):
    return bytes(value % inks for value in random.Random(seed).randbytes(size))


@pytest.mark.parametrize("layer, background, rest", [
    ("clock", "white", 0), ("base", "white", 180), ("clock", "transparent", 180)])
def test_a_clocks_tick_over_a_photo_writes_little(bus, start_daemon, warp, tmp_path, layer,
                                                  background, rest):
    config = simulated_display(tmp_path, "GDEP073E01", min_interval=rest)
    daemon, client = start_daemon(config, env=warp.env), bus.client()
    client.wait(client.show_pixels(800, 480, noise(0, 800 * 480, inks=6)))
    daemon.stop()
    daemon.start()
    path = daemon.state / "main.state"
    for minute in range(3):
        before, syncs = path.stat(), warp.syncs()
        job = client.show_text(f"12:0{minute}", region="300x100-0-0", layer=layer,
                               background=background)
        until(lambda: warp.syncs() > syncs)
        warp.skip(180)
        assert client.wait(job)["outcome"] == "shown"
        warp.skip(1)
        client.settle()
        written, syncs = path.stat().st_size - before.st_size, warp.syncs() - syncs
        print(f"{written} bytes and {syncs} syncs")
        assert path.stat().st_ino == before.st_ino and written <= 16 * 1024 and syncs <= 2
    picture = daemon.glass()
    daemon.kill()
    daemon.start()
    warp.skip(180)
    client.settle()
    assert daemon.glass() == picture


def test_the_state_file_does_not_grow_without_end(bus, simulate):
    daemon, client = simulate("epd7in5_V2", min_interval=0), bus.client()
    sizes = []
    for seed in range(24):
        client.wait(client.show_pixels(800, 480, noise(seed, 800 * 480), layer="photo"))
        sizes.append((daemon.state / "main.state").stat().st_size)
    assert sizes != sorted(sizes) and max(sizes) < 1.5 * 2**20


def test_a_state_file_that_was_emptied_is_written_again_whole(bus, simulate):
    daemon, client = simulate(), bus.client()
    client.wait(client.fill(BLACK, 7, 7))
    (daemon.state / "main.state").write_bytes(b"")
    client.wait(client.fill(BLACK, 1, 1, 50))
    daemon.kill()
    daemon.start()
    client.settle()
    assert client.snapshot().inks.count(BLACK) == 50
