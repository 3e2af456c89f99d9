# SPDX-License-Identifier: MIT
"""What the tests of epdctl share: its exit statuses, previews, and a terminal to run it in."""

import fcntl
import io
import os
import pty
import re
import select
import struct
import subprocess
import termios

import pyte
from jeepney import message_bus
from PIL import Image

from harness import EPDCTL, INTERFACE, NAME, PATIENCE, read_png, until

FAILURE, BAD_INPUT, NO_DAEMON, NO_PERMISSION, PANEL_FAULT, QUEUE_FULL, STILL_WAITING = range(1, 8)


def succeed(bus, *arguments, **run):
    result = bus.epdctl(*arguments, **run)
    assert result.returncode == 0, (result.stdout, result.stderr)
    return result.stdout


def fail(bus, status, *arguments, **run):
    """Returns the message."""
    result = bus.epdctl(*arguments, **run)
    assert result.returncode == status, (result.stdout, result.stderr)
    return result.stderr if isinstance(result.stderr, str) else result.stderr.decode()


def preview(bus, *arguments, panel="GDEQ0213B74", **run):
    png = succeed(bus, "--panel", panel, "--output", "-", *arguments, text=False, **run)
    return read_png(io.BytesIO(png))


def numbered_picture(number, size=(250, 122), kind="PNG"):
    """White with `number` black pixels, by which a test knows it again on the glass."""
    image, file = Image.new("1", size, 1), io.BytesIO()
    image.paste(0, (0, 0, number, 1))
    image.save(file, kind)
    return file.getvalue()


def commands(bus):
    return re.findall(r"^  ([a-z-]+)  +[A-Z]", succeed(bus, "--help"), re.M)


def flags_of(bus, command):
    return re.findall(r"^  (?:-., )?(--[a-z-]+)", succeed(bus, command, "--help"), re.M)


def deny_methods(bus, interface=INTERFACE):
    """From now on this bus treats us as the system bus does a user outside the group epd."""
    config = bus.folder / "bus.conf"
    rule = f'<deny send_type="method_call" send_interface="{interface}" send_destination="{NAME}"/>'
    config.write_text(config.read_text().replace("</policy>", rule + "</policy>"))
    client = bus.client()
    client.reply(client.post(message_bus.ReloadConfig()))


class Terminal:
    """A program on a pseudo-terminal, and the screen that its output makes."""

    def __init__(self, bus, *arguments, size=(80, 24), program=EPDCTL, **env):
        self.master, slave = pty.openpty()
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""
        self.resize(*size)
        env = {**bus.env, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8", "NO_COLOR": "",
               "COLORTERM": "truecolor", **env}
        self.process = subprocess.Popen(["setsid", "--ctty", program, *map(str, arguments)],
                                        env=env, stdin=slave, stdout=slave, stderr=slave)
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def type(self, keys):
        os.write(self.master, keys.encode())

    def read(self, timeout=0):
        """Takes in what has been written. False once the program has closed the terminal."""
        while select.select([self.master], [], [], timeout)[0]:
            try:
                data = os.read(self.master, 65536)
            except OSError:
                return False
            self.output += data
            self.stream.feed(data)
        return True

    def text(self):
        self.read()
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    def expect(self, pattern):
        return until(lambda: re.search(pattern, self.text()), f"{pattern!r} on the terminal")

    def finish(self):
        assert not self.read(PATIENCE), self.text()
        return self.process.wait(PATIENCE)

    def background(self, column, row):
        self.read()
        return self.screen.buffer[row][column].bg
