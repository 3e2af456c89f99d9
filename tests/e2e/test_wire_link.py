# SPDX-License-Identifier: MIT
"""The unchanged daemon, through spidev and libgpiod, to simulated panels."""

import shutil
import subprocess

import pytest

from fakes import PLANES, Board, Chip, Spi
from harness import BLACK, EPDD, PATIENCE, ROOT, WHITE, until
from wire import draw, draw_in_vain, noise

CORE_PANELS = ("GDEY0579T93", "WAA0290A2ADA8NXX000", "GDEQ0213B74", "GDEW0154T8", "GDEW0583T7",
               "GDEW0583Z21")
BONNET = {"dc": 22, "reset": 27, "busy": 17, "power": None}


@pytest.fixture
def connect(board, start_daemon, bus):
    """connect(panel, key=value) starts a daemon on the panel, and gives a client."""
    def start(panel, **keys):
        start_daemon(panel.config(min_interval=0, **keys), env=board.env)
        return bus.client()
    return start


@pytest.mark.parametrize("model", CORE_PANELS + ("epd7in5_V2", "epd7in3e"))
def test_a_panel_name_is_all_that_a_waveshare_hat_needs(board, start_daemon, bus, model):
    panel = board.add_panel(model)
    daemon = start_daemon(f"[display main]\npanel = {model}\n", env=board.env)
    client = bus.client()
    draw(client, panel, inks=len(client.get("Palette")))
    assert client.get("Simulated") is False
    assert board.chip.line(24).edges
    daemon.stop()
    assert panel.status().reports == 0, panel.status().last_report


@pytest.mark.parametrize("planes", PLANES)
def test_small_changes_awake_and_out_of_sleep(board, connect, planes):
    panel = board.add_panel("GDEY0579T93", planes)
    client = connect(panel, sleep_after="1h")
    draw(client, panel)
    for step, (ink, x) in enumerate([(BLACK, 379), (WHITE, 3), (WHITE, 390), (BLACK, 751)]):
        if step == 2:
            client.wait(client.call("Sleep"))
            assert panel.status().asleep
        assert client.wait(client.fill(ink, 41, 23, x, 101))["mode"] == "partial"
        assert panel.glass() == client.snapshot()
    assert panel.status().reports == 0, panel.status().last_report


