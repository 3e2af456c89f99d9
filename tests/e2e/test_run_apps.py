# SPDX-License-Identifier: MIT
"""Apps written for the vendors' drivers, under epdd-run, judged by the simulated glass."""

import json
import os
import subprocess
import sys
import textwrap
import venv

import PIL
import pytest
from PIL import Image

from harness import BLACK, BUILD, EPDCTL, ROOT, WHITE, Picture, simulated_display, until
from run_support import EPDD_RUN, run_app, save_noise, write_inky, write_waveshare

OPEN = "from waveshare_epd import epd2in13_V9\nepd = epd2in13_V9.EPD()\nepd.init()\n"
DRAW = "epd.display(epd.getbuffer(picture))\n"
HABIT = OPEN + "epd.Clear()\n" + DRAW + "epd.sleep()\n"
WIDE = {"size": (800, 480)}
FOUR_INKS = {"bits": 2, "inks": "black white yellow red", "white": 0x55}


@pytest.fixture
def app(bus, tmp_path):
    """Runs an app that must succeed in silence, or else fail with the words in `fails`."""
    def run(source, *options, fails=(), **keywords):
        done = run_app(bus, tmp_path, source, *options, **keywords)
        assert done.returncode == (1 if fails else 0), done.stderr
        assert all(word in done.stderr for word in fails), done.stderr
        assert fails or not done.stderr
        return done.stdout
    return run


@pytest.fixture
def stage(simulate, bus, tmp_path):
    """Starts a daemon, writes a driver and noise.png, and returns the daemon and that noise."""
    def prepare(panel="GDEQ0213B74", driver=None, **keys):
        daemon = simulate(panel, **keys)
        write_waveshare(tmp_path, **(driver or {}))
        return daemon, save_noise(bus.client(), tmp_path / "noise.png")
    return prepare


def refreshes(bus):
    return sum(bus.client().get(f"{mode}Refreshes") for mode in ("Full", "Fast", "Partial"))


def pasted(base, top, box):
    image, part = (Image.frombytes("L", picture[:2], picture.inks) for picture in (base, top))
    image.paste(part.crop(box), box)
    return Picture(*image.size, image.tobytes())


def solid(ink, like):
    return like._replace(inks=bytes([ink]) * len(like.inks))


@pytest.mark.parametrize("panel, driver", [
    ("GDEQ0213B74", {}),
    ("GDEQ0213B74", {"mirror": True}),
    ("epd7in5_V2", {**WIDE, "invert": 0xff}),
    ("epd2in13g", FOUR_INKS),
    ("epd7in3e", {**WIDE, "bits": 4, "inks": "black white yellow red black blue green"}),
    ("epd7in3f", {**WIDE, "bits": 4, "inks": "black white green blue red yellow orange"}),
])
def test_the_usual_habit_is_one_exact_refresh(stage, app, bus, panel, driver):
    daemon, noise = stage(panel, driver)
    app(HABIT)
    assert daemon.glass() == noise
    assert refreshes(bus) == 1


def test_a_portrait_display_shows_a_portrait_picture_upright(stage, app, bus):
    _, noise = stage(rotate=90)
    app(HABIT)
    assert noise.width == 122 and bus.client().snapshot() == noise


def test_a_second_plane_and_the_signature_that_tells_of_it(stage, app):
    daemon, noise = stage("epd2in13b_V4", {"planes": "imageblack, imagered"})
    app(OPEN + textwrap.dedent("""
        import inspect
        assert inspect.getfullargspec(epd.display).args == ["self", "imageblack", "imagered"]
        def plane(*inked):
            image = Image.new("1", picture.size)
            image.putdata([0 if pixel in inked else 1 for pixel in picture.getdata()])
            return epd.getbuffer(image)
        epd.display(imagered=plane((255, 0, 0)), imageblack=plane((0, 0, 0), (255, 0, 0)))
        """))
    assert daemon.glass() == noise


