# SPDX-License-Identifier: MIT
"""A Raspberry Pi's spidev and gpiochip, faked under the unchanged programs (tests/link/fake).

    def test_it(board, start_daemon, bus):     # board first, so that it outlives the daemon
        panel = board.add_panel("GDEY0579T93", planes="swap")
        daemon = start_daemon(panel.config(sleep_after="1h"), env=board.env)
        bus.epdctl("doctor", env=board.env)
        panel.glass(), panel.status().high_voltage, panel.history()

Panels keep their glass and controller state while daemons come and go. BUSY ends as soon as the
program has seen it, unless hold() stops it or Board(real_time=True) asks for wire and waveform
times. A long pause of the program passes at once. Faults can be switched
on and off at any moment: see Panel, Spi and Chip.
"""

import collections
import errno
import os
import pathlib
import shutil
import socket
import struct
import subprocess
import tempfile
import threading
import types

import pytest

from harness import BUILD, PATIENCE, Picture, until

PLANES = ("swap", "copy", "keep")
ROLES = ("dc", "reset", "busy", "power", "cs", "cs2")
WAVESHARE = {"dc": 25, "reset": 17, "busy": 24, "power": 18, "cs": None, "cs2": None}
SPI_3WIRE, SPI_NO_CS = 0x10, 0x40

# Times are seconds on time.monotonic()'s clock.
Refresh = collections.namedtuple("Refresh", "mode start end")


