# SPDX-License-Identifier: MIT
"""Help, the man page and the shells' completions, against the tables."""

import re
import shlex
import subprocess

import pytest

from ctl_support import BAD_INPUT, Terminal, commands, fail, flags_of, preview, succeed
from harness import BLACK, EPDCTL, PATIENCE, ROOT

COMPLETIONS = ROOT / "data/completions"
MANUAL = (ROOT / "man/epdctl.1.scd").read_text()


def test_help_and_version(bus):
    assert {"text", "next", "setup", "help"} < set(commands(bus))
    for command in commands(bus):
        text = succeed(bus, command, "--help")
        assert text.startswith(f"Usage: epdctl {command} ")
        assert text == succeed(bus, "help", command)
        assert max(map(len, text.splitlines())) <= 80
    assert re.fullmatch(r"epdctl \d+\.\d+\.\d+\n", succeed(bus, "--version"))
    fail(bus, BAD_INPUT)


def test_the_manual_has_every_command_and_flag_and_no_other(bus):
    section = MANUAL.split("# COMMANDS")[1].split("# OPTIONS")[0]
    assert re.findall(r"^\*([a-z-]+)\*", section, re.M) == commands(bus)
    flags = {flag for command in commands(bus) for flag in flags_of(bus, command)}
    headings = re.findall(r"^\*-.*(?=\n\t)", MANUAL, re.M)
    negations = {"--no-merge", "--no-smooth", "--no-wrap"}
    assert set(re.findall(r"--[a-z-]+", " ".join(headings))) == flags | negations


def shell_env(bus):
    return {**bus.env, "PATH": f"{EPDCTL.parent}:{bus.env['PATH']}"}


def complete_bash(bus, line, folder):
    words = re.findall(r"=|[^ =]+", line) + [""] * line.endswith(" ")
    script = f"""source {COMPLETIONS}/epdctl.bash
        compopt() {{ [[ $* == "-o default" ]] && compgen -f -- {shlex.quote(words[-1])}; }}
        COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}
        $(complete -p epdctl | cut -d' ' -f3) epdctl; printf '%s\\n' "${{COMPREPLY[@]}}" """
    return subprocess.check_output(["bash", "-c", script], env=shell_env(bus), cwd=folder,
                                   text=True, timeout=PATIENCE).split()


def complete_fish(bus, line, folder):
    script = f"source {COMPLETIONS}/epdctl.fish; complete --do-complete {shlex.quote(line)}"
    output = subprocess.check_output(["fish", "--no-config", "-c", script], cwd=folder, text=True,
                                     env={**shell_env(bus), "HOME": str(folder)}, timeout=PATIENCE)
    return [line.split("\t")[0].split("=")[-1] for line in output.splitlines()]


@pytest.mark.parametrize("complete", [complete_bash, complete_fish])
def test_completion_offers_what_help_lists(bus, tmp_path, complete):
    assert sorted(complete(bus, "epdctl ", tmp_path)) == sorted(commands(bus))
    for command in commands(bus):
        offered = complete(bus, f"epdctl {command} --", tmp_path)
        assert sorted(offered) == sorted(flags_of(bus, command))


LINES = [
    ("epdctl --user scr", "screenshot"),
    ("epdctl text hi --no-w", "--no-wait"),
    ("epdctl image --dither atk", "atkinson"),
    ("epdctl image --fit=cov", "cover"),
    ("epdctl image --set a=b pho", "photo.png"),
    ("epdctl text --output pho", "photo.png"),
    ("epdctl text --color grey14", "grey14"),
    ("epdctl image --satu", "--saturation"),
    ("epdctl text --color ora", "orange"),
    ("epdctl text --panel gdey0579", "GDEY0579T93"),
    ("epdctl setup epd4in26", "epd4in26"),
    ("epdctl setup --board ada", "adafruit"),
    ("epdctl status --display ma", "main"),
    ("epdctl remove ale", "alert"),
    ("epdctl text --layer ale", "alert"),
]


@pytest.fixture
def folder(bus, simulate, tmp_path):
    simulate()
    bus.client().fill(BLACK, 8, 8, layer="alert")
    (tmp_path / "photo.png").touch()
    return tmp_path


@pytest.mark.parametrize("complete", [complete_bash, complete_fish])
def test_completion_of_values(bus, folder, complete):
    for line, word in LINES:
        assert complete(bus, line, folder) == [word], line
    assert complete(bus, "epdctl clear ", folder) == []


def test_completion_in_zsh(bus, folder):
    (folder / "_epdctl").symlink_to(COMPLETIONS / "epdctl.zsh")
    (folder / ".zshrc").write_text(
        f"cd {folder}; fpath=({folder} $fpath); autoload compinit; compinit -u -D\n"
        f"path=({EPDCTL.parent} $path); bindkey -e; PS1='ready> '\n")
    with Terminal(bus, "--no-globalrcs", program="zsh", ZDOTDIR=str(folder)) as terminal:
        for line, word in LINES:
            terminal.expect(r"ready>\Z")
            terminal.type(line + "\tX")
            terminal.expect(re.escape(re.sub(r"[^ =]+$", word, line)) + r" X\Z")
            terminal.type("\x15")


def test_every_offered_value_is_accepted(bus):
    svg = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    offered = {}
    for flag in flags_of(bus, "image"):
        values = succeed(bus, "--complete", "image", flag, "").split()
        if flag not in ("--panel", "--style") and values != [":files"]:
            offered[flag] = values
            for value in values:
                preview(bus, "image", flag, value, panel="epd4in01f", input=svg)
    assert {flag: len(values) for flag, values in offered.items() if values} == {
        "--mode": 4, "--background": 8, "--align": 3, "--valign": 3, "--fit": 4, "--rotate": 4,
        "--dither": 5}
