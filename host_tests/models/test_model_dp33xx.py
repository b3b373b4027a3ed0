from dataclasses import replace

import numpy as np
import pytest

from lampcard_tools.errors import UserError
from lampcard_tools.models import dp33xx
from lampcard_tools.trace import Trace
from waves import Dp, cycle, picture, rules

P, Q = picture(1), picture(2)
LOW_GREY, HIGH_GREY = {0x0C: 0x48}, {0x0C: 0x88}


def run(wave, *args, **options):
    options = {"chips": 2, "row_driver": wave.driver, "ddr_counts": wave.ddr_counts} | options
    return dp33xx.run(wave.trace(), *args, **options)


def ready(changes=None, first=P, **options):
    return Dp(**options).configure(changes).upload(first)


def show(wave, **frame):
    """Show what was uploaded, for one whole frame."""
    wave.frame(Q, **frame).command(3)
    return wave


def lit(result):
    return [frame for frame in result.frames if len(frame.row_widths)]


def stack(lanes):
    return np.array([lanes["R1"], lanes["G1"]])


def assert_shows(result, *pictures, repeats=1):
    assert result.violations == []
    for frame, expected in zip(lit(result), pictures, strict=True):
        np.testing.assert_array_equal(stack(frame.levels), expected)
        np.testing.assert_array_equal(stack(frame.light), repeats * expected)


@pytest.mark.parametrize("driver", ["binary", "one_hot", "shift", "shift_blank", "sm5266"])
def test_right_frames_decode_exactly(driver):
    assert_shows(run(show(ready(driver=driver).frame(Q)), chips=None), P, Q)


def test_commands_registers_and_figures():
    result = run(show(ready(), write=(0x08, (0x7F, 0xBF))))
    frame = lit(result)[0]
    assert frame.commands == ["VSYNC", "PRE_ACT", "WR_CFG"] + ["DATA_LATCH"] * 64
    assert (frame.uploaded, frame.ceiling, frame.row_widths.tolist()) == (64, 31, cycle())
    assert frame.complete and not result.frames[-1].complete
    assert result.frames[0].levels is None
    assert result.writes[-1][1:] == (0x08, {"R1": 0x7F, "G1": 0xBF})
    assert result.registers["G1"] == frame.registers["G1"] == Dp.REGISTERS | {0x08: 0xBF}
    clocks = 5 + 16 + 33 + 12 + 8 * 300
    assert (result.fps, result.refresh_hz) == pytest.approx((1e7 / clocks, 2e7 / clocks))
    assert (result.dclk_hz, result.clocks_per_line, result.dark_gap_ns) == (1e7, 300, 28_000)
    assert (result.setup_ns, result.hold_ns) == (25, 75)
    assert "10 MHz" in result.report()


def test_inverted_pins():
    trace = show(ready()).trace(["ROW", *"ABCDE"])
    assert_shows(dp33xx.run(trace, chips=2, row_active_low=True, select_active_low=True), P)


@pytest.mark.parametrize("counts", ["edges", "clocks"])
def test_double_edge_between_slow_edge_commands(counts):
    wave = Dp(period=1000, ddr_counts=counts)
    wave.sdr()
    wave.ddr()
    wave.period, wave.now = 100, wave.now + 5000
    wave.configure().upload(P).frame(Q).frame(P).frame(None)
    wave.period, wave.now = 1000, wave.now + 5000
    wave.sdr()
    result = run(wave)
    assert_shows(result, P, Q, P)
    names = [name for _, name in result.commands]
    assert (names[:2], names[-1], result.double_edge) == (["SDR", "DDR"], "SDR", False)
    capture = wave.trace().between(lit(result)[0].start_ns + 50_000)
    result = dp33xx.run(capture, scan=4, ddr_counts=counts, from_power_up=False)
    assert result.frames[0].levels is None
    assert_shows(replace(result, frames=result.frames[1:]), P)


def test_sdr_as_whole_clocks():
    wave = Dp()
    wave.command(15)
    result = run(show(wave.configure().upload(P)))
    assert result.commands[0].name == "SDR"
    assert_shows(result, P)


def test_low_grey_repeats():
    wave = show(ready(LOW_GREY), widths=cycle() * 3)
    assert_shows(run(wave), P, repeats=3)
    assert rules(run(wave, mode="frame_sync")) == {"row_count"}


