# SPDX-License-Identifier: MIT
"""Kills and a soak, on faked devices. Short here; scripts/endure runs them at full length."""

import bisect
import collections
import itertools
import os
import random
import signal
import threading
import time

import pytest

from fakes import board_fixture  # noqa: F401
from harness import BLACK, PATIENCE, WHITE, BusError, plain, until, variants

KILLS = int(os.environ.get("EPDD_KILLS", 10))
SOAK_JOBS = int(os.environ.get("EPDD_SOAK_JOBS", 2000))
HOUR, DAY = 3600, 86400


def show_number(client, number):
    return client.show_pixels(32, 1, [number >> bit & 1 for bit in range(32)], region="32x1")


def number_on(panel):
    return sum(ink << bit for bit, ink in enumerate(panel.glass().inks[:32]))


def test_kills_lose_no_job_that_was_shown(board, bus, start_daemon):
    rng, panel = random.Random(4), board.add_panel()
    daemon, client = start_daemon(panel.config(), env=board.env), bus.client()
    sent = shown = 1
    client.wait(show_number(client, sent))
    for _ in range(KILLS):
        killer = threading.Timer(rng.uniform(0, 0.15), daemon.process.send_signal, [signal.SIGKILL])
        killer.start()
        with pytest.raises(BusError, match="NoReply|ServiceUnknown|NameHasNoOwner"):
            while True:
                sent += 1
                assert client.wait(show_number(client, sent))["outcome"] == "shown"
                shown = sent
        killer.join()
        daemon.kill()
        daemon.start()
        client.settle()
        assert panel.history()[-1].mode == "full"
        assert shown <= number_on(panel) <= sent
        assert panel.glass() == client.snapshot()
    assert "set aside" not in daemon.log()
    print(f"\n{KILLS} kills among {sent} jobs")


