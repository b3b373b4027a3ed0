"""A strip beside adafruit-circuitpython-neopixel, and under that project's animations."""

import importlib
import random
import sys
from unittest import mock

import numpy as np
import pytest

from rig import Rig

STRING = {"chip": "sm16705pd", "count": 6, "pin": 15, "gamma": 1}


@pytest.fixture
def pair(monkeypatch):
    """Their strip, the frames that it has sent, and ours."""
    frames = []
    for name in ("board", "digitalio", "microcontroller", "neopixel_write"):
        monkeypatch.setitem(sys.modules, name, mock.MagicMock())
    sys.modules["neopixel_write"].neopixel_write = lambda pin, data: frames.append(list(data))
    monkeypatch.delitem(sys.modules, "neopixel", raising=False)
    theirs = importlib.import_module("neopixel").NeoPixel(None, 6, pixel_order="RGB")
    return theirs, frames, Rig(STRING)


def on_the_wire(rig):
    rig.frames(3.5)
    return rig.watch()[0].shown[:, :3].ravel() / 257


@pytest.mark.parametrize(
    "code",
    [
        "p[0] = (1, 2, 3); p[-1] = 0x405060",
        "p.fill((9, 8, 7)); p[1:5:2] = [0xFF0000, [0, 255, 0]]",
        "p[:] = [(n, n, 1) for n in range(6)]; p[::-1] = p[:]",
        "p.fill(0x804020); p.brightness = 0.5",
        "p.fill(0x804020); p.brightness = 7",
        "p[2] = 1; p.auto_write = False; p[3] = (5, 5, 5)",
        "p.auto_write = False; p[3] = (5, 5, 5); p.show(); p.brightness = 0",
        "p.auto_write = False; p[3] = (5, 5, 5); p.write()",
    ],
)
def test_the_same_code_gives_the_same_pixels(pair, code):
    theirs, frames, rig = pair
    ours = rig.display
    for strip in (theirs, ours):
        exec(code, {"p": strip})
    assert [pixel[:3] for pixel in ours] == [tuple(pixel) for pixel in theirs]
    for name in ("n", "brightness", "auto_write"):
        assert getattr(ours, name) == getattr(theirs, name)
    assert len(ours) == len(theirs)
    assert np.abs(on_the_wire(rig) - frames[-1]).max() < 1


@pytest.mark.parametrize("code", ["p[6]", "p[-7] = 0", "p[0] = (1, 2)", "p[0] = (256, 0, 0)"])
def test_the_same_mistakes_raise_the_same_errors(pair, code):
    with pytest.raises((IndexError, ValueError)) as raised:
        exec(code, {"p": pair[0]})
    with pytest.raises(raised.type):
        exec(code, {"p": pair[2].display})


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("Blink", {"color": 0xFF8000}),
        ("Chase", {"color": (255, 0, 0)}),
        ("ColorCycle", {}),
        ("Comet", {"color": (0, 255, 90), "tail_length": 3, "bounce": True}),
        ("Pulse", {"color": (255, 0, 90)}),
        ("Rainbow", {}),
        ("RainbowChase", {}),
        ("RainbowComet", {"tail_length": 4}),
        ("RainbowSparkle", {}),
        ("Sparkle", {"color": (200, 200, 0)}),
        ("SparklePulse", {"color": (200, 200, 0)}),
    ],
)
def test_led_animations_run_unmodified(pair, name, options, monkeypatch):
    theirs, frames, rig = pair
    module = importlib.import_module(f"adafruit_led_animation.animation.{name.lower()}")
    now = [0]
    for loaded in [m for key, m in sys.modules.items() if key.startswith("adafruit_led_anim")]:
        if hasattr(loaded, "monotonic_ms"):
            monkeypatch.setattr(loaded, "monotonic_ms", lambda: now[0])
    for strip in (theirs, rig.display):
        random.seed(1)
        now[0] = 0
        animation = getattr(module, name)(strip, 0.1, **options)
        for now[0] in range(150, 1200, 150):  # noqa: B020
            animation.animate()
    assert any(map(any, frames)) and np.abs(on_the_wire(rig) - frames[-1]).max() < 1