def test_low_grey_with_known_repeats():
    result = run(ready(LOW_GREY).frame(None, cycle() * 4).configure(), repeats=2)
    assert_shows(result, P, repeats=2)
    assert result.dark_cycles == 2
    assert rules(run(show(ready(LOW_GREY)), repeats=2)) == {"row_count"}
    assert rules(run(show(ready(LOW_GREY), widths=cycle() + cycle(4)))) == {"row_count"}


def test_left_out_vsync_is_dark():
    wave = ready()
    wave.command(3)
    end = wave.scan(cycle() * 3)
    wave.idle(16 * 300)
    wave.upload(Q).idle_until(end)
    result = run(show(wave))
    assert_shows(result, P, Q)
    assert result.dark_cycles == 2


def test_a_write_changes_its_own_frame():
    small = picture(3, top=15, lines=2)
    wave = ready().frame(small)
    wave.frame(small, cycle(4), write=(0x02, 1), order=(0, 1))
    wave.frame(small, cycle(2), write=(0x03, 0), order=(0, 1), clocks=600).command(3)
    assert_shows(run(wave), P, small, small)


def free_run(wave, widths, clocks=300):
    wave.command(3)
    end = wave.scan(widths, clocks)
    wave.upload(Q).command(3)
    wave.idle_until(end)
    return wave


def test_high_grey_runs_through_vsync_and_stops_for_a_burst():
    wave = free_run(ready(HIGH_GREY), cycle() * 2)
    wave.configure(HIGH_GREY | {0x03: 2}).upload(P)
    free_run(wave, cycle(12), 250).idle(1000)
    result = run(wave)
    assert (result.violations, result.mode) == ([], "high_grey_sync")
    np.testing.assert_array_equal(stack(lit(result)[1].levels), Q)


@pytest.mark.parametrize(
    "widths, rule",
    [(cycle(4) + cycle(), "w12"), (cycle(16), "w12"), (cycle() + cycle(4), "row_period")],
)
def test_high_grey_cycles(widths, rule):
    wave = free_run(ready(HIGH_GREY), widths)
    wave.idle(1000)
    assert rules(run(wave)) == {rule}


def test_high_grey_may_not_pause_for_each_vsync():
    assert rules(run(show(ready(HIGH_GREY).frame(Q)))) == {"row_period"}


@pytest.mark.parametrize(
    "frame, rule",
    [
        ({"widths": [12, 4, 5, 4, 4, 4, 4, 4]}, "row_width"),
        ({"widths": [4] * 8}, "w12"),
        ({"widths": cycle(4) * 2}, "w12"),
        ({"widths": cycle(7)}, "row_count"),
        ({"widths": cycle() * 2}, "row_count"),
        ({"clocks": 19, "lead": 0}, "line_period"),
        ({"clocks": 29}, "row_change"),
        ({"order": (0, 2, 1, 3)}, "wrong_row"),
        ({"write": (0x08, 1, False)}, "pre_act"),
        ({"write": (0x04, (3, 4))}, "lanes_disagree"),
    ],
)
def test_broken_frame(frame, rule):
    assert rules(run(show(ready(), **frame))) == {rule}


@pytest.mark.parametrize("frame", [{"clocks": 20, "lead": 0}, {"clocks": 30}])
def test_limits_themselves_pass(frame):
    assert_shows(run(show(ready(), **frame)), P)


