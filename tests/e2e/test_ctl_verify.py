# SPDX-License-Identifier: MIT
"""epdctl verify, answered by an owner who looks at the simulated glass."""

import re
import signal
import socket
import subprocess

import pytest
from PIL import Image

from ctl_support import BAD_INPUT, FAILURE, PANEL_FAULT, succeed
from harness import BLACK, EPDCTL, PATIENCE, until

TURNS = {90: Image.Transpose.ROTATE_270, 180: Image.Transpose.ROTATE_180,
         270: Image.Transpose.ROTATE_90}


def start_verify(bus, daemon, *arguments):
    return subprocess.Popen([EPDCTL, "verify", "--config", daemon.config, f"--timeout={PATIENCE}",
                             *arguments], env=bus.env,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def read_to_prompt(process):
    output = b""
    while not output.endswith(b"[y/n] ") and (more := process.stdout.read1()):
        output += more
    return output.decode()


def verify(bus, daemon, answer, *arguments):
    """answer(question) gives True for yes. Returns the exit status and the output."""
    with start_verify(bus, daemon, *arguments) as process:
        output = ""
        while (text := read_to_prompt(process)).endswith("[y/n] "):
            output += text
            process.stdin.write(b"y\n" if answer(" ".join(text.split())) else b"n\n")
            process.stdin.flush()
        return process.wait(PATIENCE), output + text


def no_to(*phrases):
    return lambda question: not any(phrase in question for phrase in phrases)


def keys_of(daemon):
    return dict(re.findall(r"^([a-z-]+) = (.*)", daemon.config.read_text(), re.M))


def reload(daemon):
    daemon.reload(daemon.config.read_text())


def test_a_sound_panel_passes_every_mode_and_gets_its_scene_back(board, start_daemon, bus):
    panel = board.add_panel("GDEY0579T93")
    daemon = start_daemon(panel.config("kitchen"), env=board.env)
    client = bus.client()
    succeed(bus, "text", "Menu")
    client.wait(client.fill(BLACK, 20, 20, layer="badge", z=1000000))
    scene, config = panel.glass(), daemon.config.read_text()
    before = len(panel.history())

    status, output = verify(bus, daemon, no_to())
    assert status == 0, output
    assert [refresh.mode for refresh in panel.history()[before:]] == [
        "full", "fast", "full", *["partial"] * 5, "full", "partial", "full"]
    assert panel.glass() == scene and daemon.config.read_text() == config
    assert [layer[0] for layer in client.get("Layers")] == ["badge"]

    report = output.split("bug report")[1]
    for line in ("epdd +1", "kernel +[0-9]", "panel +GDEY0579T93", "board +waveshare, [0-9.]+MHz",
                 "result +all right", "black +yes", "white +yes",
                 *(rf"{step} +yes, BUSY \d.* \(expected \d"
                   for step in ("full", "fast", "partial", "forced full", "after sleep"))):
        assert re.search("^" + line, report, re.M), (line, report)
    assert not any(word in report.split() for word in ("kitchen", socket.gethostname()))
    assert "/" not in report.replace(re.search("kernel.*", report)[0], "")


@pytest.mark.parametrize("turn, flipped, keys", [
    (90, False, {}), (180, False, {"rotate": 90}), (270, False, {"mirror": "yes"}), (0, True, {}),
    (90, True, {}), (270, True, {"rotate": 180, "mirror": "yes"}),
])
def test_any_mounting_is_set_right_in_one_run(simulate, bus, turn, flipped, keys):
    daemon = simulate("GDEY0213B74", modes="full", **keys)

    def look():
        """Where the arrow points, and whether the card is mirrored."""
        glass = daemon.glass()
        seen = Image.frombytes("L", glass[:2], glass.inks)
        seen = seen.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if flipped else seen
        seen = seen.transpose(TURNS[turn]) if turn else seen
        card = bus.client().snapshot()
        card = Image.frombytes("L", card[:2], card.inks)
        for mirrored in (False, True):
            for degrees in (0, 90, 180, 270):
                image = card.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if mirrored else card
                if (image.transpose(TURNS[degrees]) if degrees else image) == seen:
                    return degrees, mirrored

    def answer(question):
        for phrase, degrees in (("point up", 0), ("point down", 180), ("to the right", 90)):
            if phrase in question:
                return look()[0] == degrees
        return not look()[1] if "as in a mirror" in question else True

    assert verify(bus, daemon, answer)[0] == FAILURE
    reload(daemon)
    status, output = verify(bus, daemon, answer)
    assert status == 0, output


@pytest.mark.parametrize("phrase, modes", [
    ("turned white on black", "full, partial"),
    ("to the end of the row", "full, fast"),
    ("move on by one", "full, fast"),
])
def test_a_mode_that_fails_is_switched_off(simulate, bus, phrase, modes):
    daemon = simulate("GDEY0579T93")
    status, output = verify(bus, daemon, no_to(phrase))
    assert status == FAILURE and f"modes = {modes}, written" in output
    reload(daemon)
    assert ", ".join(bus.client().get("Modes")) == modes
    assert verify(bus, daemon, no_to(phrase))[0] == 0


def test_traces_that_outlast_the_full_refresh_lower_full_after(simulate, bus):
    daemon = simulate("GDEY0579T93")
    status, output = verify(bus, daemon, no_to("are all traces"))
    assert status == FAILURE and "full-after = 1, written" in output
    reload(daemon)
    client = bus.client()
    modes = [client.wait(client.fill(BLACK, width, 1))["mode"] for width in range(1, 5)]
    assert modes in (["full", "partial"] * 2, ["partial", "full"] * 2)
    assert verify(bus, daemon, no_to())[0] == 0


def test_stray_dots_halve_the_clock(board, start_daemon, bus):
    panel = board.add_panel("GDEY0579T93")
    daemon = start_daemon(panel.config(spi_speed="5MHz"), env=board.env)
    assert verify(bus, daemon, no_to("stray dots"))[0] == FAILURE
    assert keys_of(daemon)["spi-speed"] == "2.5MHz"


@pytest.mark.parametrize("panel, keys, phrase, other", [
    ("epd7in5_V2", {"modes": "fast"}, "turned white on black", "GDEW075T7"),
    ("epd5in83_V2", {}, "with an arrow", "GDEW0583T8"),
    ("GDEQ042Z21", {}, "labelled red", "epd4in2b_V2_uc8276"),
])
def test_other_glass_of_the_same_name_is_offered(simulate, bus, panel, keys, phrase, other):
    daemon = simulate(panel, **keys)

    def answer(question):
        return f"be {other}:" in question if "Could yours" in question else phrase not in question

    assert verify(bus, daemon, answer)[0] == FAILURE
    reload(daemon)
    assert bus.client().get("Panel") == other


@pytest.mark.parametrize("panel", ["epd4in2_V2", "epd2in7_V2"])
def test_a_good_full_refresh_rules_out_other_families(simulate, bus, panel):
    daemon = simulate(panel)
    status, output = verify(bus, daemon, no_to("to the end of the row"))
    assert status == FAILURE and "Could yours" not in output
    assert keys_of(daemon)["panel"] == panel and "partial" not in keys_of(daemon)["modes"]


def test_each_ink_is_asked_about(simulate, bus):
    status, output = verify(bus, simulate("epd7in3e"), no_to("labelled green", "Could yours"))
    assert status == FAILURE and "rests" not in output
    assert re.findall(r"^(black|white|red|yellow|green|blue) +(yes|NO)$", output, re.M) == [
        (ink, "NO" if ink == "green" else "yes") for ink in bus.client().get("Palette")]


def test_greys_that_fail_are_switched_off(simulate, bus):
    daemon = simulate("epd4in2_V2", greys=4)
    inks = {}

    def answer(question):
        inks["even greys" in question] = len(set(daemon.glass().inks))
        return "even greys" not in question and "Could yours" not in question

    assert verify(bus, daemon, answer)[0] == FAILURE
    assert inks[True] == 4 and "greys" not in keys_of(daemon)


@pytest.mark.parametrize("encoding, end", [("latin-1", "\r\n"), ("utf-16", "\n")])
def test_only_the_displays_own_lines_change(start_daemon, bus, encoding, end):
    lines = ["# T\xfcr", "[display a]", "panel = GDEY0579T93", "simulate = yes", "", "[display b]",
             "  ROTATE = 0 # cable up", "panel = GDEY0579T93", "simulate = yes", "", "# the end"]
    daemon = start_daemon("\n".join(lines))
    daemon.config.write_bytes(saved := end.join(lines).encode(encoding))
    wrong = ("point up", "as in a mirror")
    assert verify(bus, daemon, no_to(*wrong, "Write this"), "--display=b")[0] == FAILURE
    assert daemon.config.read_bytes() == saved

    verify(bus, daemon, no_to(*wrong), "--display=b")
    lines[6:9] = ["#" + lines[6], "rotate = 180", *lines[7:9], "mirror = yes"]
    assert daemon.config.read_bytes() == (end.join(lines) + end).encode(
        "utf-8" if encoding == "utf-16" else encoding)


@pytest.mark.parametrize("ending", [None, signal.SIGINT, signal.SIGKILL])
def test_the_scene_returns_however_it_ends(simulate, bus, ending):
    daemon = simulate("GDEY0579T93")
    succeed(bus, "text", "Menu")
    scene = daemon.glass()
    with start_verify(bus, daemon) as process:
        read_to_prompt(process)
        assert daemon.glass() != scene
        if ending:
            process.send_signal(ending)
        process.communicate(timeout=PATIENCE)
    assert process.returncode == (-ending if ending else BAD_INPUT)
    if ending == signal.SIGKILL:
        assert bus.client().get("Layers")[0][-1] > 0  # it expires
    else:
        until(lambda: daemon.glass() == scene)


def test_a_mode_that_the_cold_rules_out_is_not_called_right(simulate, bus, tmp_path):
    (tmp_path / "hwmon").write_text("3000\n")
    status, output = verify(bus, simulate("GDEY0579T93", temperature=tmp_path / "hwmon"), no_to())
    assert status == FAILURE and re.search("^fast +NOT CHECKED", output, re.M)


def test_a_fault_ends_it_with_the_cause_and_a_report(board, start_daemon, bus):
    panel = board.add_panel("GDEY0579T93")
    daemon = start_daemon(panel.config(busy_timeout="200ms"), env=board.env)
    panel.unplug()
    status, output = verify(bus, daemon, no_to())
    assert status == PANEL_FAULT and "BUSY" in output and re.search("refresh +FAILED", output)
    assert bus.client().get("Layers") == []


def test_it_needs_the_config_that_the_daemon_runs_with(simulate, bus):
    daemon = simulate("GDEY0579T93")
    daemon.config.write_text(daemon.config.read_text() + "rotate = 90\n")
    status, output = verify(bus, daemon, no_to())
    assert status == BAD_INPUT and "reload" in output

    daemon.config.unlink()
    status, output = verify(bus, daemon, no_to("turned white on black"))
    assert status == FAILURE and "modes = full, partial\n" in output
    assert not daemon.config.exists()


def test_an_it8951_shows_its_greys_and_a_no_points_to_vcom(board, start_daemon, bus):
    panel = board.add_panel("it8951-6in")
    daemon = start_daemon(panel.config(vcom=-1.52), env=board.env)
    status, output = verify(bus, daemon, no_to("14 even greys"))
    assert status == FAILURE and "flat cable" in output and "vcom -1.52" in output
    assert re.findall(r"^([a-z ]+?) +(?:NO|NOT CHECKED)", output.split("result")[0], re.M) == [
        "greys"]
