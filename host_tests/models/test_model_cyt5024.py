import numpy as np
import pytest

from lampcard_tools.models import cyt5024
from lampcard_tools.trace import Trace
from waves import Cyt, picture, rules

P, Q = picture(1, top=7), picture(2, top=7)


def run(wave, **options):
    options = {"columns": 32, "scan": 4, "row_driver": wave.driver} | options
    return cyt5024.run(wave.trace(), **options)


def assert_shows(result, *pictures):
    assert result.violations == []
    for frame, expected in zip(result.frames, pictures, strict=True):
        np.testing.assert_array_equal([frame.levels["R1"], frame.levels["G1"]], expected)


@pytest.mark.parametrize("driver", ["binary", "one_hot", "shift", "shift_blank", "sm5266"])
def test_right_cycles_decode_exactly(driver):
    result = run(Cyt(driver).cycle(P).cycle(Q))
    assert_shows(result, P, Q)
    np.testing.assert_array_equal(result.light()["G1"], 200 * (P + Q)[1])
    assert result.weights == [200, 400, 800]
    assert result.pulses.row.tolist() == np.repeat([0, 1, 2, 3] * 2, 3).tolist()
    assert result.refresh_hz == pytest.approx(1e9 / (4 * (1400 + 3 * (1595 + 40 + 100))))
    assert not result.lit_at_end and "20 MHz" in result.report()


@pytest.mark.parametrize("scan", [1, 4])
@pytest.mark.parametrize("by_plane", [False, True])
@pytest.mark.parametrize("planes", [(0,), (0, 1), (1, 0), (0, 1, 2), (2, 1, 0), (3, 0, 2, 1)])
def test_cycles_are_found_in_any_order(scan, by_plane, planes):
    pictures = [picture(n, 2 ** len(planes) - 1, scan) for n in range(4)]
    wave = Cyt()
    for levels in pictures:
        wave.cycle(levels, (200, 400, 800, 1600), planes, by_plane)
    assert_shows(run(wave, scan=scan), *pictures)


@pytest.mark.parametrize("scan", [1, 4])
def test_brightness_may_change_between_cycles(scan):
    wave = Cyt()
    for unit in (400, 200, 300):
        wave.cycle(P[:, :scan], (unit, 2 * unit, 4 * unit))
    result = run(wave, scan=scan)
    assert_shows(result, *[P[:, :scan]] * 3)
    assert [frame.unit_ns for frame in result.frames] == [400, 200, 300]


def test_inverted_pins():
    trace = Cyt().cycle(P).trace(["R1", "G1", "LE", "A", "B"])
    low = dict.fromkeys(("select_active_low", "data_active_low", "le_active_low"), True)
    assert_shows(cyt5024.run(trace, columns=32, scan=4, oe_active_low=False, **low), P)


@pytest.mark.parametrize(
    "times, broken",
    [
        ({"setup": 5, "hold": 10, "high": 20, "to_le": 15}, set()),
        ({"setup": 4}, {"setup"}),
        ({"hold": 9}, {"hold"}),
        ({"high": 19, "low": 31}, {"clk_width"}),
        ({"high": 31, "low": 19}, {"clk_width"}),
        ({"high": 22, "low": 22}, {"cascade"}),
        ({"high": 19, "low": 20}, {"clk_rate", "clk_width", "cascade"}),
        ({"le": 19}, {"le_width"}),
        ({"to_le": 14}, {"le_hold"}),
        ({"to_oe": -5}, {"oe_latch"}),
        ({"blank": 99}, {"row_change"}),
    ],
)
def test_timing(times, broken):
    wave = Cyt(**times).cycle(P).cycle(Q)
    assert rules(run(wave)) == broken
    assert not rules(run(wave, resolution_ns=6))


@pytest.mark.parametrize(
    "widths, broken",
    [
        ((180, 360, 720), set()),
        ((179, 358, 716), {"oe_width"}),
        ((200, 400, 802), set()),
        ((200, 400, 803), {"weights"}),
    ],
)
def test_weights(widths, broken):
    assert rules(run(Cyt().cycle(P, widths).cycle(P, widths))) == broken


def test_an_early_row_change_ghosts():
    levels = np.zeros_like(P)
    levels[0, 1, 5] = 4
    light = run(Cyt(blank=30).cycle(levels)).light()["R1"]
    assert light[:, 5].tolist() == [0, 730, 70, 0]


def test_latch_faults():
    assert rules(run(Cyt().cycle(P[:, :, :31]))) == {"clock_count"}
    for offset, rule in ((30, "clock_in_latch"), (110, "le_setup")):
        wave = Cyt(le=100, to_le=50)
        wave.load(P[:, 0] & 1)
        wave.at(wave.now - 120 + offset, CLK=1)
        assert rules(run(wave)) == {rule}
    wave = Cyt()
    wave.hold(200, OE=1)
    wave.hold(200, OE=0)
    assert rules(run(wave)) == {"unlatched"}


def test_row_faults():
    assert rules(run(Cyt().cycle(P[:, :3]).cycle(P[:, :3]))) == {"row_sequence"}
    assert rules(run(Cyt().cycle(P), scan=3)) == {"no_row"}
    assert rules(run(Cyt("shift", scan=0).cycle(P))) == {"row_unflushed"}


def test_lit_at_end():
    wave = Cyt().cycle(P)
    wave.hold(50, OE=1)
    result = run(wave)
    assert_shows(result, P)
    assert result.lit_at_end


@pytest.mark.parametrize(
    "driver, scan, by_plane",
    [("binary", 4, False), ("binary", 4, True), ("shift", 4, False), ("none", 1, False)],
)
def test_any_cut_of_a_right_trace_is_clean(driver, scan, by_plane):
    wave, levels = Cyt(driver), P[:, :scan]
    for _ in range(4):
        wave.cycle(levels, by_plane=by_plane)
    trace = wave.trace()
    for cut in np.linspace(1, trace.end - 1, 101):
        for part, first in ((trace.between(0, cut), True), (trace.between(cut), False)):
            result = cyt5024.run(
                part, columns=32, scan=scan, row_driver=driver, from_power_up=first
            )
            assert_shows(result, *[levels] * len(result.frames))
            assert result.frames or part.end - part.times[0] < 0.7 * trace.end


@pytest.mark.parametrize("seed", range(6))
def test_noise_is_reported_not_raised(seed):
    levels = np.random.default_rng(seed).integers(0, 1 << 13, 3000, np.uint32)
    trace = Trace(np.arange(3000.0) * 7, levels, Cyt().signals, 21_000)
    result = cyt5024.run(trace, columns=16, scan=1 + seed, from_power_up=bool(seed % 2))
    assert "clk_width" in result.report() and result.light()["R1"].shape == (1 + seed, 16)


def test_absent_signals():
    trace = Trace(np.zeros(1), np.zeros(1, np.uint32), {}, 10)
    assert rules(cyt5024.run(trace, columns=16, scan=2)) == {"missing_signal"}