class Soak:
    """Eight clients, each with a strip of the base and a layer that expires."""

    MIN_INTERVAL, STEP = 60, 4 * HOUR

    def __init__(self, bus, panel, warp):
        self.panel, self.warp, self.rng = panel, warp, random.Random(7)
        self.clients = [bus.client() for _ in range(8)]
        self.watcher = bus.client("main")
        self.base = bytearray([WHITE]) * (panel.width * panel.height)
        self.outcomes = collections.Counter()
        self.skips, self.faults = [(0, 0)], 0

    def skip(self, seconds):
        self.skips.append((time.monotonic(), self.warp.boot + seconds))
        self.warp.skip(seconds)

    def daemon_time(self, moment):
        return moment + self.skips[bisect.bisect(self.skips, (moment, 0)) - 1][1]

    def send_job(self, index):
        rng, client = self.rng, self.clients[index]
        x, y, width = rng.randrange(200), 15 * index + rng.randrange(15), rng.randint(1, 50)
        options = {"mode": rng.choices(["auto", "partial", "fast", "full"], [300, 90, 2, 1])[0],
                   "merge": rng.random() > 0.01, "region": f"{width}x1+{x}+{y}"}
        inks = bytes(rng.choices([BLACK, WHITE], k=width))
        if rng.random() < 0.2:
            options.update(layer=f"client{index}", expire=rng.randint(1, 600))
        else:
            self.base[y * self.panel.width + x:y * self.panel.width + x + width] = inks
        if "layer" in options and rng.random() < 0.02:
            options["region"] = "99x40"
            return client.send("ShowText", "sa{sv}", "soak", variants(options))
        return client.send("ShowPixels", "uuaya{sv}", width, 1, inks, variants(options))

    def run_out(self, broken=False):
        """Skips each rest until the daemon has nothing left to do, or nothing that it can."""
        deadline = time.monotonic() + PATIENCE
        while True:
            assert time.monotonic() < deadline
            known = self.watcher.properties()
            quiet = known["State"] in ("idle", "asleep") or (broken and known["State"] == "fault")
            if quiet and not known["QueueLength"]:
                return
            if known["NextRefresh"]:
                self.skip(self.MIN_INTERVAL)
            time.sleep(0.002)

    def inject_fault(self):
        self.faults += 1
        panel = self.panel
        start, mend = self.rng.choice([
            (lambda: panel.spi.fail(1), lambda: panel.spi.fail(0)),
            (lambda: panel.spi.fail(99), lambda: panel.spi.fail(0)),
            (lambda: panel.break_busy("stuck"), lambda: panel.break_busy(None)),
            (lambda: panel.break_busy("silent"), lambda: panel.break_busy(None)),
            (panel.spi.vanish, panel.spi.appear)])
        start()
        return mend

    def round(self):
        mend = self.inject_fault() if self.rng.random() < 0.06 else None
        calls = [(i, self.send_job(i)) for _ in range(5) for i in range(8)]
        jobs = sorted(self.clients[i].reply(serial) for i, serial in calls)
        self.run_out(broken=bool(mend))
        ended = [self.watcher.next_signal("JobFinished") for _ in jobs]
        assert sorted(job for job, _ in ended) == jobs
        for result in (plain(result) for _, result in ended):
            expired = result["reason"] == "the layer expired"
            self.outcomes["expired" if expired else result["outcome"]] += 1
            assert mend or expired or result["outcome"] != "failed"
        if mend:
            mend()

    def pass_time(self):
        for _ in range(8 if self.rng.random() < 0.05 else 1):
            self.skip(self.rng.randint(self.STEP // 2, self.STEP))
            self.run_out()
        assert self.panel.glass().inks == self.base
        assert not self.panel.status().high_voltage

    def check_policy(self):
        history = self.panel.history()
        runs = itertools.groupby(history, lambda refresh: refresh.mode == "full")
        assert max(len(list(run)) for full, run in runs if not full) == 5
        starts = [self.daemon_time(refresh.start) for refresh in history]
        assert min(b - a for a, b in itertools.pairwise(starts)) >= self.MIN_INTERVAL
        fulls = [start for start, refresh in zip(starts, history) if refresh.mode == "full"]
        assert max(b - a for a, b in itertools.pairwise(fulls)) <= DAY + self.STEP + HOUR
        return len(history)


def footprint(daemon):
    """(KiB of private memory, descriptors) with no write or child in flight."""
    proc = f"/proc/{daemon.process.pid}"
    with open(f"{proc}/maps") as maps:
        idle_threads = 1 + ("libtsan" in maps.read())  # ThreadSanitizer has one of its own
    until(lambda: len(os.listdir(f"{proc}/task")) == idle_threads)
    with open(f"{proc}/smaps") as maps:
        memory = sum(int(line.split()[1]) for line in maps if line.startswith("Anonymous:"))
    return memory, len(os.listdir(f"{proc}/fd"))


def test_soak(board, bus, start_daemon, warp):
    panel = board.add_panel("GDEY0213B74")
    config = panel.config(min_interval=Soak.MIN_INTERVAL, busy_timeout="500ms")
    daemon, soak = start_daemon(config, env=warp.env_with(board)), Soak(bus, panel, warp)
    soak.watcher.subscribe(soak.watcher.target.object_path)
    rounds, samples = SOAK_JOBS // 40, []
    for number in range(1, rounds + 1):
        soak.round()
        soak.pass_time()
        if number % (rounds // 5) == 0:
            soak.watcher.wait(soak.watcher.call("Sleep"))
            soak.watcher.next_signal("JobFinished")
            samples.append(footprint(daemon))
    refreshes = soak.check_policy()
    print(f"\n{dict(soak.outcomes)} in {warp.boot // DAY} days, {refreshes} refreshes, "
          f"{soak.faults} faults; (KiB, descriptors) at each fifth: {samples}")
    assert len({descriptors for _, descriptors in samples}) == 1
    # Memory grows by design until the ring of remembered results has been round once.
    if SOAK_JOBS >= 5 * 8192:
        assert samples[-1][0] <= samples[0][0] + 256