def test_faults_show_in_the_light():
    swapped = lit(run(show(ready(), order=(0, 2, 1, 3))))[0]
    np.testing.assert_array_equal(stack(swapped.light), P[:, [0, 2, 1, 3]])
    half = lit(run(show(ready(first=P & 30), widths=cycle(4))))[0]
    np.testing.assert_array_equal(stack(half.light), P // 2)


def test_data_over_the_ceiling_wraps():
    result = run(show(ready(first=P + 32)))
    assert rules(result) == {"ceiling"}
    np.testing.assert_array_equal(stack(lit(result)[0].light), P)


@pytest.mark.parametrize(
    "chip, cap, ceiling", [("dp3364s", None, 255), ("dp3252", None, 1023), ("dp3264s", 256, 511)]
)
def test_line_cap(chip, cap, ceiling):
    result = run(show(ready({0x04: 0x7F, 0x06: 3})), chip, line_cap=cap)
    assert (lit(result)[0].ceiling, result.violations) == (ceiling, [])


def test_dp3252_has_sixteen_lines():
    wave = ready({0x02: 16, 0x03: 0}, picture(1, 15, 17, 16), chips=1)
    wave.frame(None, cycle(17), order=range(17), clocks=40)
    assert not rules(run(wave, chips=1))
    assert rules(run(wave, "dp3252", chips=1)) == {"scan_limit"}


def test_uploads():
    assert rules(run(show(ready().frame(None)))) == {"upload"}
    assert rules(run(show(ready().upload(P)))) == {"upload"}
    assert rules(run(show(Dp().configure().upload(P, skip=1)))) == {"upload"}
    assert rules(run(Dp().configure().upload(P, skip=16).configure())) == {"upload"}


def test_bus_faults():
    assert rules(run(show(ready({0x05: None})))) == {"unconfigured"}
    wave = ready()
    wave.command(4)
    assert rules(run(wave)) == {"le_width"}
    wave = ready()
    wave.shift([[1], [1]], 1)
    wave.idle(1)
    assert rules(run(wave)) == {"latch_spacing"}
    wave = ready()
    wave.command(14)
    wave.shift([[0x0801, 0x0802]] * 2, 5)
    wave.idle(1)
    assert rules(run(wave)) == {"chips_disagree"}


def test_vsync_cuts_the_last_line():
    wave = ready()
    wave.command(3)
    end = wave.scan(cycle())
    wave.upload(Q).idle_until(end - 290 * 100)
    wave.command(3)
    wave.idle(30)
    assert rules(run(wave)) == {"line_cut"}


def test_unflushed_rows():
    wave = Dp()
    wave.driver = "shift"
    assert rules(run(show(wave.configure().upload(P)))) == {"row_unflushed"}


def test_clock_faults():
    wave = ready()
    wave.now += 10
    assert rules(run(show(wave))) == {"dclk_steady"}
    assert not rules(run(wave, resolution_ns=10))
    wave = Dp(period=39)
    wave.idle(2000)
    assert rules(run(wave)) == rules(run(wave, resolution_ns=10)) == {"dclk_rate"}


@pytest.mark.parametrize("double", [False, True])
@pytest.mark.parametrize(
    "offset, rule", [(10, "setup"), (40, "hold"), (25, "hold"), (60, "setup"), (90, "hold")]
)
def test_setup_and_hold(offset, rule, double):
    wave = Dp()
    if double:
        wave.ddr()
    wave.at(wave.now + offset, R1=1)  # CLK rises at 25 and falls at 75.
    wave.idle(3)
    assert rules(run(wave)) == ({rule} if double or offset < 50 else set())


@pytest.mark.parametrize("driver", ["binary", "shift"])
@pytest.mark.parametrize("mode", [None, HIGH_GREY])
def test_any_cut_of_a_right_trace_is_clean(driver, mode):
    wave = ready(mode, driver=driver)
    trace = (free_run(wave, cycle() * 3) if mode else show(wave.frame(Q).frame(P))).trace()
    for cut in np.linspace(1, trace.end - 1, 41):
        assert dp33xx.run(trace.between(0, cut), chips=2, row_driver=driver).violations == []
        for known in (None, Dp.REGISTERS | (mode or {})):
            options = {"row_driver": driver, "registers": known, "from_power_up": False}
            assert dp33xx.run(trace.between(cut), **options).violations == []


def test_absent_signals():
    trace = show(ready()).trace()
    few = {name: trace.signals[name] for name in ("G1", "CLK", "LE", "ROW")}
    result = dp33xx.run(replace(trace, signals=few), chips=2)
    assert result.violations == []
    np.testing.assert_array_equal(lit(result)[0].light["G1"], P[1])
    assert rules(dp33xx.run(replace(trace, signals={}), chips=2)) == {"missing_signal"}


@pytest.mark.parametrize("seed", range(10))
def test_noise_is_reported_not_raised(seed):
    rng = np.random.default_rng(seed)
    trace = show(ready()).trace()
    flips = (rng.random(len(trace.times)) < 0.003 * 2**seed) << rng.integers(0, 8, len(trace.times))
    noisy = Trace(trace.times, trace.levels ^ flips.astype(np.uint32), trace.signals, trace.end)
    result = dp33xx.run(noisy, from_power_up=bool(seed % 2))
    assert all(frame.light is None or len(frame.light) == 2 for frame in result.frames)
    assert result.violations[0].rule in result.report()


def test_bad_setting():
    with pytest.raises(UserError, match="dp3252"):
        run(Dp(), "dp9999")
