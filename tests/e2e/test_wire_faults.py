# SPDX-License-Identifier: MIT
"""Faults injected under the real daemon: each is reported, leaves the panel safe, and heals."""

import contextlib
import errno
import subprocess

import pytest

from harness import EPDD, PATIENCE, Bus, BusError, Daemon, until
from wire import await_picture, draw, draw_in_vain, noise

# One for each level of BUSY. The second keeps its high voltage on until it is told otherwise.
MODELS = ("GDEQ0213B74", "GDEW0154T8")
QUICK = {"min_interval": 0, "busy_timeout": "300ms", "sleep_after": "1h"}

# name: (cause it, mend it, words that the message must hold)
FAULTS = {
    "busy-stuck": (lambda p: p.break_busy("stuck"), lambda p: p.break_busy(None), ["BUSY"]),
    "busy-silent": (lambda p: p.break_busy("silent"), lambda p: p.break_busy(None), ["BUSY"]),
    "refresh-endless": (lambda p: p.hold(1000), lambda p: p.hold(0), ["BUSY"]),
    "unplugged": (lambda p: p.unplug(), lambda p: p.unplug(False), ["BUSY"]),
    "spi-error": (lambda p: p.spi.fail(1000), lambda p: p.spi.fail(0),
                  ["/dev/spidev0.0", "Input/output error", "dmesg"]),
    "spi-gone": (lambda p: p.spi.vanish(), lambda p: p.spi.appear(),
                 ["/dev/spidev0.0", "dtparam=spi=on"]),
    "chip-gone": (lambda p: p.chip.vanish(), lambda p: p.chip.appear(), ["no GPIO chip"]),
}
FAULTS_AT_START = {
    **{name: FAULTS[name] for name in ("unplugged", "spi-gone", "chip-gone")},
    "line-held": (lambda p: p.chip.hold(17, "gpioset"), lambda p: p.chip.free(17),
                  ["line 17 (reset)", '"gpioset"', "stop the program"]),
    "spi-denied": (lambda p: p.spi.deny(), lambda p: p.spi.deny(0),
                   ["permission", "/dev/spidev0.0", "group"]),
    "chip-denied": (lambda p: p.chip.deny(), lambda p: p.chip.deny(0),
                    ["permission", "/dev/gpiochip0", "group"]),
    "sandboxed": (lambda p: p.spi.deny(errno.EPERM), lambda p: p.spi.deny(0),
                  ["DeviceAllow=char-spi"]),
}


def check_report_and_recovery(daemon, client, panel, mend, words):
    picture, cause = draw_in_vain(client, panel)
    assert all(word in cause for word in words), cause
    until(lambda: client.get("State") == "fault")
    assert words[0] in client.get("Fault")
    until(lambda: any(line.startswith("STATUS=") and words[0] in line
                      for line in daemon.read_notices()), "the fault in systemctl status")
    until(lambda: not panel.status().high_voltage, "the high voltage to go off")
    mend(panel)
    await_picture(client, panel, picture)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_while_running(board, start_daemon, bus, fault, model):
    cause, mend, words = FAULTS[fault]
    panel = board.add_panel(model)
    daemon = start_daemon(panel.config(**QUICK), env=board.env)
    client = bus.client()
    draw(client, panel)
    cause(panel)
    check_report_and_recovery(daemon, client, panel, mend, words)