@pytest.mark.parametrize("bufsiz, chunk", [(1000, 896), (4096, 4096), (65536, 65408)])
def test_frames_are_cut_to_the_kernels_buffer(bus, start_daemon, bufsiz, chunk):
    with Board(bufsiz=bufsiz) as board:
        panel = board.add_panel("GDEW0583T7")
        daemon = start_daemon(panel.config(), env=board.env)
        draw(bus.client(), panel)
        chunks = -(-600 * 448 // 2 // chunk)
        assert chunks <= panel.status().spi_calls <= chunks + 50
        daemon.stop()


def test_the_clock_is_the_configured_one(board, connect):
    panel = board.add_panel()
    draw(connect(panel, spi_speed="1500kHz"), panel)
    assert panel.status().max_hz == 1_500_000


def test_the_header_is_found_by_label_whatever_its_number(bus, start_daemon):
    with Board(label="gpio-brcmstb@107d508500") as board:
        Chip(board, 2, "raspberrypi-exp-gpio").deny()
        header = Chip(board, 11, "pinctrl-rp1", lines=54)
        (board.root / "dev/gpiochip4").symlink_to("gpiochip11")
        panel = board.add_panel(chip=header)
        daemon = start_daemon(f"[display main]\npanel = {panel.model}\n", env=board.env)
        draw(bus.client(), panel)
        daemon.stop()


@pytest.mark.parametrize("name", ["ftdi-cbus", "gpiochip3", "/dev/gpiochip3"])
def test_another_chip_and_its_lines_by_name(board, connect, name):
    chip = Chip(board, 3, "ftdi-cbus")
    chip.name_line(24, "EPD_BUSY")
    panel = board.add_panel(chip=chip)
    draw(connect(panel, gpiochip=name, busy="EPD_BUSY", dc="GPIO25"), panel)


@pytest.mark.parametrize("keys, words", [
    ({"gpiochip": "pinctrl-nope"}, ['labelled "pinctrl-nope"', "pinctrl-bcm2711"]),
    ({"gpiochip": "twin"}, ["/dev/gpiochip1 and /dev/gpiochip2", "to a path"]),
    ({"gpiochip": "/dev/gpiochip9"}, ["/dev/gpiochip9 does not exist", "gpiodetect"]),
    ({"gpiochip": "/dev/null"}, ["/dev/null is not a GPIO chip"]),
    ({"spi": "/dev/null"}, ["/dev/null is not an SPI device"]),
    ({"spi": "/dev/spidev1.0"}, ["/dev/spidev1.0 does not exist", "spidev0.0"]),
    ({"dc": 500}, ["lines 0 to 191", '"dc" is 500']),
    ({"reset": "RST"}, ['no line named "RST"', "gpioinfo"]),
    ({"reset": "NC"}, ["lines 2 and 3", "to an offset"]),
    ({"reset": "GPIO25"}, ['"dc" and "reset"']),
    ({"power": 8}, ['line 8 (power)', '"spi0 CS0"', "chip selects"]),
    ({"cs": 7}, ['line 7 (cs)', '"spi0 CS1"', '"cs" to none']),
])
def test_wrong_wiring_is_explained_and_moves_no_pin(board, connect, keys, words):
    panel = board.add_panel()
    for number in (1, 2):
        Chip(board, number, "twin")
        board.chip.name_line(number + 1, "NC")
    _, cause = draw_in_vain(connect(panel, **keys), panel)
    assert all(word in cause for word in words), cause
    assert not any(board.chip.line(offset).output for offset in (17, 18, 25))


def test_another_board_is_told_which_chips_it_has(bus, start_daemon):
    with Board(label="1c20800.pinctrl") as board:
        panel = board.add_panel()
        daemon = start_daemon(panel.config(), env=board.env)
        assert 'set "gpiochip" to one of 1c20800.pinctrl' in draw_in_vain(bus.client(), panel)[1]
        daemon.stop()


@pytest.mark.parametrize("power, levels", [(18, {17: 0, 18: 0, 25: 0}), (None, {17: 1, 25: 0})])
def test_lines_are_released_in_a_safe_state(board, start_daemon, bus, power, levels):
    panel = board.add_panel(power=power)
    daemon = start_daemon(panel.config(sleep_after="1h"), env=board.env)
    draw(bus.client(), panel)
    daemon.stop()
    assert {offset: board.chip.line(offset).level for offset in levels} == levels
    assert not any(board.chip.line(offset).consumer for offset in (17, 18, 24, 25))
    status = panel.status()
    assert not status.high_voltage and status.reports == 0
    assert not status.powered if power else status.asleep
    assert not power or status.quiet_at_cut_us > 1_990_000
    assert panel.glass() == noise(panel)


@pytest.mark.parametrize("model, cs", [("GDEY0579T93", None), ("GDEW0154T8", 5)])
def test_three_wire(board, connect, model, cs):
    panel = board.add_panel(model, dc=None, cs=cs)
    client = connect(panel)
    draw(client, panel)
    assert client.wait(client.fill(BLACK, 13, 7, 29, 31))["mode"] == "partial"
    assert panel.glass() == client.snapshot()
    assert not board.chip.line(25).consumer


@pytest.mark.parametrize("pi_5", [False, True])
def test_chip_select_on_a_gpio(board, connect, pi_5):
    panel = board.add_panel(cs=5)
    if pi_5:
        panel.spi.act_as_pi_5()
    draw(connect(panel), panel)
    assert board.chip.line(5).consumer == "epdd"


@pytest.mark.parametrize("kernel_has_cs", [True, False])
@pytest.mark.parametrize("model, keys, lines", [
    ("epd2in13_V4", "", {}),
    ("GDEQ0213B74", "board = inky", BONNET),
    ("inky-what-black", "", BONNET),
    ("adafruit-2in13-ssd1680", "", BONNET),
])
def test_a_hat_works_with_and_without_the_overlay_that_frees_its_select(
        board, start_daemon, bus, kernel_has_cs, model, keys, lines):
    if not kernel_has_cs:
        board.chip.free(8)
    panel = board.add_panel(model, cs=None if kernel_has_cs else 8, **lines)
    start_daemon(f"[display main]\npanel = {model}\n{keys}\n", env=board.env)
    draw(bus.client(), panel)


@pytest.mark.parametrize("case", ["moved", "held", "dc", "other device", "other computer"])
def test_the_presets_select_gives_way_to_other_wiring(board, start_daemon, bus, case):
    board.chip.free(8)
    if case == "held":
        board.chip.hold(8, "button")
    chip = Chip(board, 1, "300b000.pinctrl") if case == "other computer" else board.chip
    panel = board.add_panel(chip=chip, spi=Spi(board, 0, 1) if case == "other device" else None,
                            dc=8 if case == "dc" else 25)
    start_daemon(panel.config().replace("cs = none\n", ""), env=board.env)
    draw(bus.client(), panel)
    assert (chip.line(8).consumer == "epdd") == (case in ("moved", "dc"))


@pytest.mark.parametrize("first, second, free, accepted", [
    ({}, {"spi": "/dev/spidev-sign"}, False, False),
    ({"cs": 8}, {"cs": 5}, False, False),
    ({"cs": 8}, {"cs": 5}, True, True),
    ({"cs": 5}, {"cs": "SELECT", "gpiochip": "gpiochip0"}, False, False),
    ({}, {"spi": "/dev/spidev0.1", "cs": 8}, False, False),
])
def test_check_asks_the_devices_whether_a_select_is_shared(board, bus, tmp_path, first, second,
                                                           free, accepted):
    one = board.add_panel()
    two = board.add_panel(spi=one.spi)
    (board.root / "dev/spidev-sign").symlink_to("spidev0.0")
    board.chip.name_line(5, "SELECT")
    if free:
        board.chip.free(8)
    (tmp_path / "epdd.conf").write_text(one.config("one", **first) + two.config("two", **second))
    result = subprocess.run([EPDD, "--check", "--config", tmp_path / "epdd.conf"], text=True,
                            env={**bus.env, **board.env}, capture_output=True, timeout=PATIENCE)
    assert (result.returncode == 0) == accepted, result.stderr
    assert ("share a chip select" in result.stderr) != accepted


def test_a_second_name_that_appears_later_is_refused_too(board, start_daemon, bus):
    one = board.add_panel()
    two = board.add_panel(spi=one.spi)
    start_daemon(one.config("one") + two.config("two", spi="/dev/spidev-sign"), env=board.env)
    draw(bus.client("one"), one)
    (board.root / "dev/spidev-sign").symlink_to("spidev0.0")
    assert "share its chip select" in draw_in_vain(bus.client("two"), two)[1]
    assert one.glass() == noise(one)


@pytest.mark.parametrize("model, lines, shortest, longest", [
    ("epd2in13_V4", {}, 2, 100), ("adafruit-2in13-ssd1680", BONNET, 100, 500),
    ("inky-what-black", BONNET, 500, 5000),
])
def test_the_reset_pulse_is_the_boards(board, start_daemon, bus, model, lines, shortest, longest):
    panel = board.add_panel(model, **lines)
    start_daemon(f"[display main]\npanel = {model}\nsleep-after = 1h\n", env=board.env)
    draw(bus.client(), panel)
    assert shortest <= panel.status().reset_low_us / 1000 < longest


@pytest.mark.parametrize("model, keys, lines", [
    ("epd13in3E", "", {"cs": 8, "cs2": 7}),
    ("epd10in85g", "board = waveshare", {"cs": 8, "cs2": 7}),
    ("inky-impression-13.3", "board = inky", {**BONNET, "cs": 26, "cs2": 16}),
])
def test_two_chips_on_their_boards_pins(board, start_daemon, bus, model, keys, lines):
    for line in ("cs", "cs2"):
        board.chip.free(lines[line])
    panel = board.add_panel(model, **lines)
    daemon = start_daemon(f"[display main]\npanel = {model}\n{keys}\n", env=board.env)
    draw(bus.client(), panel, inks=4)
    daemon.stop()
    assert [board.chip.line(lines[line]).level for line in ("cs", "cs2")] == [1, 1]


@pytest.mark.parametrize("fault", ["stuck", "silent"])
def test_timed_mode_draws_through_an_unreliable_busy(board, connect, fault):
    panel = board.add_panel("inky-impression-5.7", **BONNET)
    panel.break_busy(fault)
    draw(connect(panel, busy_mode="timed"), panel, inks=7)


def test_a_panel_files_path_counts_from_the_configs_folder(board, connect, tmp_path):
    (tmp_path / "own").mkdir()
    shutil.copy(ROOT / "data/panels/GDEY0579T93.panel", tmp_path / "own/mine.panel")
    panel = board.add_panel("GDEY0579T93")
    panel.model = "own/mine.panel"
    draw(connect(panel), panel)


def test_panels_on_one_bus_do_not_hear_each_other(board, start_daemon, bus):
    first = board.add_panel("GDEY0579T93", cs=5)
    panels = [first, board.add_panel("GDEY0579T93", spi=first.spi, cs=6),
              board.add_panel("GDEY0579T93", spi=Spi(board, 0, select=1))]
    start_daemon("".join(panel.config(f"d{panel.index}") for panel in panels), env=board.env)
    clients = [bus.client(f"d{panel.index}") for panel in panels]
    pictures = [noise(panel, seed) for seed, panel in enumerate(panels)]
    for turn in range(6):
        pictures.append(pictures.pop(0))
        jobs = [client.show_pixels(*picture) for client, picture in zip(clients, pictures)]
        for client, job, panel, picture in zip(clients, jobs, panels, pictures):
            client.wait(job)
            assert panel.glass() == picture, turn
            assert panel.status().reports == 0, panel.status().last_report


@pytest.mark.parametrize("edges, bias", [(False, True), (True, False), (False, False)])
def test_a_chip_without_edges_or_bias(board, connect, edges, bias):
    if not edges:
        board.chip.refuse_edges()
    if not bias:
        board.chip.refuse_bias()
    panel = board.add_panel()
    client = connect(panel)
    panel.hold()
    job = client.show_pixels(*noise(panel))
    panel.await_held()
    assert client.get("State") == "refreshing"
    assert board.chip.line(24).edges == edges
    panel.release()
    assert client.wait(job)["outcome"] == "shown"
    assert panel.glass() == noise(panel)


@pytest.mark.parametrize("model, cs", [("WAA0290A2ADA8NXX000", None), ("GDEY0579T93", 5),
                                       ("GDEW0154T8", None)])
def test_the_panels_own_temperature_rules_out_a_fast_refresh(board, connect, model, cs):
    panel = board.add_panel(model, cs=cs)
    panel.set_temperature(3)
    client = connect(panel, temperature="panel")
    draw(client, panel)
    result = draw(client, panel, seed=2, mode="fast")
    assert result["mode"] == "full" and "cold" in result["reason"]


def test_a_panel_that_is_too_cold_is_not_refreshed(board, connect):
    panel = board.add_panel()
    panel.set_temperature(-25)
    client = connect(panel, temperature="panel")
    client.show_pixels(*noise(panel))
    until(lambda: "-25 " in client.get("Fault") + client.get("Warning"))
    assert panel.status().started == 0


@pytest.mark.parametrize("three_wire", [False, True])
def test_wiring_that_cannot_read_still_draws(board, connect, three_wire):
    panel = board.add_panel(dc=None if three_wire else 25)
    panel.spi.act_as_pi_5()
    client = connect(panel, temperature="panel")
    draw(client, panel)
    assert "hwmon" in client.get("Warning")


def test_200_frames_during_one_refresh(board, connect, bus):
    panel = board.add_panel()
    client = connect(panel)
    client.subscribe()
    pictures = [noise(panel, seed) for seed in range(201)]
    panel.hold()
    jobs = [client.show_pixels(*pictures[0])]
    panel.await_held()
    jobs += [client.show_pixels(*picture) for picture in pictures[1:]]
    assert client.get("QueueLength") == 201
    panel.release()

    results = dict(client.next_signal("JobFinished") for _ in jobs)
    assert sorted(results) == jobs
    assert {result["outcome"][1] for result in results.values()} == {"shown"}
    assert panel.status().started <= 3
    assert panel.glass() == pictures[-1]
