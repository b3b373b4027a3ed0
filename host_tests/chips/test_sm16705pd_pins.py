"""Strings, judged by the chain model and by sigrok."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from lampcard import color
from lampcard_tools.sim import waveform
from lampcard_tools.sim.board import Board
from rig import Rig, noise

STRING = {"chip": "sm16705pd", "count": 4, "pin": 15, "depth": 16, "auto_write": False}
PICTURE = noise(1, 4, 5, top=65535)


def sent(rig, **more):
    rig.frames(3.5)
    return rig.watch(**more)[0]


@pytest.mark.parametrize("clock_mhz", [100, 113, 125, 133, 150, 187, 200, 250])
def test_timing_has_margin_at_any_clock_however_fast_show_is_called(clock_mhz):
    rig = Rig(STRING, Board(clock_mhz * 1_000_000, dma_latency=4))
    for _ in range(3):
        rig.show(PICTURE)
    result = sent(rig)
    assert (result.shown == PICTURE[0]).all()
    limits = {"t0h": (200, 400), "t1h": (800, 1000), "t0l": (800, 2000), "t1l": (200, 2000)}
    for name, (low, high) in (limits | {"period": (1200, 2000)}).items():
        assert low + 30 <= result.timing[name][0] and result.timing[name][1] <= high - 30
    assert result.timing["reset"][0] >= 230_000


def test_changing_pixels_during_a_transfer_does_not_change_it():
    rig = Rig(STRING)
    rig.show(PICTURE)
    rig.board.wait_ns(50_000)
    rig.display.fill(0xFFFFFF)
    assert (sent(rig).shown == PICTURE[0]).all()


def test_a_frame_that_may_wake_the_chips_goes_twice():
    rig = Rig(STRING)
    for picture in (PICTURE, PICTURE, 0 * PICTURE, PICTURE):
        rig.show(picture)
    result = sent(rig)
    assert [frame.accepted for frame in result.frames] == [False, True, True, True, False, True]
    assert (result.shown == PICTURE[0]).all()


def test_every_frame_can_go_twice():
    rig = Rig(STRING, send_twice=True)
    for picture in (PICTURE, PICTURE // 2):
        rig.show(picture)
    frames = sent(rig).frames
    assert [frame.sent.tolist() for frame in frames] == [
        picture[0].tolist() for picture in (PICTURE, PICTURE, PICTURE // 2, PICTURE // 2)
    ]


def test_each_string_is_woken_by_itself():
    rig = Rig(STRING, count=[2, 2], pin=[2, 3])
    rig.display[0] = (1, 2, 3)
    rig.display.show()
    rig.display[3] = (4, 5, 6)
    rig.display.show()
    rig.frames(4)
    assert rig.watch()[1].shown[1].tolist() == [4, 5, 6, 0, 0]


def test_standby_needs_a_trailer():
    with pytest.raises(ValueError, match='trailer="sm16825"'):
        Rig(STRING).display.standby()


def test_standby_with_the_siblings_trailer():
    rig = Rig(STRING, trailer="sm16825", trailer_gain=14)
    rig.show(PICTURE)
    assert sent(rig).frames[-1].trailer == bytes.fromhex("739CE71F")  # as the SM15155E takes
    rig.display.standby()
    assert sent(rig).standby and sent(rig).frames[-1].trailer == bytes.fromhex("739CE73F")
    rig.display.show()
    assert not sent(rig).standby and (sent(rig).shown == PICTURE[0]).all()


def test_raw_trailer_bytes_can_change_live():
    rig = Rig(STRING)
    rig.show(PICTURE)
    assert sent(rig).frames[-1].bits == 320
    rig.display.configure(trailer=b"\xa5\x01")
    rig.board.chip.forget()
    rig.display.show()
    assert sent(rig, trailer_bits=16, from_power_up=False).frames[-1].trailer == b"\xa5\x01"


def test_eight_bit_values_go_through_a_sixteen_bit_gamma():
    rig, picture = Rig(STRING, depth=8, count=50, brightness=0.3), noise(1, 50, 5)
    rig.show(picture)
    assert np.abs(sent(rig).shown - 65535 * 0.3 * (picture[0] / 255) ** 2.2).max() <= 0.5001


def test_brightness_keeps_sixteen_bits_and_order_is_a_setting():
    rig = Rig(STRING, brightness=0.5, color_order="GRBYW")
    rig.show(PICTURE)
    assert np.abs(sent(rig).shown - PICTURE[0][:, [1, 0, 2, 4, 3]] / 2).max() <= 1


def test_eight_unequal_strings():
    counts, pins = [3, 1, 4, 1, 5, 9, 2, 6], [23, 16, 17, 18, 22, 20, 21, 19]
    rig, picture = Rig(STRING, count=counts, pin=pins), noise(1, 31, 5, top=65535)
    rig.lamp.signals = {f"D{n}": pin for n, pin in enumerate(pins)}
    rig.show(picture)
    rig.frames(3.5)
    assert (np.vstack([string.shown for string in rig.watch()]) == picture[0]).all()
    assert [string.frames[-1].bits for string in rig.watch()] == [80 * n for n in counts]


def test_a_serpentine_matrix():
    rig = Rig(None, chip="sm16705pd", pin=0, width=3, height=2, serpentine=True, depth=16)
    picture = noise(2, 3, 5, top=65535)
    rig.show(picture)
    assert (sent(rig).shown == np.vstack([picture[0], picture[1, ::-1]])).all()


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_reads_the_same_bits(tmp_path):
    rig = Rig(STRING, count=3)
    rig.show(PICTURE[:, :3])
    rig.frames(3.5)
    waveform.write(rig.trace(), tmp_path / "string.vcd")
    command = ["sigrok-cli", "-i", tmp_path / "string.vcd", "-I", "vcd:downsample=20"]
    command += ["-P", "rgb_led_ws281x:din=D0"]
    text = subprocess.check_output([*command, "-A", "rgb_led_ws281x=bit"], text=True)
    bits = "".join(re.findall(r": ([01])$", text, re.MULTILINE))
    assert bits == 2 * "".join(f"{value:016b}" for value in PICTURE[0, :3].ravel())


def test_colour_temperature_mixes_by_reciprocal_and_keeps_the_light():
    assert color.white(6500) == (0, 0, 0, 255, 0) and color.white(2700) == (0, 0, 0, 0, 255)
    middle = 2 / (1 / 2700 + 1 / 6500)
    assert color.white(middle, 60000, gamma=1) == (0, 0, 0, 30000, 30000)
    assert color.rgbwy((300, 200, 100), gamma=1) == (200, 100, 0, 100, 0)
    assert color.rgbwy(0xFFFFFF, 2700) == (0, 0, 0, 0, 255)
    with pytest.raises(ValueError, match="kelvin=9000"):
        color.white(9000)
