# SPDX-License-Identifier: MIT
"""Small drivers in the vendors' manner, and apps that use them under epdd-run.

Like the vendors' own, they need hardware modules that are not installed, and any method that
would drive a panel fails or hangs unless the hook has dealt with it.
"""

import random
import subprocess
import sys
import textwrap

from PIL import Image

from harness import BUILD, PATIENCE, Picture

EPDD_RUN = BUILD / "src/run/epdd-run"

COLOURS = {"black": (0, 0, 0), "white": (255, 255, 255), "red": (255, 0, 0),
           "yellow": (255, 255, 0), "green": (0, 255, 0), "blue": (0, 0, 255),
           "orange": (255, 128, 0), "grey5": (0x80,) * 3, "grey10": (0xc0,) * 3}

WAVESHARE = '''
import RPi.GPIO as GPIO
from PIL import Image
from . import epdconfig

def pack(image, size, colours, bits, invert=0, mirror=False):
    if image.size != size:
        image = image.rotate(90, expand=True)
    if mirror:
        image = image.transpose(Image.FLIP_TOP_BOTTOM)
    palette = Image.new("P", (1, 1))
    palette.putpalette([value for colour in colours for value in colour])
    codes = image.convert("RGB").quantize(palette=palette)
    return [byte ^ invert for byte in codes.tobytes("raw", "P;%d" % bits)]

class EPD:
    def __init__(self):
        self.busy_pin = epdconfig.BUSY_PIN
        self.width, self.height = {size}
    def getbuffer(self, image):
        return pack(image, {size}, {colours}, {bits}, {invert}, {mirror})
    def getbuffer_4Gray(self, image):
        return pack(image, {size}, [(v, v, v) for v in (0, 0x80, 0xc0, 0xff)], 2)
    def send_data(self, byte):
        epdconfig.spi_writebyte([byte])
    def ReadBusy(self):
        while epdconfig.digital_read(self.busy_pin) == 0:
            epdconfig.delay_ms(1)
    def init(self): raise SystemExit("init drove the pins")
    def Clear(self, color={white}): raise SystemExit("Clear drove the pins")
    def display(self, {planes}): raise SystemExit("display drove the pins")
    def display_4Gray(self, image): raise SystemExit("display_4Gray drove the pins")
    def display_Partial(self, Image, Xstart, Ystart, Xend, Yend): raise SystemExit("partial")
    def DisplayPartial(self, old_Image, Image): raise SystemExit("partial")
    def sleep(self): raise SystemExit("sleep drove the pins")
'''

INKY_DRIVER = '''
import gpiod, gpiodevice
from gpiod.line import Bias, Direction
from . import eeprom
{constants}

class Buffer(bytearray):
    """As much of a numpy array as the hook uses."""
    def astype(self, kind): return self
    def tobytes(self): return bytes(self)

class Inky:
    BLUE = 4
    def __init__(self, colour="multi", h_flip=False, v_flip=False):
        self.eeprom = eeprom.read_eeprom()
        self.width, self.height = {size}
        self.colour, self.h_flip, self.v_flip, self.offset_y = colour, h_flip, v_flip, {offset}
        self.buf = Buffer(self.width * (self.height + 2 * self.offset_y))
    def set_image(self, image):
        codes = {{{codes}}}
        start = self.width * self.offset_y
        self.buf[start:len(self.buf) - start] = bytes(codes[pixel] for pixel in image.getdata())
    def setup(self): raise SystemExit("setup drove the pins")
    def show(self, busy_wait=True): raise SystemExit("show drove the pins")
'''

INKY_EEPROM = '''
DISPLAY_VARIANT = [None, "Red pHAT", "Yellow pHAT", "Spectra", "7-Colour"]

class EPDType:
    def __init__(self, width, height, color, pcb_variant, display_variant):
        self.color, self.display_variant = color, display_variant

def read_eeprom(i2c_bus=None):
    import smbus2
'''

INKY_AUTO = '''
from . import eeprom, inky_acep, inky_phat, inky_spectra

def auto():
    found = eeprom.read_eeprom()
    if found is None:
        raise RuntimeError("no EEPROM")
    if found.display_variant < 3:
        return inky_phat.Inky(found.color)
    return (inky_spectra, inky_acep)[found.display_variant - 3].Inky()
'''


def write_waveshare(folder, size=(122, 250), inks="black white", bits=1, invert=0, mirror=False,
                    planes="image", white=0xff, module="waveshare_epd/epd2in13_V9"):
    path = folder / f"{module}.py"
    path.parent.mkdir(parents=True, exist_ok=True)
    (path.parent / "epdconfig.py").write_text("import spidev, gpiozero\n")
    path.write_text(WAVESHARE.format(
        size=size, colours=[COLOURS[ink] for ink in inks.split()], bits=bits, invert=invert,
        mirror=mirror, planes=planes, white=white))


def write_inky(folder):
    package = folder / "inky"
    package.mkdir()
    (package / "__init__.py").write_text("from .auto import auto\n")
    (package / "auto.py").write_text(INKY_AUTO)
    (package / "eeprom.py").write_text(INKY_EEPROM)
    boards = {
        "phat": ((250, 122), 6, dict(white=0, black=1, red=2, yellow=2)),
        "spectra": ((800, 480), 0, dict(black=0, white=1, yellow=2, red=3, blue=5, green=6)),
        "acep": ((800, 480), 0, dict(black=0, white=1, green=2, blue=3, red=4, yellow=5, orange=6)),
    }
    for name, (size, offset, inks) in boards.items():
        (package / f"inky_{name}.py").write_text(INKY_DRIVER.format(
            size=size, offset=offset,
            constants="\n".join(f"{ink.upper()} = {code}" for ink, code in inks.items()),
            codes=", ".join(f"{COLOURS[ink]}: {code}" for ink, code in inks.items())))


def save_noise(client, path, seed=1):
    """Saves noise in all the display's inks as an app would draw it, and returns it as inks."""
    width, height, palette = (client.get(name) for name in ("Width", "Height", "Palette"))
    inks = bytes(random.Random(seed).choices(range(len(palette)), k=width * height))
    image = Image.frombytes("P", (width, height), inks)
    image.putpalette([value for ink in palette for value in COLOURS[ink]])
    image.convert("RGB").save(path, compress_level=0)
    return Picture(width, height, inks)


def run_app(bus, folder, source, *options, launcher=(EPDD_RUN,), python=sys.executable, env=None):
    """Runs `source` with Image and noise.png, as `picture`, at hand."""
    (folder / "app.py").write_text(
        "import os\nfrom PIL import Image\n"
        "picture = os.path.exists('noise.png') and Image.open('noise.png')\n"
        + textwrap.dedent(source))
    return subprocess.run([*launcher, *options, python, "app.py"], cwd=folder, text=True,
                          env={**bus.env, **(env or {})}, capture_output=True, timeout=PATIENCE)
