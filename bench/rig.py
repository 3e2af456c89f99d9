# SPDX-License-Identifier: MIT
"""What the rows share: a daemon on faked devices, and ways to watch it."""

import contextlib
import dataclasses
import importlib
import pathlib
import re
import sys
import tempfile
import time
from typing import Any, Callable, Iterator, Optional, Sequence

sys.path.append(str(pathlib.Path(__file__).resolve().parents[1] / "tests/e2e"))
# The tests' modules have no type annotations.
harness: Any = importlib.import_module("harness")
fakes: Any = importlib.import_module("fakes")

WIDE_PANEL = "GDEY0579T93"
LARGE_PANEL = "epd13in3E"
# No rule may slip a rest, a sleep or a full refresh into a measurement.
NO_RULES = {"full_after": 1000, "settle": "1h", "min_interval": 0, "sleep_after": "1h"}


@dataclasses.dataclass
class Figure:
    measure: str
    result: str
    goal: str
    met: bool


@dataclasses.dataclass
class Rig:
    bus: Any
    daemon: Any
    panels: list[Any]
    clients: list[Any]  # one for each panel

    @property
    def pid(self) -> int:
        return int(self.daemon.process.pid)

    def cpu_seconds(self) -> float:
        """Of all the daemon's threads, by the clock that clock_getcpuclockid(3) would name."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def loop_seconds(self) -> float:
        """The processor time of the event loop's thread alone."""
        stat = pathlib.Path(f"/proc/{self.pid}/task/{self.pid}/schedstat").read_text()
        return int(stat.split()[0]) / 1e9

    def resident_mib(self) -> float:
        return status_field(pathlib.Path(f"/proc/{self.pid}"), "VmRSS") / 1024

    def wakeups(self) -> int:
        """Each time that a thread wakes, it goes back to sleep by a voluntary switch."""
        threads = pathlib.Path(f"/proc/{self.pid}/task").iterdir()
        return sum(status_field(thread, "voluntary_ctxt_switches") for thread in threads)


def status_field(process: pathlib.Path, name: str) -> int:
    match = re.search(rf"^{name}:\s*(\d+)", (process / "status").read_text(), re.MULTILINE)
    assert match
    return int(match[1])


def add_panel(board: Any, model: str) -> Any:
    if model != LARGE_PANEL:
        return board.add_panel(model)
    # It has two controllers, whose chip selects are lines that the kernel must give up.
    board.chip.free(8)
    board.chip.free(7)
    return board.add_panel(model, cs=8, cs2=7)


@contextlib.contextmanager
def running(models: Sequence[str], real_time: bool = True,
            env: Optional[dict[str, str]] = None, **keys: object) -> Iterator[Rig]:
    """A daemon whose panels are white and awake. Its state is on disk, beside the build."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(dir=harness.BUILD))
        board = stack.enter_context(fakes.Board(real_time=real_time))
        bus = stack.enter_context(contextlib.closing(harness.Bus()))
        panels = [add_panel(board, model) for model in models]
        keys = {**NO_RULES, **keys}
        config = "".join(panel.config(f"d{panel.index}", **keys) for panel in panels)
        daemon = harness.Daemon(bus, folder, config, {**board.env, **(env or {})}).start()
        stack.callback(daemon.stop)
        clients = [bus.client(f"d{panel.index}") for panel in panels]
        for client, job in [(client, client.clear()) for client in clients]:
            client.wait(job)

        yield Rig(bus, daemon, panels, clients)

        # Speed counts only if the pictures were right.
        for panel, client in zip(panels, clients):
            harness.until(lambda: client.get("QueueLength") == 0)
            assert panel.glass() == client.snapshot(), f"{panel.model} shows a wrong picture"
            assert panel.status().reports == 0, panel.status().last_report


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start
