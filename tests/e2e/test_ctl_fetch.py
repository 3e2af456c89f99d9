# SPDX-License-Identifier: MIT
"""epdd-fetch against servers on loopback."""

import http.server
import json
import shutil
import subprocess
import threading
import time

import pytest

from ctl_support import BAD_INPUT, FAILURE, NO_DAEMON, STILL_WAITING, numbered_picture, succeed
from harness import BLACK, EPDCTL, PATIENCE, WHITE, read_png, simulated_display, until

FETCH = EPDCTL.with_name("epdd-fetch")
ID = "02:00:00:00:00:01"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        page = self.server.pages.get(self.path, 404)
        if isinstance(page, list):
            page = page.pop(0) if page else 503
        if isinstance(page, dict):
            page = json.dumps(page).encode()
        try:
            if callable(page):
                page(self)
            elif isinstance(page, int):
                self.answer(page, numbered_picture(99))
            elif isinstance(page, str):
                self.answer(302, b"", Location=page)
            else:
                self.answer(200, page)
        except ConnectionError:
            pass

    def answer(self, status, body, **headers):
        self.send_response(status)
        for key, value in headers.items():
            self.send_header(key.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def serve():
    """serve({path: page}). A page is bytes, JSON, a status, a redirect, a function or a list of
    these to give in turn."""
    servers = []

    def start(pages):
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.pages, server.requests = pages, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def fetch(bus, tmp_path):
    """fetch(status, arguments...) gives the messages. sleep only notes its time in `slept`."""
    for folder in ("tmp", "bin"):
        (tmp_path / folder).mkdir()
    (tmp_path / "bin/sleep").write_text(f'#!/bin/sh\necho "$1" >>{tmp_path}/slept\n')
    (tmp_path / "bin/sleep").chmod(0o755)
    bus.env.update(no_proxy="*", TMPDIR=f"{tmp_path}/tmp", STATE_DIRECTORY=f"{tmp_path}/keys",
                   PATH=f"{tmp_path}/bin:{bus.env['PATH']}")

    def run(status, *arguments):
        result = subprocess.run([FETCH, *map(str, arguments)], env=bus.env, capture_output=True,
                                text=True, timeout=PATIENCE, stdin=subprocess.DEVNULL)
        assert result.returncode == status, result.stderr
        assert not list((tmp_path / "tmp").iterdir())
        return result.stdout + result.stderr

    return run


@pytest.fixture
def daemon(simulate):
    return simulate("GDEY0213B74")


def number(daemon):
    return daemon.glass().inks.count(BLACK)


def marks(bus):
    display, = json.loads(succeed(bus, "status", "--json"))
    return display["layers"], display["pending_layers"]


def test_a_picture_arrives_with_its_options(bus, daemon, serve, fetch, tmp_path):
    server = serve({"/a?b[]={c}": "/real", "/real": numbered_picture(7),
                    "/small": numbered_picture(3, (20, 10))})
    assert fetch(0, server.url + "/a?b[]={c}") == ""
    assert number(daemon) == 7
    assert json.loads(fetch(0, "--json", server.url + "/real"))["outcome"] == "unchanged"
    fetch(0, server.url + "/small", "--layer=inset", "--region", "20x10-0-0", "-d", "main")
    assert number(daemon) == 10 and marks(bus)[0][0]["name"] == "inset"
    fetch(0, server.url + "/real", "--panel", "GDEY0213B74", "-o", tmp_path / "out.png")
    assert read_png(tmp_path / "out.png").inks.count(BLACK) == 7


def test_every_failure_keeps_the_last_picture(daemon, serve, fetch, tmp_path):
    (tmp_path / "local.png").write_bytes(numbered_picture(9))
    server = serve({"/": numbered_picture(7)})
    fetch(0, server.url)
    for page, status, cause in [
        (500, FAILURE, "HTTP 500"),
        (401, FAILURE, "--token-file"),
        (b"", BAD_INPUT, "empty"),
        (b"<!DOCTYPE html><html><body>Log in</body></html>", BAD_INPUT, "epdctl: "),
        (numbered_picture(8)[:60], BAD_INPUT, "epdctl: "),
        (lambda it: it.answer(200, numbered_picture(8), Content_Length=9999), FAILURE, "(18)"),
        (lambda it: it.answer(200, b"", Content_Length=1 << 30), FAILURE, "30 MiB"),
        (lambda it: it.answer(200, bytes(31 << 20)), FAILURE, "30 MiB"),
        ("/?key=secret", FAILURE, "more than 5 times"),
        (f"file://{tmp_path}/local.png", FAILURE, "not http or https"),
    ]:
        server.pages["/?key=secret"] = page
        message = fetch(status, server.url + "/?key=secret")
        assert cause in message and "secret" not in message
    server.pages["/"] = lambda it: it.rfile.read()
    assert "timed out" in fetch(FAILURE, server.url, "--max-time", 1)
    assert number(daemon) == 7


def test_a_bad_command_line_fetches_nothing(serve, fetch, tmp_path):
    server = serve({"/": numbered_picture(1)})
    (tmp_path / "two").write_text("one\ntwo\n")
    for arguments, cause in [
        ([], "http://"),
        ([f"file://{tmp_path}/two"], "http://"),
        ([server.url.replace("//", "//me:secret@")], "--token-file"),
        ([server.url, server.url], "only one"),
        ([server.url, "--fit", "snugly"], "snugly"),
        ([server.url, "--stale-after"], "needs a value"),
        ([server.url, "--stale-after=3 moons"], "not a duration"),
        ([server.url, "--stale-after=0"], "like 30min"),
        ([server.url, "--max-time", "soon"], "seconds"),
        ([server.url, "--token-file", tmp_path / "none"], "cannot read"),
        ([server.url, "--token-file", tmp_path / "two"], "one line"),
    ]:
        assert cause in fetch(BAD_INPUT, *arguments)
    assert not server.requests
    assert "not running" in fetch(NO_DAEMON, server.url)


@pytest.mark.parametrize("saved, sent", [(b"\xef\xbb\xbf t0ken \r\n\r\n", "Bearer t0ken"),
                                         ("Basic t0ken".encode("utf-16"), "Basic t0ken")])
def test_a_token_goes_only_to_its_server(bus, daemon, serve, fetch, tmp_path, saved, sent):
    # A curl that notes its arguments, which are what other users could see.
    (tmp_path / "bin/curl").write_text(
        f'#!/bin/sh\necho "$@" >>{tmp_path}/arguments\nexec {shutil.which("curl")} "$@"\n')
    (tmp_path / "bin/curl").chmod(0o755)
    other = serve({"/": numbered_picture(4)})
    server = serve({"/": "/again", "/again": other.url})
    (tmp_path / "token").write_bytes(saved)
    bus.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    fetch(0, server.url)
    assert [headers["Authorization"] for _, headers in server.requests + other.requests] == [
        sent, sent, None]
    assert "t0ken" not in (tmp_path / "arguments").read_text()


def test_the_stale_mark_comes_by_itself_and_goes_with_a_success(bus, daemon, serve, fetch):
    server = serve({"/": numbered_picture(7)})
    fetch(0, server.url, "--stale-after", "1s")
    until(lambda: number(daemon) > 7, "the mark")
    glass = daemon.glass()
    marked = [divmod(i, 250) for i, ink in enumerate(glass.inks) if ink != WHITE][7:]
    assert all(y > 100 and x > 210 for y, x in marked)

    fetch(FAILURE, server.url + "/gone", "--stale-after", "1h")
    assert marks(bus)[0] and daemon.glass() == glass
    fetch(0, server.url, "--stale-after", "1h")
    assert number(daemon) == 7
    shown, (pending,) = marks(bus)
    assert not shown and pending["appears"] == pytest.approx(time.time() + 3600, abs=120)
    fetch(0, server.url)
    assert marks(bus) == ([], [])


@pytest.mark.parametrize("flags", [[], ["--stale-after", "1h"]])
@pytest.mark.parametrize("picture", [7, 9])
def test_a_success_means_that_the_mark_is_off_the_glass(bus, start_daemon, warp, serve, fetch,
                                                        tmp_path, flags, picture):
    config = simulated_display(tmp_path, min_interval="1h", burst=2 + (picture != 7))
    daemon = start_daemon(config, env=warp.env)
    server = serve({"/": [numbered_picture(number) for number in (7, picture, picture)]})
    fetch(0, server.url, "--stale-after", "1min")
    warp.skip(60)
    until(lambda: number(daemon) > 7, "the mark")
    bus.client().settle()
    fetch(STILL_WAITING, server.url, "--timeout=1s", *flags)
    warp.skip(3600)
    fetch(0, server.url, *flags)
    assert number(daemon) == picture


def test_failures_start_the_marks_time_once(bus, daemon, serve, fetch):
    server = serve({"/": b"no picture"})
    place = ("--layer", "left", "--region", "50%x100%+0+0")
    fetch(FAILURE, server.url + "/gone", "--stale-after", "1h", *place)
    first = marks(bus)
    assert first[1][0]["name"] == "left-stale"
    fetch(BAD_INPUT, server.url, "--stale-after", "2h", *place)
    assert marks(bus) == first


def screen(name, **fields):
    return {"status": 0, "image_url": f"/{name}", "filename": name, **fields}


def test_trmnl_enrols_once_and_obeys_the_refresh_rate(bus, daemon, serve, fetch, tmp_path):
    store = serve({"/3": numbered_picture(3)})
    server = serve({
        "/api/setup": [{"status": 200, "api_key": "k3y", "friendly_id": "ABC123"}],
        "/1": numbered_picture(1, kind="BMP"), "/2": numbered_picture(2),
        "/api/display": [
            {"status": 202}, screen("empty_state"), screen("1", refresh_rate=300),
            screen("screen_wiper.png"), screen("2", refresh_rate="1800"),
            screen("2", refresh_rate=10 ** 7), screen("2", refresh_rate="$(soon)"),
            screen("3", image_url=store.url + "/3", refresh_rate=20, maximum_compatibility=True)]})
    message = fetch(FAILURE, "--trmnl", server.url + "/", "--id", ID)
    assert "ABC123" in message and "HTTP 503" in message and "k3y" not in message
    assert (tmp_path / "slept").read_text().split() == "60 60 300 5 1800 86400 900 20".split()
    assert number(daemon) == 3 and bus.client().get("FullRefreshes") == 3

    sent = server.requests[-1][1]
    assert [sent[key] for key in ("ID", "Access-Token", "Width", "Height", "Refresh-Rate")] == [
        ID, "k3y", "250", "122", "20"]
    assert not store.requests[0][1]["Access-Token"] and not store.requests[0][1]["ID"]
    key, = (tmp_path / "keys/trmnl").iterdir()
    assert key.stat().st_mode & 0o077 == 0

    server.pages["/api/display"] = [screen("1"), {"status": 500}]
    fetch(0, "--trmnl", "--once", server.url, "--id", ID)
    assert number(daemon) == 1
    assert "dropped" in fetch(FAILURE, "--trmnl", server.url, "--id", ID)
    assert not key.exists()


def test_trmnl_failures(daemon, serve, fetch, tmp_path):
    server = serve({"/api/setup": [404, {"status": 404, "api_key": None}, b"<html>"],
                    "/1": numbered_picture(1)})
    arguments = ("--trmnl", "--once", server.url, "--id", ID)
    for cause in (ID, ID, "base address"):
        assert cause in fetch(FAILURE, *arguments)
    (tmp_path / "key").write_text("k3y\n")
    (tmp_path / "local.png").write_bytes(numbered_picture(9))
    server.pages["/api/display"] = [screen("1"), {"image_url": None}, {"status": 202},
                                    {"image_url": f"file://{tmp_path}/local.png"}]
    for status, cause in [(0, ""), (FAILURE, "no picture"), (FAILURE, "claim"),
                          (FAILURE, "not http")]:
        assert cause in fetch(status, *arguments, "--token-file", tmp_path / "key")
    assert number(daemon) == 1


def test_a_trmnl_night_brings_no_stale_mark(bus, daemon, serve, fetch):
    server = serve({"/api/setup": {"api_key": "k3y"}, "/1": numbered_picture(1),
                    "/api/display": screen("1", refresh_rate=28_800)})
    fetch(0, "--trmnl", "--once", server.url, "--id", ID, "--stale-after", 1800)
    assert marks(bus)[1][0]["appears"] == pytest.approx(time.time() + 30_600, abs=120)
