"""Ordinary scripts on a simulated board, driven as a user's test drives them."""

import subprocess
import sys
from datetime import datetime

import pytest

import lampcard
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sim.simulator import Simulator
from rig import SMALL

STRING = {"chip": "sm16705pd", "count": 4, "pin": 2, "brightness": 1}


@pytest.fixture
def run(lampcard_sim, tmp_path):
    """Starts a script, with other files beside it. Returns its variables."""

    def start(script, seconds=0.1, files=()):
        for name, text in {"demo.py": script, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        lampcard_sim.run(tmp_path / "demo.py", seconds)
        return lampcard_sim.variables

    return start


CALENDAR = """
import machine, utime as time
first = time.localtime()
machine.RTC().datetime((2024, 2, 28, 0, 23, 59, 59, 0))
time.sleep(2.5)
found = first, time.localtime(), machine.RTC().datetime(), time.time(), time.gmtime(86400)
found += time.mktime((2023, 14, 29, 0, 0, 1, 0, 0)), time.time_ns() // 10**9
"""
LEAP_DAY = 1709164801  # 2024-02-29 00:00:01, a Thursday
EXPECTED = (
    (2021, 1, 1, 0, 0, 0, 4, 1),
    (2024, 2, 29, 0, 0, 1, 3, 60),
    (2024, 2, 29, 3, 0, 0, 1, 0),
    LEAP_DAY,
    (1970, 1, 2, 0, 0, 0, 4, 2),
    LEAP_DAY,
    LEAP_DAY,
)


def test_the_calendar(run):
    assert run(CALENDAR, 3)["found"] == EXPECTED


def test_the_calendar_is_a_real_runtimes(micropython_image):
    pico = Pico(micropython_image, {})
    pico.run(CALENDAR)
    assert pico.value("found")[1:] == EXPECTED[1:]
    assert pico.value("first")[:5] == EXPECTED[0][:5]


TIMERS = """
import time
from machine import Timer
calls = []
def note(timer):
    calls.append((timer is once, round(time.ticks_ms(), -1)))
once = Timer(mode=Timer.ONE_SHOT, period=150, callback=note)
often = Timer(-1)
often.init(freq=10, callback=note)
time.sleep(0.25)
woke = time.ticks_ms()
"""


def test_timers_interrupt_a_sleep_and_outlive_the_script(run, lampcard_sim):
    found = run(TIMERS, 0.35)
    found["often"].deinit()
    lampcard_sim.advance(1)
    assert found["calls"] == [(False, 100), (True, 150), (False, 200), (False, 300)]
    assert found["woke"] == 250


INPUTS = """
import asyncio
from machine import ADC, Pin
up, down = Pin(2, Pin.IN, Pin.PULL_UP), Pin("GP3", Pin.IN, pull=Pin.PULL_DOWN)
led = Pin("LED", Pin.OUT)
knob, sensor = ADC(Pin(26)), ADC(ADC.CORE_TEMP)
flag = asyncio.ThreadSafeFlag()
up.irq(lambda pin: flag.set(), Pin.IRQ_FALLING)
async def main():
    while True:
        await flag.wait()
        led.toggle()
asyncio.run(main())
"""


def test_inputs_follow_their_pulls_and_the_test(run, lampcard_sim):
    found = run(INPUTS)
    assert (found["up"](), found["down"].value(), found["knob"].read_u16()) == (1, 0, 0)
    assert found["sensor"].read_u16() * 3.3 / 65535 == pytest.approx(0.706, abs=0.001)
    lampcard_sim.set_volts(26, 3.3)
    assert found["knob"].read_u16() == 65535
    seen = []
    for level in (0, None, 0, 0):
        lampcard_sim.set_pin(2, level)
        lampcard_sim.advance(0.001)
        seen.append((found["up"](), found["led"]()))
    assert seen == [(0, 1), (1, 1), (0, 0), (0, 0)]


def test_modules_and_files_beside_the_script_and_in_lib(run, tmp_path):
    files = {
        "shapes/__init__.py": "from .star import POINTS",
        "shapes/star.py": "from . import base\nPOINTS = base.N + 1",
        "shapes/base.py": "N = 4",
        "lib/fonts/tiny.py": "import utime\nutime.sleep(1)\nHEIGHT = 5",
        "apps/extra.py": "NAME = 'é'",
        "data/log.txt": "a",
    }
    script = """
import sys, shapes, fonts.tiny, ujson, ustruct, urandom, uos, uasyncio, time
from ubinascii import hexlify
sys.path.append("/apps")
from extra import NAME
with open("data/log.txt", "a") as file:
    file.write(NAME)
with open("/data/log.txt") as file:
    found = shapes.POINTS, fonts.tiny.HEIGHT, time.ticks_ms(), file.read(), uos.listdir("data")
"""
    assert run(script, 2, files)["found"] == (5, 5, 1000, "aé", ["log.txt"])
    assert (tmp_path / "data/log.txt").read_text() == "a"


ANIMATION = """
import lampcard
from adafruit_led_animation.animation.comet import Comet
comet, frames = Comet(lampcard.open(), 0.1, 0xFF0000), 0
while True:
    frames += comet.animate()
"""


def test_an_installed_library_runs_on_the_boards_clock(run, lampcard_sim):
    lampcard_sim.use(STRING)
    assert run(ANIMATION, 1.95)["frames"] == 20


def test_a_frame_buffer_can_be_given_to_blit(run, lampcard_sim):
    lampcard_sim.use(SMALL, brightness=1, pixel_format="rgb565")
    script = """
import framebuf, lampcard
sprite = framebuf.FrameBuffer(bytearray(8), 2, 2, framebuf.RGB565)
sprite.pixel(1, 0, 0xF800)
display = lampcard.open()
display.blit(sprite, 3, 4, 2, 2)
display.show()
"""
    run(script)
    assert lampcard_sim.pixel(4, 4) == (255, 0, 0) and lampcard_sim.pixels().sum() == 255


@pytest.mark.parametrize(
    "script",
    [
        "import network",
        "import board",
        "import _thread",
        "from machine import WDT",
        "import machine; machine.reset()",
        "from machine import I2C; I2C(0)",
        "import rp2; rp2.StateMachine(0, [])",
        "import lampcard.content; lampcard.content.stream(lampcard.open(), 'usb')",
        "import lampcard.content; lampcard.content.stream(lampcard.open(), 'ddp')",
    ],
)
def test_what_is_not_simulated_says_so(run, script):
    with pytest.raises(Exception, match="is not simulated|are not simulated|simulated only by"):
        run(script)


def test_a_script_stands_still_between_steps_and_its_error_reaches_the_test(run, lampcard_sim):
    script = "import lampcard\nd, n = lampcard.open(), 0\nwhile n < 90:\n d.show(); n += 1\n1 / 0"
    found = run(script, 0)
    for _ in range(200):
        lampcard_sim.advance(0.005)
    assert found["n"] == pytest.approx(found["d"].timing.fps, abs=3)
    with pytest.raises(ZeroDivisionError):
        lampcard_sim.advance(1)


@pytest.mark.parametrize("pins", [False, True])
@pytest.mark.parametrize("profile", [SMALL, STRING], ids=["panel", "string"])
def test_a_test_opens_its_own_display(lampcard_sim, profile, pins):
    lampcard_sim.use(profile, pins=pins, brightness=1)
    lampcard_sim.set_time(datetime(2030, 1, 1))
    display = lampcard.open()
    for color in ((255, 128, 0), (0, 64, 255)):
        display.fill(color)
        display.show()
        assert lampcard_sim.pixel(1) == color
    assert lampcard_sim.light(display)[0, 0, 1] == pytest.approx((64 / 255) ** 2.2, abs=0.001)
    assert lampcard_sim.load("time").localtime()[:6] == (2030, 1, 1, 0, 0, 0)
    lampcard.release()
    assert not lampcard_sim.pixels().any()


def test_through_the_pins_a_broken_limit_fails_the_test(tmp_path):
    with pytest.raises(AssertionError, match="25 MHz"), Simulator(tmp_path) as sim:
        sim.use(SMALL, pins=True)
        sim.open().show()
        sim.load("machine").freq(250_000_000)


def test_the_plugin_loads_nothing_into_other_projects(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_it():\n"
        "    ours = {name for name in sys.modules if name.startswith(('lampcard', 'rp2040py'))}\n"
        "    assert ours == {'lampcard_tools', 'lampcard_tools.pytest_plugin'}\n"
    )
    done = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout
