# SPDX-License-Identifier: MIT
"""Moves the clocks of a daemon that was started with `env` (tests/daemon/warp.c)."""

import os
import struct

from harness import BUILD


class Warp:
    def __init__(self, bus, folder):
        self.folder, self.client = folder, bus.client()
        self.path = folder / "warp"
        self.path.write_bytes(bytes(16))
        self.boot = self.wall = 0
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
            file.write(struct.pack("qq", self.boot, self.wall))

    def skip(self, seconds):
        """Lets time pass. The call wakes the daemon, which then finds its timers due."""
        self.move(seconds, seconds)
        self.client.get("Name")
        self.client.get("Name")
