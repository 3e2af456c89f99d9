# SPDX-License-Identifier: MIT
"""What the daemon costs while nobody needs it, and how it answers while somebody does."""

import contextlib
import importlib
import itertools
import multiprocessing
import statistics
import time
from typing import Any, Iterator

from rig import WIDE_PANEL, Figure, Rig, harness, running, timed

jeepney: Any = importlib.import_module("jeepney")

IDLE_SECONDS = 10
WATCHDOG_SECONDS = 4
READS = 500
ROUNDS = 3


def memory() -> Iterator[Figure]:
    """the daemon's resident memory"""
    with running([WIDE_PANEL], real_time=False) as rig:
        client = rig.clients[0]
        for run in range(20):
            client.wait(client.fill(run % 2, 792, 272))
            client.wait(client.show_text(f"Job {run}", region="200x60+0+0", layer="label"))
        mib = rig.resident_mib()
    yield Figure(f"Daemon's resident memory after 40 jobs, {WIDE_PANEL}", f"{mib:.1f} MiB",
                 "6 MiB", mib <= 6)


def count_idle(rig: Rig) -> tuple[int, int]:
    """Wake-ups and watchdog pings."""
    def pings() -> int:
        return int(rig.daemon.read_notices().count("WATCHDOG=1"))

    rig.clients[0].wait(rig.clients[0].call("Sleep"))
    time.sleep(2)  # for the state file's last write
    before = rig.wakeups(), pings()
    time.sleep(IDLE_SECONDS)
    return rig.wakeups() - before[0], pings() - before[1]


def idle() -> Iterator[Figure]:
    """wake-ups of a daemon with nothing to do"""
    with running([WIDE_PANEL], real_time=False) as rig:
        wakeups, _ = count_idle(rig)
    yield Figure(f"Wake-ups in {IDLE_SECONDS} idle seconds", str(wakeups), "0", wakeups == 0)

    with running([WIDE_PANEL], False, {"WATCHDOG_USEC": f"{WATCHDOG_SECONDS}000000"}) as rig:
        wakeups, pings = count_idle(rig)
    yield Figure(f"The same with a watchdog of {WATCHDOG_SECONDS} s",
                 f"{wakeups} for {pings} pings", "one a ping", 0 < pings and wakeups <= pings)


def time_reads(reader: Any) -> list[float]:
    """Python's marshalling would swamp the daemon's time, so this sends ready-made bytes."""
    reader.get("State")  # takes the bus's greeting off the socket
    request = jeepney.Properties(reader.target).get("State").serialise(serial=1000)
    socket = reader.connection.sock
    socket.settimeout(None)

    def read() -> None:
        socket.sendall(request)
        assert socket.recv(4096)[1] == jeepney.MessageType.method_return.value

    times = []
    for _ in range(READS):
        times.append(timed(read))
        time.sleep(0.001)
    return times


def flood(address: str, jobs: Any, stop: Any) -> None:
    client = harness.Client(address, "auto")
    for run in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
        with contextlib.suppress(harness.BusError):  # a full queue
            client.fill(run % 2, 40, 24, x=run % 700, y=run % 240)
            jobs.value += 1


def time_reads_in_flood(rig: Rig, reader: Any) -> tuple[list[float], float]:
    """Also gives the jobs accepted a second."""
    context = multiprocessing.get_context("fork")
    jobs: Any = context.RawValue("i")
    stop = context.Event()
    flooder = context.Process(target=flood, args=(rig.bus.address, jobs, stop))
    flooder.start()
    harness.until(lambda: jobs.value)
    start, before = time.perf_counter(), jobs.value
    times = time_reads(reader)
    rate = (jobs.value - before) / (time.perf_counter() - start)
    stop.set()
    flooder.join()
    harness.until(lambda: rig.clients[0].get("QueueLength") == 0)
    return times, rate


def property_latency() -> Iterator[Figure]:
    """reading a property during a refresh and a flood of jobs"""
    at_rest, refreshing, flooded, rates = [], [], [], []
    with running([WIDE_PANEL]) as rig:
        panel, client, reader = rig.panels[0], rig.clients[0], rig.bus.client()
        for _ in range(ROUNDS):
            at_rest += time_reads(reader)
            panel.hold()
            job = client.refresh()
            refreshing += time_reads(reader)
            panel.release()
            client.wait(job)
            times, rate = time_reads_in_flood(rig, reader)
            flooded += times
            rates.append(rate)

    base = statistics.median(at_rest)
    for during, times in (("a refresh", refreshing),
                          (f"a flood of {statistics.mean(rates):.0f} jobs a second", flooded)):
        seconds = statistics.median(times)
        yield Figure(f"Reading a property during {during}, against idle",
                     f"{seconds / base:.2f}x ({seconds * 1e6:.0f} µs, {base * 1e6:.0f} µs)", "2x",
                     seconds / base <= 2)
