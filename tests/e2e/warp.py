# SPDX-License-Identifier: MIT
"""Moves the clocks, and fakes the boot and the memory, of a daemon started with `env` (warp.c)."""

import os
import struct
import time

from harness import BUILD


class Warp:
    def __init__(self, bus, folder):
        self.folder, self.client = folder, bus.client()
        self.path = folder / "warp"
        self.path.write_bytes(bytes(40))
        self.boot = self.wall = self.boots = 0
        self.memory = 8192
        self.move(0, 0)
        self.env = {
            "LD_PRELOAD": str(BUILD / "tests/daemon/libwarp.so"),
            "EPDD_WARP_FILE": str(self.path),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
        }

    def env_with(self, board):
        preload = f"{board.env['LD_PRELOAD']}:{self.env['LD_PRELOAD']}"
        return {**board.env, **self.env, "LD_PRELOAD": preload}

    def move(self, boot, wall):
        self.boot, self.wall = self.boot + boot, self.wall + wall
        with open(self.path, "r+b") as file:
            file.write(struct.pack("qqqq", self.boot, self.wall, self.boots, self.memory))

    def reboot(self, wall=0):
        """For a stopped daemon: a new boot began 10 s ago, and the wall clock moves by `wall`."""
        self.boots += 1
        self.move(10 - int(time.clock_gettime(time.CLOCK_BOOTTIME)) - self.boot, wall)

    def set_memory(self, mebibytes):
        self.memory = mebibytes
        self.move(0, 0)

    def syncs(self):
        return struct.unpack_from("q", self.path.read_bytes(), 32)[0]

    def skip(self, seconds):
        """Lets time pass. The call wakes the daemon, which then finds its timers due."""
        self.move(seconds, seconds)
        self.client.get("Name")
        self.client.get("Name")
