"""Pixel formats, and the viper loops against their plain twins."""

import random
import shutil
import subprocess

import numpy as np
import pytest

from lampcard.content.pixels import Pixels
from lampcard_tools.sources import FIRMWARE
from rig import LINEAR, SMALL, Rig, noise, scaled
from senders import Exhausted, Line, Screen, adalight, tpm2, use_line


@pytest.mark.parametrize(
    "stream_format, channels, sample, sent, expected",
    [
        ("rgb", 3, 8, "123456", "123456"),
        ("rgb", 3, 16, "123456", "121234345656"),
        ("rgb", 3, 565, "ff8008", "01fc"),
        ("rgb16", 3, 8, "12ab34cd56ef", "123456"),
        ("rgb16", 3, 16, "12ab34cd56ef", "ab12cd34ef56"),
        ("rgb16", 3, 565, "ff0080000800", "01fc"),
        ("rgb", 5, 8, "123456", "1234560000"),
        ("rgbw", 5, 8, "12345678", "1234567800"),
        ("rgbwy", 5, 8, "123456789a", "123456789a"),
        ("rgbw16", 5, 16, "0102030405060708", "02010403060508070000"),
        ("rgbwy16", 5, 16, "0102030405060708090a", "02010403060508070a09"),
    ],
)
def test_a_pixel_in_each_format(stream_format, channels, sample, sent, expected):
    screen = Screen(3, channels=channels, sample=sample)
    sent, expected = bytes.fromhex(sent), bytes.fromhex(expected)
    Pixels(screen, stream_format).load(sent * 3, 3 * len(sent) - 1)
    assert screen.buffer == expected * 2 + bytes(len(expected))


def test_white_channels_are_refused_on_an_rgb_display():
    with pytest.raises(ValueError, match="stream_format='rgbw': must be rgb or rgb16"):
        Pixels(Screen(3), "rgbw")


TWINS = """
import random
from lampcard.content import loops_plain, loops_viper
random.seed(1)
pieces = [b"Ada", b"Awa", b"AwA", b"AdA", b"A", b"\\xc9\\xda", b"\\xc9", b"I"]
pieces += [b"\\0\\6", b"\\0\\1\\x54"]
hits = 0
for _ in range(3000):
    data = bytearray(b"".join(random.choice(pieces) for _ in range(8)))
    ask = (data, random.randint(0, 4), random.randint(5, len(data)), random.choice([-1, 6, 9]), 1)
    assert loops_plain.find_header(*ask) == loops_viper.find_header(*ask), ask
    hits += loops_viper.find_header(*ask) < ask[2]
source = bytes(random.getrandbits(8) for _ in range(400))
for channels, sample in (3, 8), (3, 16), (3, 565), (5, 8), (5, 16):
    for given in range(3, channels + 1):
        for step in 1, 2:
            results = []
            for loops in loops_plain, loops_viper:
                target = bytearray(b"x" * 410)
                loops.convert(target, channels, sample, source, given, step, 40)
                loops.copy(target, 3, target, 7, 20)
                loops.clear(target, 30, 33)
                results.append(target)
            assert results[0] == results[1], (channels, sample, given, step)
print(hits)
"""


@pytest.mark.skipif(not shutil.which("micropython"), reason="needs a unix micropython")
def test_viper_agrees_with_plain_python():
    done = subprocess.run(
        ["micropython", "-c", TWINS], cwd=FIRMWARE.parent, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert 500 < int(done.stdout) < 2900


def streamed(rig, *script):
    use_line(rig.board, Line(*script))
    with pytest.raises(Exhausted):
        rig.board.module("lampcard.content").stream(rig.display)


@pytest.mark.parametrize("more", [{}, {"depth": 16}, {"pixel_format": "rgb565"}])
def test_a_streamed_picture_reaches_a_panel(more):
    rig = Rig(SMALL, **LINEAR, **more)
    picture = noise(8, 16)
    streamed(rig, adalight(picture.tobytes()))
    ceiling = rig.lamp.plan.ceiling
    expected = scaled(picture, ceiling)
    if "pixel_format" in more:
        expected = scaled(picture >> (3, 2, 3), ceiling, np.array([31, 63, 31]))
    assert np.abs(rig.seen() - expected).max() <= ("depth" in more)


def test_sixteen_bits_of_five_channels_reach_a_string():
    rig = Rig({"chip": "sm16705pd", "count": 4, "pin": 15}, depth=16, stream_format="rgbwy16")
    picture = noise(1, 4, 5, top=65535)
    streamed(rig, tpm2(picture.astype(">u2").tobytes()))
    assert (rig.seen() == picture).all()


def test_an_unknown_source_is_refused():
    rig = Rig(SMALL)
    with pytest.raises(ValueError, match="source='dmx': must be one of .*fastusb"):
        rig.board.module("lampcard.content").stream(rig.display, "dmx")


def test_adalight_from_ledfx():
    encoders = pytest.importorskip("ledfx_senders.encoders")
    rig = Rig(SMALL)
    picture = np.frombuffer(random.Random(0).randbytes(384), "u1").reshape(-1, 3)
    streamed(rig, encoders.encode_adalight(picture, "RGB"))
    assert rig.display.buffer == picture.tobytes()
