# SPDX-License-Identifier: MIT
"""epdctl doctor, on faked devices and with accounts that nss_wrapper reads from our own files."""

import os
import re

import pytest

from ctl_support import FAILURE, deny_methods, succeed
from fakes import board_fixture  # noqa: F401
from harness import until


class Surgery:
    def __init__(self, bus, board, folder):
        self.bus, self.board, self.folder = bus, board, folder
        self.panel = board.add_panel("GDEY0213B74")
        self.config = folder / "epdd.conf"
        self.config.write_text(self.panel.config(busy_timeout="200ms"))
        self.set_accounts()

    def set_accounts(self, service="epdd", groups=("epd", "spi", "gpio"), members=""):
        (self.folder / "passwd").write_text(f"ada:x:{os.geteuid()}:60000::/:/bin/sh\n"
                                            f"{service}:x:60001:60001::/:/bin/false\n")
        (self.folder / "group").write_text(
            "".join(f"{name}:x:{60010 + i}:{members}\n" for i, name in enumerate(groups)))

    def examine(self, *arguments, **env):
        """The findings by subject, each as "verdict text"."""
        env = {**self.board.env, "NSS_WRAPPER_PASSWD": str(self.folder / "passwd"),
               "NSS_WRAPPER_GROUP": str(self.folder / "group"), **env}
        env["LD_PRELOAD"] += " libnss_wrapper.so"
        env["NSS_WRAPPER_DISABLE_DEEPBIND"] = "1"
        result = self.bus.epdctl("doctor", "--config", self.config, *arguments, env=env)
        findings = {}
        for verdict, subject, text in re.findall(r"^(\w{2,4}) +(.{11})(.*)", result.stdout, re.M):
            findings[subject.strip()] = findings.get(subject.strip(), "") + f"{verdict} {text}\n"
        assert result.returncode == (FAILURE if "FAIL" in result.stdout else 0), result.stderr
        return findings


@pytest.fixture
def surgery(board, bus, tmp_path):
    return Surgery(bus, board, tmp_path)


def test_a_sound_box_with_its_daemon(surgery, start_daemon, bus):
    start_daemon(surgery.panel.config(), env=surgery.board.env)
    succeed(bus, "text", "hi")
    succeed(bus, "sleep")
    resets = surgery.panel.status().resets

    findings = surgery.examine()
    assert list(findings) == ["daemon", "config", "bus policy", "accounts", "permission", "fonts",
                              "spi", "gpiochip", "dc", "reset", "busy", "power", "panel"]
    assert all(text.startswith("ok ") for text in findings.values()), findings
    assert "line 24, held by epdd" in findings["busy"]
    assert "pinctrl-bcm2711" in findings["gpiochip"]
    assert surgery.panel.status().resets == resets


def test_without_a_daemon_it_probes_and_leaves_the_panel_safe(surgery):
    findings = surgery.examine()
    assert re.match("FAIL .*systemctl start epdd", findings["daemon"])
    assert findings["dc"] == "ok line 25, free\n"
    assert re.match("ok .*SSD1680", findings["panel"])
    status = surgery.panel.status()
    assert status.resets > 0 and (status.started, status.high_voltage, status.reports) == (0, 0, 0)


@pytest.mark.parametrize("harm, subject, finding", [
    (lambda panel: panel.spi.vanish(), "spi", "FAIL .*dtparam=spi=on"),
    (lambda panel: panel.chip.vanish(), "gpiochip", "FAIL .*no GPIO chip"),
    (lambda panel: panel.chip.hold(17, "gpiozero"), "reset", "FAIL line 17 .*gpiozero"),
    (lambda panel: panel.chip.hold(25, "epdd"), "dc", "FAIL line 25 .*epdd"),
    (lambda panel: panel.spi.deny(), "spi", "skip .*sudo epdctl doctor"),
])
def test_wiring_trouble_is_named_and_nothing_is_sent(surgery, harm, subject, finding):
    harm(surgery.panel)
    findings = surgery.examine()
    assert re.match(finding, findings[subject])
    assert findings["panel"].startswith("skip ") and surgery.panel.status().spi_bytes == 0


@pytest.mark.parametrize("harm", [lambda panel: panel.unplug(),
                                  lambda panel: panel.break_busy("stuck")])
