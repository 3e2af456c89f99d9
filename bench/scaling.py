# SPDX-License-Identifier: MIT
"""The daemon's processor time for ten times the work. Waveforms take no time here."""

import statistics
from typing import Any, Callable, Iterator

from rig import WIDE_PANEL, Figure, Rig, harness, running

ROUNDS = 20
REPEATS = 3
WAITING_JOBS = 200
# Cost in step with the work is 10x, and two measurements of one cost differ by a tenth or so.
GOAL = 12


def compare(measure: str, usual: int, cost: Callable[[int], float]) -> Figure:
    pairs = [(cost(usual), cost(10 * usual)) for _ in range(REPEATS)]
    small, large = (statistics.median(costs) for costs in zip(*pairs))
    return Figure(measure.format(f"{10 * usual} against {usual}"),
                  f"{large / small:.1f}x ({large * 1000:.1f} ms, {small * 1000:.1f} ms)",
                  f"10x; {GOAL}x with noise", large / small <= GOAL)


def tile(client: Any, index: int, run: int, **options: str) -> Any:
    return client.fill(run % 2, 40, 24, x=index % 19 * 41, y=index // 19 * 25, **options)


def cost_of_round(rig: Rig, senders: list[Any], layered: bool = False) -> float:
    """In a round, each sender changes a tile of its own, and then they all wait."""
    start = rig.cpu_seconds()
    for run in range(ROUNDS):
        jobs = [tile(client, index, run, **({"layer": f"tile{index}"} if layered else {}))
                for index, client in enumerate(senders)]
        for client, job in zip(senders, jobs):
            assert client.wait(job)["outcome"] == "shown"
    return (rig.cpu_seconds() - start) / ROUNDS


def layers() -> Iterator[Figure]:
    """processor time with ten times the layers"""
    def cost(count: int) -> float:
        with running([WIDE_PANEL], real_time=False) as rig:
            return cost_of_round(rig, rig.clients * count, layered=True)

    yield compare("Processor time to change every layer, {}", 5, cost)


def clients() -> Iterator[Figure]:
    """processor time with ten times the clients"""
    def cost(count: int) -> float:
        with running([WIDE_PANEL], real_time=False) as rig:
            return cost_of_round(rig, [rig.bus.client() for _ in range(count)])

    yield compare("Processor time for a job from every client, {}", 8, cost)


def displays() -> Iterator[Figure]:
    """processor time and memory with ten times the displays"""
    mib = {}

    def cost(count: int) -> float:
        with running([WIDE_PANEL] * count, real_time=False) as rig:
            seconds = cost_of_round(rig, rig.clients)
            mib[count] = rig.resident_mib()
            return seconds

    yield compare("Processor time for a job on every display, {}", 2, cost)
    yield Figure("Resident memory, 20 displays against 2",
                 f"{mib[20] / mib[2]:.1f}x ({mib[20]:.1f} MiB, {mib[2]:.1f} MiB)", "10x",
                 mib[20] / mib[2] <= 10)


def loop_cost_of_job(rig: Rig) -> float:
    """The jobs are accepted and then wait, under ten layers that each cover the glass."""
    client = rig.clients[0]
    for layer in range(10):
        client.fill(harness.BLACK, 960, 680, layer=f"sheet{layer}")
    start = rig.loop_seconds()
    for run in range(WAITING_JOBS):
        tile(client, 0, run, layer="clock")
    return (rig.loop_seconds() - start) / WAITING_JOBS


def resting() -> Iterator[Figure]:
    """the event loop's time for a job while the panel rests"""
    with running(["epd13in3k"], real_time=False) as rig:
        rig.panels[0].hold()
        rig.clients[0].refresh()
        rig.panels[0].await_held()
        refreshing = loop_cost_of_job(rig)
        rig.panels[0].release()
    with running(["epd13in3k"], real_time=False, min_interval="10s") as rig:
        at_rest = loop_cost_of_job(rig)
        assert rig.clients[0].get("State") == "resting"
    yield Figure("Event loop's time for a job, 960x680 with ten layers, resting against refreshing",
                 f"{at_rest * 1000:.2f} ms, {refreshing * 1000:.2f} ms", "1x; 1.2x with noise",
                 at_rest <= 1.2 * refreshing)
