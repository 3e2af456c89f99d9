# SPDX-License-Identifier: MIT
import os

import pytest

from fakes import board_fixture  # noqa: F401
from harness import Bus, Daemon, simulated_display
from warp import Warp

# So that no file in this machine's /etc/epdd/panels changes a result.
os.environ["EPDD_PANELS"] = "/nonexistent"


@pytest.fixture
def bus():
    private = Bus()
    yield private
    private.close()


@pytest.fixture
def start_daemon(bus, tmp_path):
    """start_daemon(config text, env=...) gives a ready Daemon, which must stop cleanly."""
    daemons = []

    def start(config, **arguments):
        daemons.append(Daemon(bus, tmp_path, config, **arguments))
        return daemons[-1].start()

    yield start
    for daemon in daemons:
        if daemon.process:
            daemon.stop()
        assert "simulator: " not in daemon.log()


@pytest.fixture
def simulate(start_daemon, tmp_path):
    """simulate("GDEY0579T93", rotate=90) gives a Daemon with one simulated display, "main"."""
    return lambda *panel, **keys: start_daemon(simulated_display(tmp_path, *panel, **keys))


@pytest.fixture
def warp(bus, tmp_path):
    return Warp(bus, tmp_path)
