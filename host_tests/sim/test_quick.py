"""The board without pins, beside the one with them."""

import numpy as np
import pytest

from lampcard.config.profiles import every
from lampcard_tools.sim.quick import QuickBoard
from rig import SMALL, Rig

PLANES = {"chip": "cyt5024", "width": 16, "height": 8, "scan": 4, "refresh_hz": 3000, "bits": 5}
CASES = {
    "spwm": SMALL | {"brightness": 0.3, "white_balance": (1, 0.5, 0.8)},
    "rgb565": SMALL | {"pixel_format": "rgb565", "rotation": 180},
    "depth16": SMALL | {"depth": 16, "gamma": 1.8},
    "planes": PLANES,
    "dimmed by OE": PLANES | {"refresh_hz": 1500, "brightness": 0.5},
    "no blue LEDs": PLANES | {"color_order": "rg"},
    "strings": {"chip": "sm16705pd", "count": [2, 4], "pin": [2, 3], "brightness": 0.7},
}


@pytest.mark.parametrize("name", CASES)
def test_the_light_is_what_the_chip_model_sees_on_the_pins(name):
    rig, board = Rig(CASES[name]), QuickBoard()
    display = board.lampcard.open(CASES[name])
    noise = np.random.default_rng(0).bytes(len(display.buffer))
    for each in (display, rig.display):
        each.buffer[:] = noise
        each.show()
    rig.frames(4.2)
    _, seen = rig.lamp.adapter.shots(rig.watch())[-1]
    assert seen.max() > 0.2 and np.allclose(board.light(display), seen, rtol=0.02, atol=1e-6)


@pytest.mark.parametrize("profile", every())
def test_every_profile_shows_at_its_own_rate_and_can_be_changed_and_released(profile):
    board = QuickBoard.pico(2)
    display = board.lampcard.open(profile, brightness=1)
    display.fill(0xFF0000)
    display.show()
    assert board.light(display)[..., 0].max() == 1 and not board.light(display)[..., 1:].any()

    timing, start = display.timing, board.now_ns
    for _ in range(5):
        display.show()
    display.timing  # noqa: B018
    rate = getattr(timing, "fps", 0) or timing.refresh_hz
    assert board.now_ns - start == pytest.approx(5e9 / rate, rel=0.02)

    display.restart()
    display.brightness = 0.5
    display.show()
    assert board.light(display).max() == pytest.approx(0.5, abs=0.02)
    display.deinit()
    assert not board.claims.channels


def test_registers_are_tuned_live():
    board = QuickBoard()
    display = board.lampcard.open("dp3364s-128x64")
    display.fill(0x0000FF)
    display.registers[0x08] = 0x40
    display.configure(dclk_hz=8_000_000)
    assert display.registers[0x08] == 0x40 and display.timing.dclk_hz <= 8_000_000
    assert board.light(display)[..., 2].all()
