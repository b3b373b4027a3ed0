"""Waveforms that our firmware did not make, with the habits of other cards and drivers."""

import numpy as np
import pytest

from analyser import capture, decode, sample, save_sr
from lampcard_tools import options
from waves import Cyt, Dp, Sm, cycle, picture

RAW = ("--set", "gamma=1")
# A module maker's values, where they do not set the timing, with 4 lines and 2 groups.
FACTORY = {0x05: (4, 0), 0x08: 0x7F, 0x09: (0x68, 0x6B), 0x0B: (0x28, 0x2B), 0x15: (0, 4)}


def levels_of(found, top):
    """The red and green of the first lane set, as [lane, line, column]."""
    return np.rint(found.picture[:4, :, :2] * top / 255).transpose(2, 0, 1)


def card(frames=3, registers=None, driver="binary", period=100.0, **scan):
    """A burst of registers at power-up, then frames. Also returns when the first begins."""
    wave = Dp(driver=driver, period=period).configure(registers).upload(picture(0))
    start = wave.now
    for n in range(frames):
        wave.frame(picture(n + 1), **scan)
    wave.command(3)
    return wave, start


@pytest.mark.parametrize("driver", ["binary", "one_hot", "shift", "shift_blank", "sm5266"])
def test_registers_written_once_at_power_up(tmp_path, driver):
    wave, _ = card(registers=FACTORY, driver=driver)
    found = capture(tmp_path, wave.trace(), 33e6, *RAW, jitter=0.2)
    assert not found.flagged, found.report
    assert found.figure("row driver") == driver
    assert found.figure("chain").startswith("2 chip")
    assert float(found.figure("DCLK").split()[0]) == pytest.approx(10, rel=0.001)
    assert "0x0B 28 2B -- 1 deghost_level=8/11/? current_boost=1" in found.section("Registers")
    assert "VSYNC, 64 x DATA_LATCH" in found.section("Commands")
    assert (levels_of(found, 31) == picture(3)).all()

    plan = options.design(found.profile)[1]
    assert plan.registers[0x15][:2] == (0, 4)
    assert (plan.lines, plan.scan.groups, plan.scan.line_clocks) == (4, 2, 300)
    assert plan.timing.dclk_hz == 9_615_385  # 125 MHz / 13 is nearer 10 MHz than 125 MHz / 12
    assert "DCLK, in Hz, will be 9,615,385" in found.section("Notes")


def test_no_register_in_the_capture(tmp_path):
    wave, start = card()
    found = capture(tmp_path, wave.trace(), 40e6, *RAW, start=start + 70_000)
    assert found.figure("groups") == "2 (from the spacing of W12)"
    assert found.figure("grey ceiling") == "not determined"
    assert "full scale: 31" in found.section("Assumed")
    assert found.profile["registers"] == {"groups": 2}
    assert not found.section("Registers")


def test_one_vsync_joins_the_picture_and_leaves_the_rest_clear(tmp_path):
    wave = Dp().configure().upload(picture(1))
    start = wave.now + 16 * 32 * 100  # a line into the upload
    wave.frame(picture(1))
    end = wave.now + (8 * 32 + 10) * 100  # 8 latches into the next
    wave.frame(picture(1))
    found = capture(tmp_path, wave.trace(), 50e6, *RAW, "--set", "scan=4", start=start, end=end)
    assert found.figure("picture").startswith("joined")
    clear = found.picture[:4, :, 3] == 0
    assert clear[0, 8:16].all() and not clear[0, :8].any() and not clear[2:].any()
    assert (levels_of(found, 31) == picture(1))[:, ~clear].all()


@pytest.mark.parametrize(
    ("widths", "w12"), [([4] * 8, "0 in 24 ROW pulses"), (cycle(4) * 2, "every 4 ROW pulses")]
)
def test_w12_never_or_on_every_scan_does_not_tell_the_groups(tmp_path, widths, w12):
    wave, start = card(widths=widths)
    found = capture(tmp_path, wave.trace(), 40e6, start=start - 1000)
    assert (found.figure("groups"), found.figure("W12")) == ("not determined", w12)
    assert found.figure("scan").startswith("4 ")
    whole = capture(tmp_path, wave.trace(), 40e6)
    assert whole.figure("groups").startswith("2 ") and whole.forgiven == {"w12"}