def test_a_panel_that_does_not_answer(surgery, start_daemon, bus, harm):
    harm(surgery.panel)
    assert re.match("FAIL .*BUSY", surgery.examine()["panel"])

    start_daemon(surgery.config.read_text(), env=surgery.board.env)
    client = bus.client()
    client.refresh()
    until(lambda: client.get("Fault"))
    assert re.match("FAIL .*BUSY", surgery.examine()["panel"])


def test_a_first_failure_shows_at_once_on_resting_glass(surgery, start_daemon, bus):
    surgery.config.write_text(surgery.panel.config(busy_timeout="200ms", min_interval="1h"))
    start_daemon(surgery.config.read_text(), env=surgery.board.env)
    client = bus.client()
    surgery.panel.hold()
    client.refresh()
    until(lambda: client.get("Fault"))
    assert surgery.panel.status().started == 1
    assert re.match("FAIL .*BUSY", surgery.examine()["panel"])


def test_two_selects_that_the_kernel_holds_need_the_overlay(surgery):
    surgery.config.write_text("[display main]\npanel = epd13in3E\n")
    findings = surgery.examine()
    assert all(re.match("FAIL .*dtoverlay=spi0-0cs", findings[line]) for line in ("cs", "cs2"))
    assert surgery.panel.status().spi_bytes == 0


def test_config_trouble(surgery, simulate):
    assert re.match(r"FAIL .*\[display hall\]", surgery.examine("--display", "hall")["config"])
    surgery.config.write_text("[display main]\npanel = GDEY0213B74\nrotat = 90\n")
    assert re.match("FAIL .*epdd.conf:3: .*rotate", surgery.examine()["config"])
    surgery.config.unlink()
    assert re.match("FAIL .*epdctl setup", surgery.examine()["config"])

    simulate("GDEW0154T8")
    surgery.config.write_text("[display main]\npanel = GDEY0213B74\nsimulate = yes\n")
    assert re.search("warn .*systemctl reload epdd", surgery.examine()["config"])
    surgery.config.unlink()
    findings = surgery.examine()
    assert findings["config"].startswith("warn ") and findings["panel"].startswith("ok simulated")


def test_only_a_config_that_loads_can_lack_a_display(surgery, simulate, bus):
    simulate()
    for text, lacks in (("[display hall]\npanel = GDEY0213B74\nsimulate = yes\n", True),
                        ("[display main]\npanel = GDEY0213B74\nrotat = 90\n", False)):
        surgery.config.write_text(text)
        output = bus.epdctl("doctor", "--config", surgery.config).stdout
        assert "Display main" in output and ("not in the config" in output) == lacks


def test_missing_accounts(surgery):
    surgery.set_accounts(service="other")
    assert re.match("FAIL .*no user epdd.*systemd-sysusers", surgery.examine()["accounts"])
    surgery.set_accounts(groups=("epd", "spi"))
    assert re.match("FAIL .*no group gpio", surgery.examine()["accounts"])
    assert "accounts" not in surgery.examine("--user")


def test_a_device_that_the_service_cannot_open(surgery):
    node = surgery.folder / "spidev"
    node.touch(0o600)
    surgery.config.write_text(surgery.panel.config(spi=node))
    assert re.search(f"FAIL .* may not open {node}.*udevadm", surgery.examine()["permission"])
    node.chmod(0o666)
    assert f"may not open {node}" not in surgery.examine()["permission"]


def test_a_caller_whom_the_bus_refuses(surgery, simulate, bus):
    simulate()
    deny_methods(bus)
    root = os.geteuid() == 0
    assert re.match("FAIL .*" + ("reload dbus" if root else "usermod -aG epd ada"),
                    surgery.examine()["permission"])
    surgery.set_accounts(members="ada")
    assert ("reload dbus" if root else "after this login") in surgery.examine()["permission"]


def test_no_fonts(surgery):
    (surgery.folder / "fonts.conf").write_text("<fontconfig/>")
    findings = surgery.examine(FONTCONFIG_FILE=str(surgery.folder / "fonts.conf"))
    assert re.match("FAIL .*fonts-dejavu-core", findings["fonts"])
