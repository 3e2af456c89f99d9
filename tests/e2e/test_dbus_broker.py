# SPDX-License-Identifier: MIT
"""The daemon on dbus-broker, under the policy that is installed. Activation needs systemd."""

import os
import shutil
import socket
import subprocess

import pytest

from harness import INTERFACE, NAME, PATIENCE, ROOT, Bus, read_png

pytestmark = pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("dbus-broker-launch"),
                                reason="needs dbus-broker, and root to act as other users")

MEMBER, STRANGER, EPD = 61001, 61002, 61003
DISPLAY = [NAME, "/org/epdd/Epd1/display/auto", INTERFACE]

# As on a system bus, no call is allowed and no name may be owned unless a policy says so.
CONFIG = f"""<busconfig>
  <type>system</type>
  <policy context="default">
    <allow user="*"/> <allow send_destination="org.freedesktop.DBus"/>
    <allow send_type="signal"/> <allow send_type="method_return"/> <allow send_type="error"/>
    <allow receive_sender="*"/>
  </policy>
  <include>{ROOT}/data/dbus/{NAME}.conf</include>
</busconfig>
"""

# The launcher must find a journal, our users, and its listening socket as systemd passes it.
LAUNCH = """mount --bind passwd /etc/passwd && mount --bind group /etc/group &&
mount --bind run /run && exec 3<&0 </dev/null &&
LISTEN_FDS=1 LISTEN_PID=$$ exec dbus-broker-launch --scope system --config-file bus.conf"""


class BrokerBus(Bus):
    def __init__(self):
        super().__init__()
        self.process.terminate()
        self.process.communicate()
        self.folder.chmod(0o755)
        (self.folder / "bus.conf").write_text(CONFIG)
        (self.folder / "passwd").write_text("root:x:0:0::/:\nepdd:x:61000:61000::/:\n")
        (self.folder / "group").write_text(f"root:x:0:\nepd:x:{EPD}:\n")
        (self.folder / "run/systemd/journal").mkdir(parents=True)
        self.journal = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.journal.bind(str(self.folder / "run/systemd/journal/socket"))
        self.address = f"unix:path={self.folder}/broker"
        self.env.update(DBUS_SYSTEM_BUS_ADDRESS=self.address, DBUS_SESSION_BUS_ADDRESS=self.address)
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(self.folder / "broker"))
            (self.folder / "broker").chmod(0o666)
            listener.listen()
            self.process = subprocess.Popen(["unshare", "--mount", "sh", "-c", LAUNCH],
                                            cwd=self.folder, stdin=listener, env=self.env)

    def busctl(self, user, groups, *arguments):
        return subprocess.run(
            ["setpriv", f"--reuid={user}", f"--regid={user}", f"--groups={groups}", "busctl",
             *arguments], env=self.env, capture_output=True, text=True, timeout=PATIENCE)


@pytest.fixture
def bus():
    private = BrokerBus()
    yield private
    private.close()
    private.journal.close()


def test_members_draw_and_strangers_only_look(bus, simulate, tmp_path):
    daemon = simulate()
    draw = ["call", *DISPLAY, "ShowText", "sa{sv}"]
    job = bus.busctl(MEMBER, EPD, *draw, "Member", "0").stdout.split()[1]
    assert '"shown"' in bus.busctl(MEMBER, EPD, "call", *DISPLAY, "Wait", "t", job).stdout

    assert "GDEQ0213B74" in bus.busctl(STRANGER, STRANGER, "get-property", *DISPLAY, "Panel").stdout
    for call in [*draw, "Stranger", "0"], ["call", *DISPLAY, "Snapshot"]:
        assert "denied" in bus.busctl(STRANGER, STRANGER, *call).stderr

    bus.epdctl("text", "Member", "--panel", "GDEQ0213B74", "--output", tmp_path / "expected.png")
    assert daemon.glass() == read_png(tmp_path / "expected.png")


def test_epdctl_draws_and_hears_the_result(bus, simulate, tmp_path):
    daemon = simulate()
    assert bus.epdctl("test-card").returncode == 0
    assert bus.epdctl("screenshot", tmp_path / "shot.png").returncode == 0
    assert daemon.glass() == read_png(tmp_path / "shot.png")
    assert len(set(daemon.glass().inks)) == 2