class Board:
    """Starts with one chip, `chip`, on which the kernel holds SPI0's chip selects, 8 and 7."""

    def __init__(self, real_time=False, bufsiz=4096, label="pinctrl-bcm2711"):
        self.root = pathlib.Path(tempfile.mkdtemp(prefix="epdd-")).resolve()
        self.bufsiz = bufsiz
        self.write("sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
        self.process = subprocess.Popen(
            [BUILD / "tests/link/fake/fake-board", self.root, *["real-time"] * real_time],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdout.readline() == b"ready\n"
        self.lock = threading.Lock()
        self.control = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.control.settimeout(PATIENCE)
        self.control.connect(str(self.root / "control"))
        self.env = {
            "LD_PRELOAD": str(BUILD / "tests/link/fake/libfake-devices.so"),
            "EPDD_FAKE_ROOT": str(self.root),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
        }
        self.panels = []
        self.chip = Chip(self, 0, label, lines=192)
        self.chip.hold(8, "spi0 CS0")
        self.chip.hold(7, "spi0 CS1")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.control.close()
        self.process.communicate(timeout=PATIENCE)
        shutil.rmtree(self.root)
        assert self.process.returncode == 0

    def write(self, path, text):
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / path).write_text(text)

    def ask(self, *words):
        with self.lock:
            self.control.send(bytes(8) + "\t".join(map(str, words)).encode() + b"\0")
            reply = self.control.recv(65536)
        assert struct.unpack_from("Ii", reply)[1] == 0
        pairs = (line.split("=", 1) for line in reply[8:].decode().splitlines())
        return types.SimpleNamespace(**{k: int(v) if v.isdigit() else v for k, v in pairs})

    def add_panel(self, model="GDEQ0213B74", planes="swap", spi=None, chip=None, **lines):
        """The first is wired as a Waveshare HAT; later ones get a bus and lines of their own.

        `lines` overrides offsets by role. None is no wire; dc=None straps the panel for 3-wire.
        An IT8951 has neither D/C nor a power pin, and its config() has a vcom.
        """
        index = len(self.panels)
        first = 28 + 4 * index
        default = dict(zip(ROLES, [*range(first, first + 4), None, None])) if index else WAVESHARE
        if model.startswith("it8951"):
            default = {**default, "dc": None, "power": None}
        self.panels.append(Panel(self, index, model, planes, spi or Spi(self, index),
                                 chip or self.chip, {**default, **lines}))
        return self.panels[-1]


class Node:
    def __init__(self, board, name):
        self.board, self.name, self.path = board, name, f"/dev/{name}"
        self.file = board.root / "dev" / name
        self.appear()

    def set(self, key, value):
        self.board.ask("set-node", self.name, key, int(value))

    def appear(self):
        self.board.write(self.file, "")

    def vanish(self):
        """Takes the node away. What is open on it stays dead even after appear()."""
        self.file.unlink()
        self.board.ask("unbind", self.name)

    def deny(self, code=errno.EACCES):
        """open() fails with this errno; 0 lets it succeed again."""
        self.set("open_error", code)


class Spi(Node):
    def __init__(self, board, bus, select=0):
        super().__init__(board, f"spidev{bus}.{select}")
        board.ask("add-spi", self.name, bus, board.bufsiz)

    def fail(self, times=1):
        """So many transfers of pixels give EIO half way through; 0 ends that."""
        self.set("errors", times)

    def hang(self, on=True):
        """Transfers do not return until hang(False)."""
        self.set("hang", on)

    def act_as_pi_5(self):
        self.set("refused_modes", SPI_3WIRE | SPI_NO_CS)


class Chip(Node):
    """Line N is named GPION."""

    def __init__(self, board, number, label, lines=32):
        super().__init__(board, f"gpiochip{number}")
        board.ask("add-chip", self.name, label, lines)
        # libgpiod 1 checks the first, and libgpiod 2 the second.
        board.write(f"sys/bus/gpio/devices/{self.name}/dev", f"254:{number}\n")
        sysfs = board.root / f"sys/dev/char/254:{number}"
        sysfs.mkdir(parents=True)
        (sysfs / "subsystem").symlink_to(board.root / "sys/bus/gpio")

    def hold(self, offset, consumer="gpioset"):
        """Another program takes the line. False if one under test has it."""
        return bool(self.board.ask("hold-line", self.name, offset, consumer).done)

    def free(self, offset):
        self.hold(offset, "")

    def name_line(self, offset, name):
        self.board.ask("name-line", self.name, offset, name)

    def line(self, offset):
        """Has consumer, output, level and edges. An output stays driven once it is released."""
        return self.board.ask("show-line", self.name, offset)

    def refuse_edges(self):
        self.set("no_edges", True)

    def refuse_bias(self):
        self.set("no_bias", True)


class Panel:
    def __init__(self, board, index, model, planes, spi, chip, lines):
        self.board, self.index, self.model = board, index, model
        self.spi, self.chip, self.lines = spi, chip, lines
        self.log = board.root / f"history{index}"
        offsets = [-1 if lines[role] is None else lines[role] for role in ROLES]
        facts = board.ask("add-panel", model, PLANES.index(planes), spi.name, chip.name,
                          *offsets, self.log)
        self.width, self.height, self.spi_max_hz = facts.width, facts.height, facts.spi_max_hz
        self.waveform = {mode: getattr(facts, mode) / 1e6
                         for mode in ("full", "fast", "partial") if hasattr(facts, mode)}

    def config(self, name="main", **keys):
        """A config section with this wiring. Underscores in keys stand for hyphens."""
        wiring = {role: "none" if line is None else line for role, line in self.lines.items()}
        if self.lines["dc"] is None:
            del wiring["dc"]
            if self.model.startswith("it8951"):
                wiring["vcom"] = -1.52
            else:
                wiring["interface"] = "3-wire"
        if self.lines["cs2"] is None:
            del wiring["cs2"]
        if self.chip is not self.board.chip:
            wiring["gpiochip"] = self.chip.path
        keys = {"panel": self.model, "spi": self.spi.path, **wiring, **keys}
        lines = [f"{key.replace('_', '-')} = {value}\n" for key, value in keys.items()]
        return f"[display {name}]\n" + "".join(lines)

    def status(self):
        """Has powered, high_voltage, asleep, held, hung, resets, started and refreshes (finished
        ones), last_mode, spi_bytes, spi_calls, spi_errors_left, max_hz, and reports and
        last_report for breaches of the protocol; reset_low_us for the last pulse, and
        quiet_at_cut_us from the last byte to the last loss of power."""
        return self.board.ask("show-panel", self.index)

    def glass(self):
        """Landscape, as at rotate = 0."""
        path = self.board.root / f"glass{self.index}"
        self.board.ask("save-glass", self.index, path)
        return Picture(self.width, self.height, path.read_bytes())

    def history(self):
        """Every finished refresh."""
        self.status()
        rows = map(str.split, self.log.read_text().splitlines())
        return [Refresh(mode, int(start) / 1e6, int(end) / 1e6) for mode, start, end in rows]

    def set(self, key, value):
        self.board.ask("set-panel", self.index, key, int(value))

    def hold(self, times=1):
        """The next so many refreshes each keep BUSY and the high voltage up until release()."""
        self.set("holds", times)

    def await_held(self):
        until(lambda: self.status().held, "a refresh to start")

    def release(self):
        self.board.ask("release", self.index)

    def break_busy(self, how):
        """BUSY is "stuck" at busy, "silent" at idle, or None for sound; the panel works on."""
        self.set("busy_wire", (None, "stuck", "silent").index(how))

    def unplug(self, unplugged=True):
        """Writes succeed and reach nothing, and BUSY follows its pull."""
        self.set("unplugged", unplugged)

    def set_temperature(self, celsius):
        self.set("celsius", celsius)


@pytest.fixture(name="board")
def board_fixture():
    with Board() as board:
        yield board