def test_inverted_row_and_a_row_change_on_its_rise(tmp_path):
    wave, _ = card(lead=0, clocks=280)
    found = capture(tmp_path, wave.trace(invert=("ROW",)), 45e6)
    assert found.figure("row change") == "0 clocks before ROW"
    assert (found.profile["row_polarity"], found.profile["line_clocks"]) == ("low", 280)


def test_free_running_rows_and_a_gclk_above_ours(tmp_path):
    wave = Dp(period=56.0).configure({0x0C: 0xCC, 0x06: 0x44}).upload(picture(0))
    wave.command(3)
    end = wave.scan(cycle() * 22, clocks=64, lead=560)
    for n in range(4):
        wave.upload(picture(n)).idle(700)
        wave.command(3)
    wave.idle_until(end)
    found = capture(tmp_path, wave.trace(), 62e6, "--chip", "DP3264S", jitter=0.15)
    assert not found.flagged, found.report
    plan = options.design(found.profile)[1]
    assert (plan.mode, plan.scan.line_clocks, plan.scan.multiplier) == ("high_grey_async", 64, 5)
    assert plan.timing.fps == pytest.approx(1e9 / 56 / (2048 + 706), rel=0.002)
    assert found.profile["chip"] == "dp3264s" and "chip:" not in found.section("Assumed")


def test_a_card_that_pauses_its_clock_is_not_mended(tmp_path):
    class Pausing(Dp):
        def shift(self, words, width):
            super().shift(words, width)
            self.now += self.period

    wave = Pausing().configure().upload(picture(1))
    wave.command(3)
    wave.upload(picture(1)).command(3)
    found = capture(tmp_path, wave.trace(), 31e6, *RAW, "--chip", "dp3364s")
    assert "put back" not in found.report
    assert "dclk_steady" in found.forgiven
    assert (levels_of(found, 31) == picture(1)).all()


def test_a_clock_too_fast_shows_even_at_three_samples(tmp_path):
    wave, _ = card(period=38.0)
    assert "dclk_rate" in capture(tmp_path, wave.trace(), 80e6).broken


def test_limits_are_judged_within_the_resolution(tmp_path):
    """Data 8 ns before the clock breaks the 16 ns of setup, but only a fine capture can tell."""
    trace, late = card(frames=1)[0].trace(), {"R1": 17}
    coarse = capture(tmp_path, trace, 47e6, skew=late)
    assert not coarse.flagged and "setup and hold" in coarse.section("Not determined")
    assert capture(tmp_path, trace, 500e6, skew=late).forgiven == {"setup"}
    assert capture(tmp_path, trace, 500e6, skew={"R1": 22}).broken == {"setup"}


def test_registers_that_would_overload_the_outputs_make_no_profile(tmp_path):
    trace = card(frames=1, registers={0x08: 0xFF, 0x0B: 0x28, 0x0F: 0x7F})[0].trace()
    found = capture(tmp_path, trace, 40e6)
    assert found.profile is None and found.picture is not None
    assert "No profile: gain" in found.report
    assert capture(tmp_path, trace, 40e6, "--set", "rext_ohms=2000").profile["rext_ohms"] == 2000


def test_settings_place_the_picture(tmp_path):
    trace = card()[0].trace()
    found = capture(tmp_path, trace, 40e6, *RAW, "--set", "mirror=true", "--set", "lane_sets=1")
    assert (levels_of(found, 31) == picture(3)[:, :, ::-1]).all()
    assert found.picture.shape[0] == 4
    assert "a chain of 64 outputs" in capture(tmp_path, trace, 40e6, "--set", "width=64").report


