"""What real captures do to a decoder: junk, thin margins, odd drivers, and other makers' chips."""

import numpy as np
import pytest

from analyser import capture, decode, sample, save_sr
from lampcard_tools import options
from waves import Cyt, Dp, Sm, Wave, cycle, picture

RAW = ("--set", "gamma=1")


def levels_of(found, top):
    return np.rint(found.picture[:4, :, :2] * top / 255).transpose(2, 0, 1)


def play(wave, levels=None, frames=3, **scan):
    levels = picture(1) if levels is None else levels
    wave.upload(levels)
    for _ in range(frames):
        wave.frame(levels, **scan)
    wave.command(3)
    return wave.trace()


@pytest.mark.parametrize(
    ("place", "length", "hold"), [(0, 300, 1), (1, 256, 1), (0.1, 500, 1), (1, 90_000, 5)]
)
@pytest.mark.parametrize("chip", ["cyt5024", "dp3364s"])
def test_junk_is_set_aside(tmp_path, chip, place, length, hold):
    if chip == "cyt5024":
        wave, top, rate = Cyt(le=50, to_le=30, blank=150), 7, 100e6
        for _ in range(4):
            wave.cycle(picture(1, top))
        trace = wave.trace()
    else:
        trace, top, rate = play(Dp().configure()), 31, 40e6
    rng, wires = np.random.default_rng(0), sample(trace, rate)
    for name, bits in wires.items():
        junk = rng.integers(0, 2, length // hold).repeat(hold)
        wires[name] = np.insert(bits, int(place * len(bits)), junk)
    found = decode(save_sr(tmp_path / "a.sr", wires, rate), *RAW)
    assert found.figure("set aside").startswith("the last" if place == 1 else "the first")
    assert not found.flagged, found.report
    assert (levels_of(found, top) == picture(1, top)).all()
    assert (found.profile["chip"], found.profile["scan"]) == (chip, 4)
    assert "oe_polarity" not in found.profile


def test_changes_on_both_sides_of_the_edge_are_read_where_steady(tmp_path):
    """Data changes with the clock, give or take a sample and a half."""
    trace = play(Dp().configure())
    wires = sample(trace, 50e6, skew={"LE": 10})
    wires |= {n: b for n, b in sample(trace, 50e6, skew={"R1": 20, "G1": 25}).items() if "1" in n}
    late = np.flatnonzero(np.diff(wires["G1"]))[5::20] + 1
    wires["G1"][late] ^= 1
    found = decode(save_sr(tmp_path / "a.sr", wires, 50e6), *RAW)
    assert (levels_of(found, 31) == picture(1)).all()
    assert "The margin is thin" in found.text and "misread" not in found.text


@pytest.mark.parametrize("registers", [{}, {0x04: None}])
def test_stray_bits_do_not_set_the_scale(tmp_path, registers):
    levels = picture(1)
    levels[0, 1, 3] |= 0x8000
    levels[1, 2, 9] |= 0x0100
    found = capture(tmp_path, play(Dp().configure(registers), levels), 40e6, *RAW)
    assert (levels_of(found, 31) == picture(1)).all()
    assert "2 of" in found.section("Notes")


def test_one_bright_pixel_does(tmp_path):
    levels = picture(1, top=3)
    levels[0, 1, 3] = 31
    found = capture(tmp_path, play(Dp().configure({0x04: None}), levels), 40e6, *RAW)
    assert (levels_of(found, 31) == levels).all()


def test_registers_after_one_pre_act(tmp_path):
    wave = Dp()
    wave.command(14)
    for address, value in (Dp.REGISTERS | {0x08: 0x55}).items():
        wave.write(address, value, pre_act=False)
    found = capture(tmp_path, play(wave), 40e6)
    assert found.profile["registers"] == Dp.REGISTERS | {0x08: 0x55}
    assert (found.broken, found.forgiven) == (set(), {"pre_act"})


class ReturnsToZero(Dp):
    def bit(self, **levels):
        self.edge(**levels)
        self.edge(R1=0, G1=0)


@pytest.mark.parametrize("command", [True, False])
@pytest.mark.parametrize("rate", [36e6, 100e6])
def test_data_that_returns_to_zero_is_single_edge(tmp_path, command, rate):
    wave = ReturnsToZero()
    if command:
        wave.command(15)
    found = capture(tmp_path, play(wave.configure()), rate, *RAW)
    assert found.figure("data edges") == "rising" and "double_edge" not in found.profile
    assert (levels_of(found, 31) == picture(1)).all()


def test_levels_on_the_wire_overrule_the_registers(tmp_path):
    wave = Dp().configure({0x03: 0, 0x04: 0x1A, 0x06: 2})
    trace = play(wave, picture(1, top=8191), widths=cycle(4) * 10, clocks=64, lead=500)
    found = capture(tmp_path, trace, 40e6)
    assert 8192 <= options.design(found.profile)[1].timing.levels < 8400
    assert "registers give 108 levels" in found.text and not found.broken
    assert "Not a match" in found.text and "frames a second" in found.text


def test_lines_and_groups_on_the_wire_overrule_the_registers(tmp_path):
    found = capture(tmp_path, play(Dp().configure({0x02: 7, 0x03: 9})), 40e6)
    timing = options.design(found.profile)[1].timing
    assert (timing.scan, timing.groups) == (4, 2)
    assert found.text.count("follows the wire") == 2 and "Not a match" not in found.text


def test_a_plan_that_would_flicker_is_not_written(tmp_path):
    wave = Dp(period=1000).configure({0x03: 0x7F, 0x04: 0x7F})
    found = capture(tmp_path, play(wave, frames=2, widths=cycle(4), clocks=600), 4e6)
    assert found.profile is None and "the nearest that the firmware can send" in found.text


@pytest.mark.parametrize(
    ("scan", "rule"),
    [
        ({"widths": [12] * 8}, "w12"),
        ({"order": (0, 2, 1, 3, 3)}, None),
        ({"widths": [7] * 8}, "row_width"),
    ],
)
def test_what_no_working_driver_does_stays_broken(tmp_path, scan, rule):
    flags = () if rule else ("--set", "row_driver=binary")
    found = capture(tmp_path, play(Dp().configure(), **scan), 40e6, *flags)
    assert (rule or "wrong_row") in found.broken


def test_another_makers_s_pwm_chip_gets_no_profile(tmp_path):
    wave = Dp()
    for width in (7, 9, 7, 9):
        wave.command(3)
        wave.command(14)
        wave.shift([[0x1234] * 2] * 2, width)
        wave.idle(2)
    found = capture(tmp_path, play(wave), 40e6)
    assert found.profile is None and "another maker's S-PWM chip" in found.text


def test_rows_and_latches_alone_take_a_named_chip(tmp_path):
    wave = Dp()
    end = wave.scan(cycle() * 2)
    wave.upload(picture(1)).idle_until(end)
    found = capture(tmp_path, wave.trace(), 40e6)
    assert found.profile is None and "look alike" in found.text
    assert capture(tmp_path, wave.trace(), 40e6, "--chip", "dp3364s").profile["scan"] == 4


def test_a_clock_and_data_alone(tmp_path):
    wave = Wave(["CLK", "R1"])
    for n in range(200):
        wave.hold(500, CLK=0, R1=n % 3 == 0)
        wave.hold(500, CLK=1)
    found = capture(tmp_path, wave.trace(), 8e6)
    assert found.profile is None and "APA102" in found.text


def string(data, zero, one, reset=60_000):
    bits = "".join(f"{byte:08b}" for byte in data)
    wave = Sm(lead=reset)
    return wave.frame([], bits, zero, one, reset).frame([], bits, zero, one, reset).trace()


NOISE = np.random.default_rng(0).bytes(120)
WS2812, SM16705 = ((400, 850), (800, 450)), ((300, 900), (900, 300))


@pytest.mark.parametrize(
    ("data", "timing", "looks"),
    [
        (NOISE[:72], WS2812, "24 LEDs of 24 bits"),
        (NOISE[:90], WS2812, "30 LEDs of 24 bits"),  # as long as 9 chips of 80
        (NOISE[:90], SM16705, "30 LEDs of 24 bits"),
        (NOISE[:24], SM16705, "8 LEDs of 24 bits"),  # as 2 chips and a trailer
        (NOISE[:3], WS2812, "1 LEDs of 24 bits"),
        (NOISE[:4] * 30, SM16705, "30 LEDs of 32 bits"),
        (NOISE[:20], ((300, 950), (600, 650)), "5 LEDs of 32 bits"),
        (NOISE[:35], WS2812, "7 LEDs of 40 bits"),
    ],
    ids=range(8),
)
def test_other_strings_get_no_profile(tmp_path, data, timing, looks):
    found = capture(tmp_path, string(data, *timing), 24e6)
    assert found.profile is None and looks in found.text


@pytest.mark.parametrize(
    ("data", "flags"),
    [
        (NOISE[:70], ()),
        (NOISE[:80], ()),
        (NOISE[:10] * 6, ()),
        (NOISE[:60], ("--chip", "sm16705pd")),
    ],
    ids=range(4),
)
def test_strings_of_80_bits_do(tmp_path, data, flags):
    found = capture(tmp_path, string(data, *SM16705, 250_000), 24e6, *flags)
    assert found.profile["count"] == len(data) // 10
