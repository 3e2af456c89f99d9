# SPDX-License-Identifier: MIT
"""epdctl setup, with a config in a temporary folder and a PATH that holds only a mock systemctl."""

import re
import shutil
import struct

import pytest

from ctl_support import BAD_INPUT, NO_DAEMON, Terminal, succeed
from harness import ROOT
from wire import draw


class Machine:
    def __init__(self, bus, folder):
        self.bus, self.folder = bus, folder
        self.config, self.eeprom = folder / "etc/epdd.conf", folder / "eeprom"
        self.arguments = ["setup", "--config", self.config, "--eeprom", self.eeprom]
        (folder / "setsid").symlink_to(shutil.which("setsid"))

    def add_systemctl(self, failing_verb="none"):
        mock = self.folder / "systemctl"
        mock.write_text(f'#!/bin/sh\necho "$*" >>{self.folder}/calls\n[ $1 != {failing_verb} ]\n')
        mock.chmod(0o755)
        (self.folder / "calls").touch()

    def changes(self):
        calls = (self.folder / "calls").read_text().splitlines()
        return [call for call in calls if not call.startswith("show ")]

    def add_inky(self, display_id):
        self.eeprom.write_bytes(struct.pack("<HHBBB22p", 800, 480, 6, 12, display_id, b"2025"))

    def setup(self, *arguments, status=0, **run):
        result = self.bus.epdctl(*self.arguments, *arguments, env={"PATH": str(self.folder)}, **run)
        assert result.returncode == status, result.stderr
        return result.stdout + result.stderr

    def terminal(self, *arguments):
        return Terminal(self.bus, *self.arguments, *arguments, size=(80, 80), PATH=str(self.folder))


@pytest.fixture
def machine(bus, tmp_path):
    return Machine(bus, tmp_path)


def test_the_daemon_runs_from_what_setup_wrote(bus, machine, start_daemon):
    machine.setup("EPD2IN13_v4", "--simulate", "--rotate=90", "--display=door", umask=0o077)
    assert machine.config.stat().st_mode & 0o777 == 0o644
    assert machine.config.parent.stat().st_mode & 0o777 == 0o755
    assert "board = waveshare\n" in machine.config.read_text()
    start_daemon(machine.config.read_text())
    assert "door: GDEY0213B74, 122x250" in succeed(bus, "status")


def test_a_config_is_replaced_only_by_force_and_then_kept(machine):
    machine.setup("GDEY0579T93")
    assert "Unchanged" in machine.setup("GDEY0579T93")
    first = machine.config.read_text()

    assert "--force" in machine.setup("GDEW0154T8", status=BAD_INPUT)
    assert machine.config.read_text() == first
    machine.setup("GDEW0154T8", "--force", "--board", "Adafruit")
    assert "panel = GDEW0154T8\nboard = adafruit\n" in machine.config.read_text()
    assert machine.config.with_suffix(".conf.old").read_text() == first


@pytest.mark.parametrize("line, cause", [
    ("GDEY0579T39", "GDEY0579T93"),
    ("epd4in2b_V2", "GDEY042Z98"),
    ("GDEY0579T93 --board inkie", "inky"),
    ("GDEY0579T93 --board none", "board"),
    ("GDEY0579T93 --rotate 45", "--rotate"),
    ("GDEY0579T93 --display a]b", "--display"),
    ("", "epdctl panels WORD"),
])
def test_bad_input_writes_and_starts_nothing(machine, line, cause):
    machine.add_systemctl()
    assert cause in machine.setup(*line.split(), "--start", status=BAD_INPUT)
    assert not machine.config.exists() and machine.changes() == []


def test_the_service_is_started_only_if_it_reads_this_config(machine):
    machine.add_systemctl()
    assert f"epdd --config {machine.config}" in machine.setup("GDEY0579T93")
    machine.setup("GDEY0579T93", "--start", "--no-start")
    assert machine.changes() == []
    assert "Started epdd.service" in machine.setup("GDEY0579T93", "--start")
    assert machine.changes() == ["enable epdd.service", "restart epdd.service"]


def test_without_systemd_it_says_how_to_start(machine):
    assert "systemd is not running" in machine.setup("GDEY0579T93", "--start")
    machine.add_systemctl(failing_verb="show")
    assert "systemd is not running" in machine.setup("GDEY0579T93", "--start")
    assert machine.changes() == []


@pytest.mark.parametrize("verb, fix", [("enable", "install epdd"), ("restart", "epdctl doctor")])
def test_a_service_that_does_not_start(machine, verb, fix):
    machine.add_systemctl(failing_verb=verb)
    assert fix in machine.setup("GDEY0579T93", "--start", status=NO_DAEMON)


def test_an_inky_is_known_by_its_eeprom(machine):
    machine.add_inky(99)
    assert "display id 99" in machine.setup(status=BAD_INPUT)
    machine.eeprom.write_bytes(b"\xff" * 29)
    assert "not an Inky's" in machine.setup(status=BAD_INPUT)
    machine.add_inky(22)
    machine.setup()
    assert "panel = inky-impression-7.3-spectra\nboard = inky\n" in machine.config.read_text()