def plain(driver="binary", cycles=4, by_plane=False, widths=(200, 400, 800), **times):
    wave = Cyt(driver, **{"le": 50, "to_le": 30, "blank": 150} | times)
    for _ in range(cycles):
        wave.cycle(picture(1, top=7), widths, by_plane=by_plane)
    return wave.trace()


@pytest.mark.parametrize("by_plane", [False, True])
@pytest.mark.parametrize("driver", ["binary", "shift_blank", "sm5266"])
def test_shift_register_boards(tmp_path, driver, by_plane):
    found = capture(tmp_path, plain(driver, by_plane=by_plane), 100e6, *RAW, start=9000)
    assert not found.flagged, found.report
    assert (levels_of(found, 7) == picture(1, top=7)).all()
    wanted = {"chip": "cyt5024", "width": 32, "scan": 4, "bits": 3, "row_driver": driver}
    assert wanted.items() <= found.profile.items()


def test_latches_between_samples_are_put_back(tmp_path):
    trace = plain(le=20, high=50, low=50, hold=45, setup=45, to_le=70, to_oe=40)
    found = capture(tmp_path, trace, 41e6, *RAW)
    assert "LE pulses fell between samples" in found.report
    assert (levels_of(found, 7) == picture(1, top=7)).all()


def test_short_and_uneven_oe_pulses_are_reported(tmp_path):
    found = capture(tmp_path, plain(widths=(100, 400, 800)), 100e6)
    assert (found.broken, found.forgiven) == ({"weights"}, {"oe_width"})
    named = capture(tmp_path, plain(widths=(100, 200, 400)), 100e6, "--chip", "cyt5024")
    assert named.broken == {"oe_width"}


def test_a_scan_that_only_missing_row_lines_show(tmp_path):
    found = capture(tmp_path, plain(), 100e6, drop=tuple("ABCDEFGH"))
    assert found.figure("scan") == found.figure("picture") == "not determined"
    assert found.profile is None and "--set scan=N" in found.report
    assert capture(tmp_path, plain(), 100e6, drop=tuple("BCDEFGH")).figure("scan") == "2 or more"


LEVELS = np.random.default_rng(3).integers(1, 65536, (3, 5))


def test_a_trailer_with_its_gains_and_standby(tmp_path):
    gains = "".join(f"{gain:05b}" for gain in (1, 2, 3, 30, 31))
    wave = Sm(lead=30_000).frame(LEVELS, gains + "0011111").frame(0 * LEVELS, gains + "0111111")
    found = capture(tmp_path, wave.trace(), 24e6)
    assert "gains 1, 2, 3, 30, 31, mode 00" in " ".join(found.report.split())
    assert found.profile["count"] == 3
    assert bytes(found.profile["trailer"]) == int(gains + "0011111", 2).to_bytes(4, "big")
    assert bytes(found.profile["standby_trailer"]) == int(gains + "0111111", 2).to_bytes(4, "big")


def test_a_string_on_an_unnamed_channel_with_bad_timing(tmp_path):
    samples = sample(Sm().frame(LEVELS, zero=(480, 770), one=(900, 350)).trace(), 24e6)
    channels = {"Channel 0": 0 * samples["D0"], "Channel 1": samples["D0"]}
    found = decode(save_sr(tmp_path / "strip.sr", channels, 24e6))
    assert found.figure("channels") == "D0=Channel 1"
    assert found.broken == {"t0h"}
    assert " ".join(map(str, LEVELS[2])) in found.section("The first chips in the last frame")


def test_a_string_cut_at_both_ends_or_sampled_too_slowly(tmp_path):
    trace = Sm().frame(LEVELS).trace()
    found = capture(tmp_path, trace, 24e6, start=250_000, end=400_000)
    assert found.figure("chips on D0") == "not determined" and found.profile is None
    slow = decode(save_sr(tmp_path / "slow.sr", sample(trace, 2e6), 2e6), "--chip", "sm16705pd")
    assert slow.status == 1 and "4 MHz or more" in slow.error