def test_greys_keep_their_order(app, tmp_path):
    """Against a stand-in for epdctl, which shows the very file that the hook sends."""
    status = dict(name="main", panel="any", width=250, height=122,
                  inks=["black", "white", "grey5", "grey10"])
    epdctl = tmp_path / "epdctl"
    epdctl.write_text(f"""#!/bin/sh
        case $1 in
        status) echo '{json.dumps([status])}' ;;
        image) cat >sent.png && echo '{{"job": 1}}' ;;
        wait) echo '{{"outcome": "shown", "warning": "a layer hides it"}}' ;;
        esac""")
    epdctl.chmod(0o755)
    write_waveshare(tmp_path)
    assert app(OPEN + textwrap.dedent("""
        import sys
        sys.stderr = sys.stdout
        picture = Image.frombytes("L", (250, 122), bytes([0, 0x80, 0xc0, 0xff]) * 7625)
        for _ in range(2):
            epd.display_4Gray(epd.getbuffer_4Gray(picture))
        """), env={"EPDD_RUN_EPDCTL": str(epdctl)}) == "epdd-run: a layer hides it\n"
    with Image.open(tmp_path / "sent.png") as sent:
        assert sent.convert("L").tobytes() == bytes([0, 0x55, 0xaa, 0xff]) * 7625


def test_greys_on_a_display_without_them_name_the_key(stage, app, bus):
    stage()
    app(OPEN + "epd.display_4Gray(epd.getbuffer_4Gray(Image.new('L', picture.size, 0x80)))",
        fails=["epd2in13_V9", "greys = 4"])
    assert refreshes(bus) == 0


@pytest.mark.parametrize("options", [(), ("--layer", "app")])
@pytest.mark.parametrize("buffer", [
    "epd.getbuffer(picture)",
    "picture.rotate(90, expand=True).crop((16, 30, 56, 100)).convert('1').tobytes()",
])
def test_a_window_changes_only_its_own_pixels(stage, app, options, buffer):
    daemon, noise = stage()
    app(OPEN + "epd.display(epd.getbuffer(Image.new('1', picture.size, 0)))\n"
        f"epd.display_Partial({buffer}, 18, 30, 55, 100)", *options)
    assert daemon.glass() == pasted(solid(BLACK, noise), noise, (150, 16, 220, 56))


def test_a_window_keeps_what_an_earlier_process_drew(stage, app):
    daemon, noise = stage()
    app(HABIT)
    app(OPEN + "epd.display_Partial([~0xff] * 20, 0, 0, 16, 10)")
    assert daemon.glass() == pasted(noise, solid(BLACK, noise), (240, 0, 250, 16))


def test_the_old_picture_of_a_partial_is_no_second_plane(stage, app):
    daemon, noise = stage()
    app(OPEN + "epd.DisplayPartial([0] * 4000, epd.getbuffer(picture))")
    assert daemon.glass() == noise


@pytest.mark.parametrize("ending", [
    "",
    "epd.sleep()\nos._exit(0)",
    "epd2in13_V9.epdconfig.module_exit(cleanup=True)\nos._exit(0)",
    "import epdd_run.display as d\nd.CLEAR_HELD_SECONDS = 0.2\nepd.Clear()\n"
    "d.display().held_clear.join()\nos._exit(0)",
])
def test_a_lone_clear_arrives_and_spares_other_layers(stage, app, bus, ending):
    daemon, noise = stage()
    client = bus.client()
    client.show_pixels(*noise)
    client.wait(client.fill(BLACK, 20, 10, layer="clock"))
    app(OPEN + "epd.Clear(0xff)\n" + ending)
    assert daemon.glass() == pasted(solid(WHITE, noise), solid(BLACK, noise), (0, 0, 20, 10))


def test_clear_takes_a_colour(stage, app, bus):
    daemon, noise = stage("epd2in13g", FOUR_INKS)
    app(OPEN + "epd.Clear(0xff)")
    assert daemon.glass() == solid(bus.client().get("Palette").index("red"), noise)


def test_a_layer_on_a_named_display(start_daemon, app, bus, tmp_path):
    daemon = start_daemon(simulated_display(tmp_path, "epd7in3e", name="z")
                          + simulated_display(tmp_path, name="a"))
    write_waveshare(tmp_path)
    noise = save_noise(bus.client("a"), tmp_path / "noise.png")
    app(HABIT, fails=['display "z"'])
    app(HABIT, "-d", "a", "--layer=app", "--z", "-3", "--expire", "1h", "--user")
    (name, z, *_, expires), = bus.client("a").get("Layers")
    assert (name, z) == ("app", -3) and expires
    assert daemon.glass("a") == noise


