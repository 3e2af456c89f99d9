# SPDX-License-Identifier: MIT
"""The real programs on a private bus. Tests reach these through the fixtures in conftest.py."""

import collections
import contextlib
import os
import pathlib
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time

from jeepney import (DBusAddress, HeaderFields, MatchRule, MessageType, Properties, message_bus,
                     new_method_call)
from jeepney.io.blocking import open_dbus_connection
from PIL import Image

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("EPDD_BUILD_DIR", ROOT / "build")).resolve()
EPDD = BUILD / "src/daemon/epdd"
EPDCTL = BUILD / "src/client/epdctl"

NAME = "org.epdd.Epd1"
INTERFACE = NAME + ".Display"
ERROR = NAME + ".Error."
BLACK, WHITE, TRANSPARENT = 0, 1, 255

# Bounds a wait that has gone wrong. No test passes by waiting this long.
PATIENCE = 60

BUS_CONFIG = """<busconfig>
  <listen>unix:path={path}</listen>
  <policy context="default">
    <allow user="*"/> <allow own="*"/>
    <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>
"""

Picture = collections.namedtuple("Picture", "width height inks")


def until(condition, what="the condition"):
    """Polls until condition() is true, and returns its value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def read_png(path):
    """A PNG that the product wrote; its palette indexes are the inks."""
    with Image.open(path) as image:
        assert image.mode == "P"
        return Picture(image.width, image.height, image.tobytes())


def variants(options):
    """{"z": 3} as a{sv}. A (signature, value) tuple goes as it is."""
    signatures = {bool: "b", int: "i", float: "d", str: "s", list: "as"}
    return {key: value if isinstance(value, tuple) else (signatures[type(value)], value)
            for key, value in options.items()}


def plain(dictionary):
    return {key: value for key, (_, value) in dictionary.items()}


class BusError(Exception):
    def __init__(self, name, message):
        super().__init__(f"{name}: {message}")
        self.name, self.message = name, message


class Bus:
    """A dbus-daemon with the system bus's limits. `env` points the programs at it alone."""

    def __init__(self):
        # Socket paths are short, and pytest's folders are not.
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="epdd-"))
        config = self.folder / "bus.conf"
        config.write_text(BUS_CONFIG.format(path=self.folder / "bus"))
        self.process = subprocess.Popen(
            ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.address = self.process.stdout.readline().strip()
        self.env = dict(os.environ, DBUS_SYSTEM_BUS_ADDRESS=self.address,
                        DBUS_SESSION_BUS_ADDRESS=self.address)
        self.clients = []

    def client(self, display="auto"):
        self.clients.append(Client(self.address, display))
        return self.clients[-1]

    def epdctl(self, *arguments, env=None, **run):
        """Runs epdctl. Output is text, unless `input` is bytes or text=False is given."""
        run.setdefault("text", not isinstance(run.get("input"), bytes))
        if "input" not in run:
            run.setdefault("stdin", subprocess.DEVNULL)
        return subprocess.run([EPDCTL, *map(str, arguments)], env={**self.env, **(env or {})},
                              capture_output=True, timeout=PATIENCE, **run)

    def close(self):
        for client in self.clients:
            client.connection.close()
        self.process.terminate()
        self.process.communicate()
        shutil.rmtree(self.folder)


class Client:
    """One connection, talking to one display. Options are keyword arguments."""

    def __init__(self, address, display):
        self.connection = open_dbus_connection(address)
        self.target = DBusAddress(f"/org/epdd/Epd1/display/{display}", NAME, INTERFACE)
        self.replies = {}
        self.signals = collections.deque()

    def post(self, message):
        serial = next(self.connection.outgoing_serial)
        self.connection.send(message, serial=serial)
        return serial

    def send(self, method, signature=None, *arguments):
        """Starts a call without waiting; reply() takes what this returns."""
        return self.post(new_method_call(self.target, method, signature, arguments))

    def receive(self):
        message = self.connection.receive(timeout=PATIENCE)
        if message.header.message_type != MessageType.signal:
            self.replies[message.header.fields[HeaderFields.reply_serial]] = message
        elif message.header.fields[HeaderFields.sender] != "org.freedesktop.DBus":
            self.signals.append((message.header.fields[HeaderFields.member], message.body))

    def reply(self, serial):
        while serial not in self.replies:
            self.receive()
        message = self.replies.pop(serial)
        if message.header.message_type == MessageType.error:
            raise BusError(message.header.fields[HeaderFields.error_name], message.body[0])
        return message.body[0] if len(message.body) == 1 else message.body

    def call(self, method, signature=None, *arguments):
        return self.reply(self.send(method, signature, *arguments))

    def subscribe(self, path="/org/epdd/Epd1"):
        rule = MatchRule(type="signal", path_namespace=path)
        self.reply(self.post(message_bus.AddMatch(rule)))

    def next_signal(self, member):
        """The body of the next signal of this name, after subscribe(). Drops others."""
        while True:
            while not self.signals:
                self.receive()
            name, body = self.signals.popleft()
            if name == member:
                return body

    def get(self, name):
        return self.reply(self.post(Properties(self.target).get(name)))[1]

    def properties(self):
        return plain(self.reply(self.post(Properties(self.target).get_all())))

    def show_pixels(self, width, height, inks, **options):
        return self.call("ShowPixels", "uuaya{sv}", width, height, bytes(inks), variants(options))

    def fill(self, ink, width, height, x=0, y=0, **options):
        return self.show_pixels(width, height, bytes([ink]) * (width * height),
                                region=f"{width}x{height}+{x}+{y}", **options)

    def show_text(self, text, **options):
        return self.call("ShowText", "sa{sv}", text, variants(options))

    def show_image(self, data, **options):
        return self.call("ShowImage", "aya{sv}", data, variants(options))

    def show_qr(self, text, **options):
        return self.call("ShowQr", "sa{sv}", text, variants(options))

    def remove(self, layer, **options):
        return self.call("Remove", "sa{sv}", layer, variants(options))

    def clear(self, **options):
        return self.call("Clear", "a{sv}", variants(options))

    def refresh(self, **options):
        return self.call("Refresh", "a{sv}", variants(options))

    def wait(self, job):
        return plain(self.call("Wait", "t", job))

    def settle(self):
        """Returns once the daemon has done what is due. Work that no job asked for starts when
        the queue runs empty, and so between these two jobs."""
        for _ in range(2):
            self.wait(self.call("Sleep"))

    def snapshot(self):
        return Picture(*self.call("Snapshot"))


class Daemon:
    """epdd with its config, state and log in `folder`. It may be stopped and started again."""

    def __init__(self, bus, folder, config, env=None, program=EPDD):
        self.bus, self.folder, self.program = bus, pathlib.Path(folder), program
        self.folder.mkdir(parents=True, exist_ok=True)
        self.config = self.folder / "epdd.conf"
        self.config.write_text(config)
        self.state = self.folder / "state"
        self.log_path = self.folder / "epdd.log"
        self.env = env or {}
        self.process = self.notify = None
        self.reader = None
        self.lock = threading.Lock()
        self.notices = []

    def start(self):
        """Returns once the daemon has told its service manager, which is us, that it is ready."""
        self.notify = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.notify.bind("")
        self.notify.setblocking(False)
        self.notices = []
        address = "@" + self.notify.getsockname()[1:].decode()
        with open(self.log_path, "a") as log:
            self.process = subprocess.Popen(
                [self.program, "--config", self.config, "--state-dir", self.state],
                env={**self.bus.env, "NOTIFY_SOCKET": address, **self.env},
                stdin=subprocess.DEVNULL, stderr=log)
        self.await_notice("READY=1")
        # Nobody may be reading from here on, and a full socket would block the daemon.
        self.reader = threading.Thread(target=self.keep_reading, daemon=True)
        self.reader.start()
        return self

    def keep_reading(self):
        while self.process and self.process.poll() is None:
            select.select([self.notify], [], [], 0.05)
            self.read_notices()

    def read_notices(self):
        """Every sd_notify line so far that await_notice() has not used up."""
        with self.lock, contextlib.suppress(BlockingIOError):
            while True:
                self.notices += self.notify.recv(65536).decode().splitlines()
        return list(self.notices)

    def await_notice(self, text):
        def found():
            running = self.process.poll() is None
            hits = [i for i, line in enumerate(self.read_notices()) if text in line]
            assert hits or running, f"epdd ended:\n{self.log()}"
            return hits
        index = until(found, text)[0]
        with self.lock:
            line, self.notices = self.notices[index], self.notices[index + 1:]
        return line

    def reload(self, config):
        self.config.write_text(config)
        self.process.send_signal(signal.SIGHUP)
        self.await_notice("READY=1")

    def end(self, signal_number):
        self.process.send_signal(signal_number)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            if self.reader:
                self.reader.join()
            self.notify.close()
            self.process = None

    def stop(self):
        """Fails unless it exits with 0, which is also how a sanitizer's finding shows."""
        assert self.end(signal.SIGTERM) == 0, self.log()

    def kill(self):
        self.end(signal.SIGKILL)
        # The bus frees the name a moment after the process has gone.
        with open_dbus_connection(self.bus.address) as connection:
            until(lambda: not connection.send_and_get_reply(message_bus.NameHasOwner(NAME)).body[0])

    def log(self):
        return self.log_path.read_text()

    def glass(self, display="main"):
        """The simulated glass of a display made by simulated_display()."""
        return read_png(self.folder / f"{display}.png")


def simulated_display(folder, panel="GDEQ0213B74", name="main", **keys):
    """A config section. Underscores in keys stand for hyphens."""
    keys = {"panel": panel, "simulate": "yes", "glass": f"{folder}/{name}.png", **keys}
    lines = [f"{key.replace('_', '-')} = {value}\n" for key, value in keys.items()]
    return f"[display {name}]\n" + "".join(lines)