@pytest.mark.parametrize("model", ["GDEW0154T8", "epd2in13b_V4"], ids=["rest", "burst"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_on_glass_that_rests(board, start_daemon, bus, warp, fault, model):
    cause, mend, words = FAULTS[fault]
    panel = board.add_panel(model)
    start_daemon(panel.config(busy_timeout="300ms", sleep_after="never"), env=warp.env_with(board))
    client = bus.client()

    def in_time(condition):
        until(lambda: condition() or client.get("NextRefresh") and warp.skip(60))

    assert client.get("MinInterval") == 180e6
    draw(client, panel)
    warp.skip(181)
    cause(panel)
    job = client.show_pixels(*(picture := noise(panel, seed=2)))
    until(lambda: client.get("Fault"), "the fault to show before any rest has ended")
    in_time(lambda: client.get("QueueLength") == 0)
    with pytest.raises(BusError, match="JobFailed") as failure:
        client.wait(job)
    assert all(word in failure.value.message for word in words), failure.value.message
    assert "names the wrong model" not in failure.value.message
    until(lambda: not panel.status().high_voltage, "the high voltage to go off")
    mend(panel)
    in_time(lambda: client.get("Fault") == "")
    assert panel.glass() == picture


@pytest.mark.parametrize("fault", FAULTS_AT_START)
def test_a_fault_from_the_start(board, start_daemon, bus, fault):
    cause, mend, words = FAULTS_AT_START[fault]
    panel = board.add_panel()
    cause(panel)
    daemon = start_daemon(panel.config(**QUICK), env=board.env)
    check_report_and_recovery(daemon, bus.client(), panel, mend, words)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("glitch", [lambda p: p.spi.fail(1), lambda p: p.hold(1)],
                         ids=["spi-error", "refresh-endless"])
def test_one_glitch_costs_a_reset_and_not_the_job(board, start_daemon, bus, model, glitch):
    panel = board.add_panel(model, power=None)
    start_daemon(panel.config(**QUICK), env=board.env)
    client = bus.client()
    draw(client, panel)
    resets = panel.status().resets
    glitch(panel)
    picture = noise(panel, seed=2)
    assert client.wait(client.show_pixels(*picture))["outcome"] == "shown"
    assert panel.status().resets > resets
    assert panel.glass() == picture
    assert client.get("Fault") == ""


def test_two_glitches_fail_the_job(board, start_daemon, bus):
    panel = board.add_panel()
    start_daemon(panel.config(**QUICK), env=board.env)
    client = bus.client()
    draw(client, panel)
    panel.spi.fail(2)
    picture, _ = draw_in_vain(client, panel)
    await_picture(client, panel, picture)
    assert client.get("FailedRefreshes") >= 1


def test_retries_back_off(board, start_daemon, bus):
    panel = board.add_panel()
    start_daemon(panel.config(**QUICK), env=board.env)
    client = bus.client()
    draw(client, panel)
    panel.spi.fail(1000)
    draw_in_vain(client, panel)
    first = until(lambda: client.get("NextRefresh")) / 1e6
    second = until(lambda: (due := client.get("NextRefresh") / 1e6) > first + 0.5 and due)
    third = until(lambda: (due := client.get("NextRefresh") / 1e6) > second + 0.5 and due)
    assert third - second > 3.5  # the waits are 1 s, 2 s and 4 s


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("power", [18, None])
def test_a_refresh_that_never_ends_is_switched_off(board, start_daemon, bus, model, power):
    panel = board.add_panel(model, power=power)
    daemon = start_daemon(panel.config(**QUICK), env=board.env)
    panel.hold(1000)
    draw_in_vain(bus.client(), panel)
    daemon.stop()
    assert panel.status().started >= 2
    assert not panel.status().high_voltage


def test_a_chip_that_vanishes_in_a_refresh_ends_the_wait(board, start_daemon, bus):
    panel = board.add_panel()
    start_daemon(panel.config(busy_timeout="10min"), env=board.env)
    client = bus.client()
    client.subscribe()
    panel.hold()
    client.show_pixels(*noise(panel))
    panel.await_held()
    board.chip.vanish()
    assert client.next_signal("JobFinished")[1]["outcome"][1] == "failed"
    board.chip.appear()
    await_picture(client, panel, noise(panel))


@pytest.mark.parametrize("real, configured", [MODELS, MODELS[::-1]])
def test_a_panel_of_another_family_is_sent_nothing(board, start_daemon, bus, real, configured):
    panel = board.add_panel(real)
    start_daemon(panel.config(**QUICK, panel=configured), env=board.env)
    client = bus.client()
    client.clear()
    assert '"panel"' in until(lambda: client.get("Fault"))
    assert panel.status().spi_bytes == 0


def test_a_second_daemon_leaves_the_panel_to_the_first(board, start_daemon, bus, tmp_path):
    panel = board.add_panel()
    first = start_daemon(panel.config(**QUICK), env=board.env)
    draw(bus.client(), panel)
    before = panel.status()

    same_bus = subprocess.run(
        [EPDD, "--config", first.config, "--state-dir", tmp_path / "same-bus"],
        env={**bus.env, **board.env}, capture_output=True, text=True, timeout=PATIENCE)
    assert same_bus.returncode != 0 and "epdd" in same_bus.stderr

    with contextlib.closing(Bus()) as other_bus:
        second = Daemon(other_bus, tmp_path / "other-bus", panel.config(**QUICK), board.env).start()
        try:
            picture, cause = draw_in_vain(other_bus.client(), panel)
            assert "stop the other epdd" in cause
            assert panel.status() == before
            first.stop()
            await_picture(other_bus.client(), panel, picture)
        finally:
            second.stop()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("power", [18, None])
def test_power_off_after_a_kill(board, start_daemon, bus, model, power):
    panel = board.add_panel(model, power=power)
    daemon = start_daemon(panel.config(min_interval=0, busy_timeout="2s"), env=board.env)
    panel.hold()
    bus.client().show_pixels(*noise(panel))
    panel.await_held()
    daemon.kill()
    assert panel.status().high_voltage
    subprocess.run([EPDD, "--config", daemon.config, "--power-off"], env={**bus.env, **board.env},
                   check=True, timeout=PATIENCE)
    status = panel.status()
    assert not status.high_voltage
    assert not status.powered if power else status.asleep


def test_power_off_lets_a_running_refresh_end(board, start_daemon, bus):
    panel = board.add_panel("GDEW0583T7")
    daemon = start_daemon(panel.config(), env=board.env)
    panel.hold()
    bus.client().show_pixels(*(picture := noise(panel)))
    panel.await_held()
    daemon.kill()
    until(lambda: not board.chip.line(24).consumer)
    with subprocess.Popen([EPDD, "--config", daemon.config, "--power-off"],
                          env={**bus.env, **board.env}) as power_off:
        until(lambda: board.chip.line(24).consumer)
        panel.release()
    assert (power_off.returncode, panel.status().reports) == (0, 0)
    assert panel.glass() == picture


def test_a_panel_known_to_be_faulty_is_driven_once_a_job(board, start_daemon, bus):
    panel = board.add_panel()
    start_daemon(panel.config(), env=board.env)
    client = bus.client()
    client.wait(client.clear())
    panel.break_busy("silent")
    for _ in range(3):
        draw_in_vain(client, panel)
    assert panel.status().started == 1 + 2 + 1 + 1


def test_a_restart_after_a_kill_switches_the_high_voltage_off(board, start_daemon, bus):
    panel = board.add_panel("GDEW0154T8", power=None)
    daemon = start_daemon(panel.config(min_interval="1h"), env=board.env)
    panel.hold()
    bus.client().show_pixels(*noise(panel))
    panel.await_held()
    daemon.kill()
    panel.release()
    until(lambda: panel.status().refreshes == 1)
    assert panel.status().high_voltage
    daemon.start()
    until(lambda: panel.status().asleep and not panel.status().high_voltage)


@pytest.mark.parametrize("fault", ["hang", "hold", "unplug"])
def test_one_displays_fault_does_not_stall_another(board, start_daemon, bus, fault):
    sick, well = board.add_panel(), board.add_panel()
    timeout = QUICK["busy_timeout"] if fault == "unplug" else "10min"
    start_daemon(sick.config("sick", busy_timeout=timeout) + well.config("well"), env=board.env)
    sick_client, well_client = bus.client("sick"), bus.client("well")
    draw(sick_client, sick)
    getattr(sick.spi if fault == "hang" else sick, fault)()
    sick_client.show_pixels(*noise(sick, seed=2))
    until(lambda: sick.status().hung or sick.status().held or sick_client.get("Fault"))
    for seed in range(3):
        draw(well_client, well, seed)
    assert sick.glass() == noise(sick)
    sick.spi.hang(False)
    sick.release()