def test_a_rest_does_not_hold_the_app(start_daemon, warp, app, bus, tmp_path):
    daemon = start_daemon(simulated_display(tmp_path, min_interval="1h"), env=warp.env)
    write_waveshare(tmp_path)
    noise = save_noise(bus.client(), tmp_path / "noise.png")
    app(OPEN + "for i in range(12):\n    epd.display([i] * 4000)\n" + DRAW)
    assert bus.client().get("State") == "resting" and daemon.glass() != noise
    warp.skip(3601)
    until(lambda: daemon.glass() == noise, "the last picture")


@pytest.mark.parametrize("expire, lost", [("10min", True), ("2h", False)])
def test_a_picture_that_expires_during_the_rest_is_told_of(start_daemon, warp, bus, tmp_path,
                                                           expire, lost):
    daemon = start_daemon(simulated_display(tmp_path, min_interval="1h"), env=warp.env)
    write_waveshare(tmp_path)
    save_noise(client := bus.client(), tmp_path / "noise.png")
    client.wait(client.clear())
    done = run_app(bus, tmp_path, HABIT, "--layer=x", f"--expire={expire}")
    assert done.returncode == 0 and ("will not be shown" in done.stderr) == lost
    for _ in range(2):
        warp.skip(3700)
        client.settle()
    assert daemon.log().count('"x" expired before the panel could show it') == lost


@pytest.mark.parametrize("source", [HABIT, OPEN + "epd.Clear()"], ids=["picture", "clear"])
def test_a_fault_reaches_the_app(board, start_daemon, app, bus, tmp_path, source):
    panel = board.add_panel("GDEQ0213B74")
    start_daemon(panel.config(busy_timeout="300ms"), env=board.env)
    write_waveshare(tmp_path)
    save_noise(bus.client(), tmp_path / "noise.png")
    panel.unplug()
    app(source, fails=["BUSY"])


def test_a_failure_reaches_the_app_through_a_rest(board, start_daemon, app, bus, tmp_path):
    """The daemon's second try, and then the app's next picture, both have to wait."""
    panel = board.add_panel("GDEQ0213B74")
    start_daemon(panel.config(min_interval="1h", busy_timeout="300ms"), env=board.env)
    write_waveshare(tmp_path)
    save_noise(bus.client(), tmp_path / "noise.png")
    panel.hold(1000)
    for _ in range(2):
        app(HABIT, fails=["has a fault", "BUSY"])


@pytest.mark.parametrize("driver, source, words", [
    (WIDE, OPEN, ["epd2in13_V9", "800x480", "GDEQ0213B74", "250x122"]),
    ({"planes": "black, red"}, OPEN + "epd.display([0] * 4000, [0] * 4000)", ["red", "lacks"]),
    ({}, OPEN + "epd.display([0] * 3750)", ["3750 bytes"]),
    ({}, OPEN + "epd.display_Partial([0] * 4000, 0, 300, 8, 310)", ["window"]),
    ({}, OPEN + "epd.Clear(0xaa)", ["test pattern"]),
    ({}, OPEN + "epd.ReadBusy()\nfor i in range(4000): epd.send_data(0)", ["itself"]),
    ({}, OPEN + "epd2in13_V9.epdconfig.SPI.writebytes2([0] * 4000)", ["itself"]),
    ({}, "import inky\ninky.inky_acep.Inky()", ["inky_acep", "800x480", "250x122"]),
])
def test_what_cannot_be_shown_is_refused(stage, app, bus, tmp_path, driver, source, words):
    stage(driver=driver)
    write_inky(tmp_path)
    app(source, fails=["DisplayError", *words])
    assert refreshes(bus) == 0


def test_a_display_that_changes_under_the_app_is_refused(stage, app, bus):
    daemon, _ = stage()
    app(OPEN + textwrap.dedent(f"""
        import epdd_run.display, signal
        with open("epdd.conf", "a") as config:
            config.write("rotate = 90\\n")
        os.kill({daemon.process.pid}, signal.SIGHUP)
        while epdd_run.display.Display.find()["width"] != 122:
            pass
        """) + DRAW, fails=["restart the app"])
    assert refreshes(bus) == 0


