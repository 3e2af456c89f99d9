# SPDX-License-Identifier: MIT
"""Settings, passwords, TLS, and the ACL that we ship."""

import socket
import subprocess

import pytest

from harness import PATIENCE, ROOT, until
from mqtt_harness import BRIDGE, needs_bridge

pytest_plugins = ["mqtt_fixtures"]
pytestmark = needs_bridge

SECRET = "corréct hörse #1"
ACL = ROOT / "data/mqtt/mosquitto.acl"


def check(*arguments):
    return subprocess.run([BRIDGE, "--check", "--state-dir", "/state", *arguments], text=True,
                          capture_output=True, timeout=PATIENCE)


def login(user):
    return ["-u", user, "-P", SECRET]


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """An authority, the certificates it signed, and a stranger's authority."""
    folder = tmp_path_factory.mktemp("keys")
    signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    for name, extra in [("ca", []), ("stranger", []), ("shop", signed), ("operator", signed),
                        ("broker", [*signed, "-addext", "subjectAltName=IP:127.0.0.1"])]:
        subprocess.run(
            ["openssl", "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt",
             "ec_paramgen_curve:P-256", "-subj", f"/CN={name}", "-keyout", f"{name}.key",
             "-out", f"{name}.crt", *extra], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def guarded(start_broker, tmp_path):
    users = tmp_path / "users"
    users.write_text("".join(f"{user}:{SECRET}\n" for user in ("shop", "bakery", "operator")))
    subprocess.run(["mosquitto_passwd", "-U", users], check=True, capture_output=True)
    return start_broker(f"password_file {users}\nacl_file {ACL}\n", login("operator"))


@pytest.fixture
def encrypted(start_broker, keys):
    broker = start_broker(
        f"cafile {keys}/ca.crt\ncertfile {keys}/broker.crt\nkeyfile {keys}/broker.key\n"
        f"require_certificate true\nuse_identity_as_username true\nacl_file {ACL}\n",
        ["--cafile", keys / "ca.crt", "--cert", keys / "operator.crt",
         "--key", keys / "operator.key"])
    broker.url = broker.url.replace("mqtt:", "mqtts:")
    return broker


def test_password_and_acl(guarded, new_bridge, sign, tmp_path):
    bridge = new_bridge(guarded)
    (tmp_path / "password").write_bytes(f"{SECRET}\r\n".encode("utf-16"))
    bridge.flags += ["--password-file", tmp_path / "password"]
    bridge.start()
    guarded.publish("epdd/group/all/text", "From the operator")
    assert bridge.result()["outcome"] == "shown"
    until(lambda: guarded.last("epdd/shop/status") == b"online")
    assert guarded.last("epdd/shop/main/glass") and guarded.last("epdd/shop/main/status")
    assert guarded.last("homeassistant/notify/shop/main_text/config")

    for topic in ("epdd/shop/main/text", "epdd/group/all/text", "epdd/shop/status",
                  "homeassistant/notify/shop/main_text/config"):
        guarded.publish(topic, "From another box", login=login("bakery"))
    assert bridge.outcomes() == [] and sign.shows_text("From the operator")
    assert b"From another box" not in [payload for _, payload in guarded.heard]

    # Of all that is retained, another box gets only its own.
    guarded.publish("epdd/bakery/text", "Own", "-r")
    overheard = subprocess.run(
        ["mosquitto_sub", *guarded.address, *login("bakery"), "-t", "epdd/shop/#",
         "-t", "epdd/bakery/#", "-C", "1"], capture_output=True, timeout=PATIENCE)
    assert overheard.stdout == b"Own\n"
    assert "refuses" not in bridge.log() and SECRET not in bridge.log()


def test_password_as_a_credential(guarded, new_bridge, tmp_path):
    bridge = new_bridge(guarded)
    bridge.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    (tmp_path / "epdd-mqtt.password").write_text("hunter2\n")
    bridge.launch().await_log("check the user name and the password")
    bridge.stop()
    (tmp_path / "epdd-mqtt.password").write_text(SECRET, encoding="utf-8")
    assert bridge.start().send("text", "In")["outcome"] == "shown"
    assert "hunter2" not in bridge.log()


def test_tls_with_a_client_certificate(encrypted, new_bridge, keys, tmp_path):
    bridge = new_bridge(encrypted)
    bridge.flags += ["--ca-file", keys / "ca.crt", "--cert-file", keys / "shop.crt"]
    bridge.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    (tmp_path / "epdd-mqtt.key").write_bytes((keys / "shop.key").read_bytes())
    assert bridge.start().send("text", "Private")["outcome"] == "shown"
    encrypted.stop()
    encrypted.start()
    bridge.await_connection()
    assert "limit" in bridge.send("text", "many records " * 100000)["error"]


@pytest.mark.parametrize("url, authority, certificate, cause", [
    ("mqtts://127.0.0.1", "stranger", "shop", "certificate verify failed"),
    ("mqtts://127.0.0.1", None, "shop", "certificate verify failed"),
    ("mqtts://localhost", "ca", "shop", "host name verification failed"),
    ("mqtts://127.0.0.1", "ca", None, "No connection"),
    ("mqtt://127.0.0.1", None, None, "No connection"),
])
def test_tls_refusals(encrypted, new_bridge, keys, url, authority, certificate, cause):
    bridge = new_bridge(encrypted)
    bridge.flags = ["--broker", f"{url}:{encrypted.port}"]
    if authority:
        bridge.flags += ["--ca-file", keys / f"{authority}.crt"]
    if certificate:
        bridge.flags += ["--cert-file", keys / "shop.crt", "--key-file", keys / "shop.key"]
    bridge.launch().await_log(cause)
    assert "Connected" not in bridge.log() and not encrypted.last("epdd/shop/status")


def test_tls_to_a_plain_port(broker, new_bridge):
    bridge = new_bridge(broker)
    bridge.flags = ["--broker", f"mqtts://127.0.0.1:{broker.port}"]
    bridge.launch().await_log("No connection")
    assert "Connected" not in bridge.log()


def test_a_broker_that_comes_up_later(broker, new_bridge):
    broker.stop()
    bridge = new_bridge(broker).launch()
    bridge.await_log("Connection refused")
    broker.start()
    assert bridge.await_connection().send("text", "At last")["outcome"] == "shown"


def test_one_bridge_to_an_id(bridge, bus):
    second = subprocess.run(bridge.process.args, env=bus.env, capture_output=True, text=True,
                            timeout=PATIENCE)
    assert second.returncode == 1 and "another epdd-mqtt" in second.stderr


def test_config_file_equals_flags(tmp_path):
    wanted = ("host: ::1\nport: 8883\ntls: yes\nid: shop\ngroup: all\ngroup: floor1\n"
              "state-dir: /state/shop\ndiscovery: no\n")
    assert check("--broker", "mqtts://[::1]", "--id", "shop", "--group", "all", "--group",
                 "floor1", "--discovery", "no").stdout == wanted
    config = tmp_path / "mqtt.conf"
    for encoding in "utf-8", "utf-8-sig", "utf-16", "cp1252":
        config.write_bytes("# Café\r\n[MQTT]\r\n  Broker = mqtts://[::1]/ # ours\r\nid=other\r\n"
                           "\tgroup = all, floor1\r\ndiscovery = Off".encode(encoding))
        assert check("--config", config, "--id", "shop").stdout == wanted

    config.write_text("[mqtt]\nborker = mqtt://localhost\n")
    assert 'mqtt.conf:2: unknown key "borker"; did you mean "broker"' in check(
        "--config", config).stderr


def test_an_empty_variable_does_not_put_the_state_in_the_root_folder():
    env = {"STATE_DIRECTORY": "", "XDG_STATE_HOME": "", "HOME": "/home/sign"}
    printed = subprocess.check_output(
        [BRIDGE, "--check", "--broker", "mqtt://localhost", "--id", "shop"], env=env, text=True)
    assert "state-dir: /home/sign/.local/state/epdd-mqtt/shop\n" in printed


def test_the_example_config_and_the_default_id():
    assert f"id: {socket.gethostname()}\n" in check("--config", ROOT / "data/mqtt/mqtt.conf").stdout


@pytest.mark.parametrize("arguments, cause", [
    (["--broker", "mqtt://shop:hunter2@localhost"], "password-file"),
    (["--password", "hunter2"], "password-file"),
    (["--pw=hunter2"], "unknown flag --pw;"),
    (["-Phunter2"], "unknown flag -P;"),
    (["--broker", "localhost"], "mqtt://"),
    (["--broker", "mqtt://"], "HOST"),
    (["--broker", "mqtt://localhost:99999"], "port"),
    (["--id", "group"], "reserved"),
    (["--id", "a/b"], "not a name"),
    (["--group", "#"], "not a name"),
    (["--ca-file", ACL], "mqtts://"),
    (["--broker", "mqtts://localhost", "--cert-file", ACL], "key-file"),
    (["--password-file", "/nonexistent"], "/nonexistent"),
    (["--id"], "a value must follow --id"),
])
def test_bad_settings(arguments, cause):
    result = check("--broker", "mqtt://localhost", *arguments)
    assert result.returncode == 78 and cause in result.stderr and "hunter2" not in result.stderr
