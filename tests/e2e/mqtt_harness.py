# SPDX-License-Identifier: MIT
"""Debian's mosquitto on loopback, its command-line clients, and epdd-mqtt."""

import getpass
import itertools
import json
import os
import random
import shutil
import signal
import socket
import subprocess
import threading

import pytest

from harness import BUILD, PATIENCE, until

BRIDGE = BUILD / "src/mqtt/epdd-mqtt"
MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
REPORTS = ["epdd/+/status", "epdd/+/+/status", "epdd/+/+/result", "epdd/+/+/glass",
           "homeassistant/#"]

needs_bridge = pytest.mark.skipif(not BRIDGE.exists(), reason="built without the mqtt feature")

# Runs a fault test on glass that is always ready, and on glass that rests after each refresh.
with_and_without_rest = pytest.mark.parametrize(
    "main_keys", [{}, {"min_interval": "400ms"}], ids=["ready", "resting"])


def free_port():
    """Below the kernel's own range, so no outgoing connection takes it while a broker restarts."""
    while True:
        port = random.SystemRandom().randrange(10000, 32000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue


class Broker:
    """mosquitto, and an operator who publishes and who hears every report."""

    def __init__(self, folder, config="allow_anonymous true\n", login=()):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.address = ["-h", "127.0.0.1", "-p", str(self.port), "-V", "5"]
        self.login = [str(argument) for argument in login]
        self.database, self.log_path = folder / "mosquitto.db", folder / "mosquitto.log"
        self.config = folder / "mosquitto.conf"
        self.config.write_text(
            f"user {getpass.getuser()}\npersistence true\npersistence_location {folder}/\n"
            f"set_tcp_nodelay true\nlistener {self.port} 127.0.0.1\n{config}")
        self.heard = []
        self.markers = itertools.count()
        self.process = self.listener = self.reader = None

    def start(self):
        with open(self.log_path, "w") as log:
            self.process = subprocess.Popen([MOSQUITTO, "-c", self.config], stderr=log)
        until(lambda: " running" in self.log_path.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log_path.read_text()

        topics = [word for topic in REPORTS for word in ("-t", topic)]
        self.listener = subprocess.Popen(
            ["mosquitto_sub", *self.address, *self.login, "-c", "-i", "listener", "-F", "%t %x",
             "-q", "1", *topics], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.reader = threading.Thread(target=self.listen, args=[self.listener.stdout])
        self.reader.start()
        self.settle()
        return self

    def listen(self, lines):
        with lines:
            for line in lines:
                topic, _, payload = line.rstrip("\n").rpartition(" ")
                self.heard.append((topic, bytes.fromhex(payload)))

    def settle(self):
        """Returns once the operator has heard all that was published before."""
        marker = str(next(self.markers)).encode()
        self.publish("epdd/marker/status", marker, "-r")
        until(lambda: self.last("epdd/marker/status") == marker, "the operator to listen")

    def stop(self, how=signal.SIGTERM):
        for process, number in (self.listener, signal.SIGKILL), (self.process, how):
            process.send_signal(number)
            process.wait(PATIENCE)
        self.reader.join()
        self.process = None

    def publish(self, topic, payload, *flags, qos=1, login=None):
        """A dictionary goes as JSON, and a list as one message for each item."""
        source = "-l" if isinstance(payload, list) else "-s" if payload else "-n"
        if isinstance(payload, list):
            payload = "".join(line + "\n" for line in payload)
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        subprocess.run(
            ["mosquitto_pub", *self.address, *(login or self.login), "-t", topic, "-q", str(qos),
             source, *flags], input=payload.encode() if isinstance(payload, str) else payload,
            check=True, timeout=PATIENCE, stderr=subprocess.DEVNULL)
        if qos == 0:
            self.settle()

    def all(self, topic):
        return [payload for heard, payload in list(self.heard) if heard == topic]

    def last(self, topic):
        return (self.all(topic) or [None])[-1]


class Bridge:
    """epdd-mqtt as the box "shop" in the group "all". It may be stopped and started again."""

    def __init__(self, bus, folder, broker):
        self.bus, self.broker = bus, broker
        self.state = folder / "bridge" / "shop"
        self.log_path = folder / "bridge.log"
        self.log_path.touch()
        self.flags = ["--broker", broker.url, "--group", "all"]
        self.env = {}
        self.process = None
        self.connections = 0
        self.read = {}

    def launch(self):
        with open(self.log_path, "a") as log:
            self.process = subprocess.Popen(
                [BRIDGE, "--id", "shop", "--state-dir", self.state.parent, *self.flags],
                env={**self.bus.env, **self.env}, stdin=subprocess.DEVNULL, stderr=log)
        return self

    def start(self):
        return self.launch().await_connection()

    def await_log(self, text, times=1):
        def found():
            assert self.process.poll() is None, self.log()
            return self.log().count(text) >= times
        until(found, text)

    def await_connection(self):
        self.connections += 1
        self.await_log("Connected to", self.connections)
        return self

    def stop(self, how=signal.SIGTERM):
        """Fails on an unclean exit, which is also how a sanitizer's finding shows."""
        process, self.process = self.process, None
        process.send_signal(how)
        assert process.wait(PATIENCE) == (0 if how == signal.SIGTERM else -how), self.log()
        if self.broker.process and self.broker.last("epdd/shop/status"):
            self.broker.settle()
            until(lambda: self.broker.last("epdd/shop/status") == b"offline", "the last will")

    def log(self):
        return self.log_path.read_text()

    def result(self, display="main"):
        """The next result that the test has not looked at."""
        topic, index = f"epdd/shop/{display}/result", self.read.get(display, 0)
        results = until(lambda: self.broker.all(topic)[index:], "a result")
        self.read[display] = index + 1
        return json.loads(results[0])

    def send(self, leaf, payload, *flags, **keywords):
        self.broker.publish(f"epdd/shop/main/{leaf}", payload, *flags, **keywords)
        return self.result()

    def outcomes(self):
        """Of every message without an id whose result the test has not looked at."""
        last = next(self.broker.markers)
        self.broker.publish("epdd/shop/main/command", {"method": "sleep", "id": last})
        results = itertools.takewhile(lambda result: result["id"] != last, iter(self.result, 0))
        # A restart of the broker may repeat the result of an earlier such marker.
        return [result["outcome"] for result in results if result["id"] is None]

    def await_status(self, display="main", **wanted):
        def matching():
            status = json.loads(self.broker.last(f"epdd/shop/{display}/status") or "{}")
            return wanted.items() <= status.items() and status
        return until(matching, f"the status {wanted}")


class Sign:
    """A box's daemon, with a second display on which to draw what the first one should show."""

    def __init__(self, bus, daemon):
        self.daemon, self.main, self.spare = daemon, bus.client("main"), bus.client("spare")

    def shows(self, method, *arguments, **options):
        self.spare.wait(getattr(self.spare, method)(*arguments, **options))
        return self.daemon.glass() == self.spare.snapshot()

    def shows_text(self, text):
        return self.shows("show_text", text)

    def refreshes(self):
        return sum(self.main.get(kind + "Refreshes") for kind in ("Full", "Fast", "Partial"))

    def pending_layers(self):
        """By name: when it appears and when it expires, in seconds since 1970."""
        return {layer[0]: (layer[-2] / 1e6, layer[-1] / 1e6)
                for layer in self.main.get("PendingLayers")}

    def layers(self):
        return {layer[0]: layer[-1] / 1e6 for layer in self.main.get("Layers")}