def test_no_daemon_is_an_error_only_once_the_driver_is_used(app, tmp_path):
    write_waveshare(tmp_path)
    app("from waveshare_epd import epd2in13_V9\nepd2in13_V9.EPD()")
    app(OPEN, fails=["DisplayError", "epdd"])


@pytest.mark.parametrize("panel, variant", [("epd2in13b_V4", 1), ("epd7in3e", 3), ("epd7in3f", 4)])
def test_inky_finds_the_board_by_size_and_inks(stage, app, tmp_path, panel, variant):
    daemon, noise = stage(panel)
    write_inky(tmp_path)
    assert app("""
        import inky
        board = inky.auto()
        board.setup()
        board.set_image(picture)
        board.show()
        assert board.WIDTH == board.width
        print(board.eeprom.display_variant)
        """) == f"{variant}\n"
    assert daemon.glass() == noise


def test_inky_takes_the_padding_of_its_palette_as_black(stage, app, tmp_path):
    daemon, noise = stage("epd7in3f")
    write_inky(tmp_path)
    app("import inky\nboard = inky.auto()\nboard.buf[:] = bytes([8]) * 384000\nboard.show()")
    assert daemon.glass() == solid(BLACK, noise)


@pytest.mark.parametrize("flip, undo", [("v_flip", "LEFT_RIGHT"), ("h_flip", "TOP_BOTTOM")])
def test_inky_flips(stage, app, tmp_path, flip, undo):
    daemon, noise = stage()
    write_inky(tmp_path)
    app(f"""
        from inky.inky_phat import Inky
        board = Inky("black", {flip}=True)
        board.set_image(picture.transpose(Image.FLIP_{undo}))
        board.show()
        """)
    assert daemon.glass() == noise


def test_a_renamed_copy_deep_in_an_app_that_keeps_its_own_modules(stage, app, tmp_path):
    daemon, noise = stage(driver={"module": "cal/drivers/epd_2_in_13"})
    (tmp_path / "own").mkdir()
    (tmp_path / "own/sitecustomize.py").write_text("print('own')")
    (tmp_path / "own/gpiozero.py").write_text("REAL = 'buttons'")
    assert app("from cal.drivers.epd_2_in_13 import EPD\nepd = EPD()\n" + DRAW
               + "import gpiozero\nprint(gpiozero.REAL)",
               env={"PYTHONPATH": str(tmp_path / "own")}) == "own\nbuttons\n"
    assert daemon.glass() == noise


def test_a_virtualenv_with_nothing_but_pillow(stage, app, tmp_path):
    daemon, noise = stage()
    venv.create(tmp_path / "venv", symlinks=True)
    packages, = (tmp_path / "venv/lib").glob("*/site-packages")
    (packages / "PIL").symlink_to(PIL.__path__[0])
    app(HABIT, python=tmp_path / "venv/bin/python")
    assert daemon.glass() == noise


def test_a_drop_in_needs_only_the_installed_files_and_variables(stage, app, bus, tmp_path):
    daemon, noise = stage()
    installed = json.loads((BUILD / "meson-info/intro-installed.json").read_text())
    for source, target in installed.items():
        if source.startswith(str(ROOT / "src/run")):
            copy = tmp_path / "hook" / target.split("/epdd/run/")[1]
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.symlink_to(source)
    app(HABIT, launcher=(), env={"PYTHONPATH": str(tmp_path / "hook"), "EPDD_RUN_LAYER": "app",
                                 "PATH": f"{EPDCTL.parent}:{os.environ['PATH']}"})
    assert daemon.glass() == noise and bus.client().get("Layers")[0][0] == "app"


@pytest.mark.parametrize("arguments, status, words", [
    ([], 2, "no command"),
    (["--layer"], 2, "needs a value"),
    (["--colour", "true"], 2, "unknown option --colour"),
    (["sudo", "true"], 2, "sudo epdd-run"),
    (["--help"], 0, "--layer"),
    (["--", sys.executable, "-c", "import sys; print(sys.argv); exit(9)", "--z", "a b"], 9,
     "'--z', 'a b'"),
])
def test_the_command_line(arguments, status, words):
    done = subprocess.run([EPDD_RUN, *arguments], capture_output=True, text=True)
    assert done.returncode == status and words in done.stdout + done.stderr
