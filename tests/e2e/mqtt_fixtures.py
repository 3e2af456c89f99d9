# SPDX-License-Identifier: MIT
"""Fixtures for the bridge's tests: a broker, a box with two displays, and its bridge."""

import pytest

from harness import simulated_display
from mqtt_harness import BRIDGE, Bridge, Broker, Sign


@pytest.fixture
def start_broker(tmp_path):
    if not BRIDGE.exists():
        pytest.skip("built without the mqtt feature")
    brokers = []

    def start(*arguments, **keywords):
        brokers.append(Broker(tmp_path, *arguments, **keywords))
        return brokers[-1].start()

    yield start
    for started in brokers:
        if started.process:
            started.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def main_keys():
    """Config keys of the display "main". A test may parametrize this."""
    return {}


@pytest.fixture
def sign(bus, start_daemon, tmp_path, main_keys):
    spare_keys = {**main_keys, "min_interval": 0}
    config = (simulated_display(tmp_path, **main_keys)
              + simulated_display(tmp_path, name="spare", **spare_keys))
    return Sign(bus, start_daemon(config))


@pytest.fixture
def new_bridge(bus, tmp_path, start_broker, sign):
    """new_bridge(broker) gives a Bridge that is not started yet, and must stop cleanly."""
    bridges = []

    def new(its_broker):
        bridges.append(Bridge(bus, tmp_path, its_broker))
        return bridges[-1]

    yield new
    for made in bridges:
        if made.process:
            made.stop()


@pytest.fixture
def bridge(new_bridge, broker):
    return new_bridge(broker).start()