@pytest.mark.parametrize("answers", [["epd2in13b_V4"], ["nonsense", "2.13inch (B) V4", "1"]])
def test_a_terminal_helps_to_choose(machine, answers):
    with machine.terminal() as terminal:
        terminal.type("".join(answer + "\n" for answer in answers))
        assert terminal.finish() == 0
    assert "panel = GDEY0213Z98\n" in machine.config.read_text()


def test_giving_up_changes_nothing(machine):
    with machine.terminal() as terminal:
        terminal.expect("Its name")
        terminal.type("\x04")
        assert terminal.finish() == BAD_INPUT
    assert not machine.config.exists()


@pytest.mark.parametrize("line, keys", [
    ("adafruit-2in13-ssd1680", "board = adafruit\nrotate = 180\n"),
    ("GDEY0213B74 --board adafruit", "board = adafruit\nrotate = 180\n"),
    ("adafruit-2in13-ssd1680 --rotate 0", "board = adafruit\nrotate = 0\n"),
    ("GDEY0579T93 --board adafruit", "board = adafruit\nrotate = 0\n"),
    ("GDEY0213B74", "board = waveshare\nrotate = 0\n"),
])
def test_the_board_follows_the_panel_and_a_bonnet_is_turned_upright(machine, line, keys):
    machine.setup(*line.split())
    assert keys in machine.config.read_text()


@pytest.mark.parametrize("name, wanted", [
    ("epd7in5_V2", "GDEW075T7"), ("7in5b_v2", "GDEW075Z08"), ("epd5in83_V2", "GDEW0583T8"),
    ("epd4in2b_V2", "GDEQ042Z21"),
])
def test_a_terminal_is_asked_for_the_revision(machine, name, wanted):
    with machine.terminal(name) as terminal:
        terminal.expect("Which is yours")
        terminal.type("9\n" + terminal.expect(rf"(\d)\.  {wanted}:")[1] + "\n")
        assert terminal.finish() == 0
    assert f"panel = {wanted}\n" in machine.config.read_text()


def test_unasked_a_name_keeps_its_meaning_and_the_older_glass_is_mentioned(machine):
    assert "  GDEW075T7: " in machine.setup("epd7in5_V2")
    assert "panel = GDEY075T7\n" in machine.config.read_text()
    with machine.terminal("epd7in5_V2") as terminal:
        terminal.type("\n")
        assert terminal.finish() == 0 and "Unchanged" in terminal.text()


def test_a_panel_file_is_named_by_its_full_path(bus, machine, start_daemon):
    own = machine.folder / "my #1" / "mine.panel"
    own.parent.mkdir()
    shutil.copy(ROOT / "data/panels/GDEY042T81.panel", own)
    machine.setup("./mine.panel", "--simulate", "--greys=4", cwd=own.parent)
    start_daemon(machine.config.read_text())
    assert len(bus.client().get("Palette")) == 4


def test_every_eeprom_id_of_pimoronis_library_is_known(machine):
    for display_id in [*range(1, 9), *range(10, 13), *range(14, 28)]:
        machine.add_inky(display_id)
        machine.setup("--force")
        assert re.search(r"panel = inky-.*\nboard = inky\n", machine.config.read_text())


@pytest.mark.parametrize("model", ["it8951-6in", "it8951-7in8", "it8951-10in3"])
def test_an_it8951_is_found_and_its_vcom_asked_for(board, bus, machine, start_daemon, model):
    panel = board.add_panel(model)
    with Terminal(bus, "setup", "--config", machine.config, size=(200, 50), **board.env) as user:
        user.type("\n152\n-1,52 V\n")
        assert user.finish() == 0, user.text()
        assert user.text().count("is not a voltage") == 2
    assert f"panel = {model}\n" in machine.config.read_text()
    assert "vcom = -1.52\n" in machine.config.read_text()
    assert (panel.status().started, panel.status().reports) == (0, 0)
    if model == "it8951-6in":
        start_daemon(machine.config.read_text(), env=board.env)
        draw(bus.client(), panel, inks=16)


def test_the_overlay_is_named_where_it_is_needed(machine):
    assert "dtoverlay=spi0-0cs" in machine.setup("epd13in3E")
    assert "dtoverlay" not in machine.setup("inky-impression-13.3", "--force")


def test_vcom_is_never_guessed(machine):
    assert "flat cable" in machine.setup("it8951-9in7", status=BAD_INPUT)
    assert "flat cable" in machine.setup("it8951-9in7", "--vcom", "1.52", status=BAD_INPUT)
    assert not machine.config.exists()
    machine.setup("it8951-9in7", "--vcom", "-2.065")
    assert "vcom = -2.065\n" in machine.config.read_text()


@pytest.mark.parametrize("model, lines, probed", [
    ("inky-impression-5.7", {"dc": 22, "reset": 27, "busy": 17, "power": None}, False),
    ("epd7in5_V2", {"power": None}, True),
])
def test_looking_for_an_it8951_harms_no_other_board(board, bus, machine, model, lines, probed):
    panel = board.add_panel(model, **lines)
    result = bus.epdctl("setup", "--config", machine.config, env=board.env)
    assert result.returncode == BAD_INPUT and "neither was found" in result.stdout
    assert board.chip.line(17).output == probed
    status = panel.status()
    assert (status.started, status.high_voltage, status.spi_bytes > 0) == (0, 0, probed)
