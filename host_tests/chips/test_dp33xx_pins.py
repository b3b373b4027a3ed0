"""The DP33xx waveform, judged by the chip model."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lampcard_tools.sim.board import Board
from rig import LINEAR, SMALL, Rig, noise, scaled

CEILING = 128 * 4 - 1  # 10.8.5, with SMALL's four groups
MODES = ("frame_sync", "high_grey_sync", "high_grey_async", "low_grey")
HUB75 = ("R1", "G1", "B1", "R2", "G2", "B2")


def lit(rig, picture, **more):
    rig.show(picture)
    return rig.seen(**more)


def test_the_main_panel_at_full_size():
    rig, picture = Rig("dp3364s-128x64", **LINEAR), noise(64, 128)
    rig.show(picture)
    rig.frames(3.1)
    result = rig.watch()
    frame = [frame for frame in result.frames if frame.complete][-1]
    expected = scaled(picture, 8191)
    for n, lane in enumerate(HUB75):
        assert (frame.light[lane] == expected[32 * (n // 3) :][:32, :, n % 3]).all()
    assert frame.commands == ["VSYNC", "PRE_ACT", "WR_CFG"] + ["DATA_LATCH"] * 512
    assert frame.row_widths.tolist() == [12] + [4] * (64 * 32 - 1)
    assert result.dclk_period_min_ns == result.dclk_period_max_ns == 64
    assert min(result.setup_ns, result.hold_ns) >= 16
    assert result.fps >= 59 and result.refresh_hz >= 3800
    assert result.dark_cycles == 0 and result.dark_gap_ns < 3 * 128 * 64
    assert rig.lamp.signals == dict(
        zip([*HUB75, *"ABCDE", "CLK", "LE", "ROW"], range(14), strict=True)
    )


def test_registers_come_first_and_then_rotate():
    extra = {0x0E: 1, 0x0F: 0x20, 0x15: (0, 4, 5), 0x10: 0, "groups": 2}
    rig = Rig(SMALL, registers=extra, color_order="bgr")
    rig.frames(40)
    result = rig.watch()
    first_light = next(frame.row_times[0] for frame in result.frames if len(frame.row_times))
    table = sorted({*range(2, 0x12), 0x15})
    assert sorted({a for time, a, _ in result.writes if time < first_light}) == table
    later = [a for time, a, _ in result.writes if time > first_light]
    assert sorted(later[:17]) == table and later[17:34] == later[:17]
    assert [result.registers[lane][0x15] for lane in HUB75] == [5, 4, 0] * 2
    assert [result.registers["R1"][a] for a in (2, 4, 6, 8, 0x0C)] == [3, 0x3F, 0x42, 0xBF, 8]


@pytest.mark.parametrize("dclk_hz", [6_000_000, 25_000_000])
@pytest.mark.parametrize(("form", "count"), [("edges", 1), ("clocks", 1), ("none", 0)])
def test_the_single_edge_command_goes_once(form, count, dclk_hz):
    rig = Rig(SMALL, edge_command=form, dclk_hz=dclk_hz)
    rig.frames(5)
    names = [command.name for command in rig.watch().commands]
    assert names.count("SDR") == count and names.index("VSYNC") == count


def test_the_edge_command_has_no_less_margin_than_data():
    rig = Rig(SMALL)
    rig.frames(2)
    result = rig.watch()
    assert result.commands[0].name == "SDR" and min(result.setup_ns, result.hold_ns) >= 32


def test_a_tight_line_ends_well_before_the_row_changes():
    rig = Rig(SMALL, registers={"groups": 8, "line_length": 128, "multiplier": 4}, line_clocks=16)
    rig.frames(3)
    assert rig.watch().clocks_per_line == 35 + 28  # 10.7: (12 + 128) / 4, and the usual lead
    pulses, changes = rig.trace().edges("ROW", rising=True), rig.trace().edges("A")
    changes = changes[changes > pulses[0]]
    assert (changes - pulses[np.searchsorted(pulses, changes) - 1]).min() >= (35 + 4) * 64


@pytest.mark.parametrize(
    ("name", "clocks"),
    [("128x64-dp32020", 15), ("128x64-scan64", 15), ("160x80", 15), ("64x32", 3)],
)
def test_a_profile_opens_with_the_command_that_its_source_sends(name, clocks):
    rig = Rig("dp3364s-" + name)
    rig.board.wait_ns(2e4)
    rise, fall = rig.trace().edges("LE")[:2]
    assert len(rig.trace().between(rise, fall).edges("CLK", rising=True)) == clocks


@pytest.mark.parametrize("double_edge", [False, True])
@pytest.mark.parametrize("chip", ["dp3364s", "dp3252"])
@pytest.mark.parametrize(("mode", "code"), list(zip(MODES, (0, 2, 3, 1), strict=True)))
def test_every_mode(mode, code, chip, double_edge):
    rate = {"fps": 900} if mode == "high_grey_async" else {}
    rig = Rig(SMALL, chip=chip, mode=mode, double_edge=double_edge, **rate, **LINEAR)
    picture = noise(8, 16)
    rig.show(picture)
    rig.frames(4)
    result = rig.watch()
    assert (rig.lamp.seen(result) == scaled(picture, CEILING)).all()
    assert (result.mode, result.double_edge) == (mode, double_edge)
    assert result.registers["G2"][0x0C] >> 6 == code
    assert result.fps == pytest.approx(rig.display.timing.fps)
    assert result.refresh_hz == pytest.approx(rig.display.timing.refresh_hz)
    if mode.startswith("high_grey"):
        pulses = rig.trace().edges("ROW", rising=True)
        assert np.ptp(np.diff(pulses)) < 1e-3


def test_low_grey_shows_each_frame_several_times():
    rig = Rig(SMALL, mode="low_grey", repeats=3)
    rig.frames(3)
    assert rig.watch(repeats=3).frames[-2].row_widths.tolist() == ([12] + [4] * 15) * 3


def test_a_mode_code_can_be_overridden():
    rig = Rig(SMALL, mode="frame_sync", mode_code=1)
    rig.frames(3)
    assert rig.watch().registers["R1"][0x0C] >> 6 == 1


@pytest.mark.parametrize("counts", ["edges", "clocks"])
def test_double_edge_switches_both_ways(counts):
    rig, picture = Rig(SMALL, double_edge=True, ddr_counts=counts, **LINEAR), noise(8, 16)
    assert (lit(rig, picture) == scaled(picture, CEILING)).all()
    rig.display.deinit()
    names = [c.name for c in rig.watch().commands if c.name in ("SDR", "DDR")]
    assert names == ["SDR", "DDR", "SDR"]


@pytest.mark.parametrize(
    ("kind", "scan"),
    [
        ("binary", 1),
        ("binary", 13),
        ("one_hot", 4),
        ("shift", 1),
        ("shift", 40),
        ("shift_blank", 64),
        ("sm5266", 5),
        ("sm5266", 32),
    ],
)
def test_row_drivers(kind, scan):
    rig = Rig(SMALL, scan=scan, height=2 * scan, row_driver=kind, registers={3: 0}, **LINEAR)
    picture = noise(2 * scan, 16)
    assert (lit(rig, picture) == scaled(picture, CEILING)).all()
    rig.display.deinit()
    rows = rig.watch().rows
    assert all(int(mask).bit_count() <= 1 for mask in rows.on)
    assert kind == "binary" or rows.on_at_end == rows.unknown_at_end == []


@pytest.mark.parametrize(
    ("wiring", "gpios"),
    [
        ({"board": "waveshare"}, (2, 3, 4, 5, 8, 9, 10, 16, 18, 20, 11, 12, 13)),
        ({"board": "seengreat"}, (2, 3, 4, 5, 8, 9, 10, 16, 18, 20, 11, 12, 13)),
        ({"board": "feather"}, (8, 7, 9, 11, 10, 12, 25, 24, 29, 28, 13, 1, 0)),
        (
            {"pins": {"r1": 5, "b2": 0, "a": 28, "clk": 20, "lat": 6, "oe": 14}},
            (5, 1, 2, 3, 4, 0, 28, 7, 8, 9, 20, 6, 14),
        ),
    ],
)
def test_boards(wiring, gpios):
    rig, picture = Rig(SMALL, scan=16, height=32, **wiring, **LINEAR), noise(32, 16)
    rig.lamp.signals = dict(zip([*HUB75, *"ABCD", "CLK", "LE", "ROW"], gpios, strict=True))
    rig.show(picture)
    rig.frames(3.2)
    light = rig.watch().frames[-2].light
    for n, lane in enumerate(HUB75):
        assert (light[lane] == scaled(picture, CEILING)[16 * (n // 3) :][:16, :, n % 3]).all()
    assert rig.board.chip.driven == sum(1 << gpio for gpio in gpios)


def test_polarities_and_colour_order():
    rig = Rig(SMALL, row_polarity="low", select_polarity="low", color_order="gbr", **LINEAR)
    picture = noise(8, 16)
    rig.show(picture)
    rig.frames(3.2)
    light = rig.watch(row_active_low=True, select_active_low=True).frames[-2].light
    for lane, channel in (("R1", 1), ("G1", 2), ("B1", 0)):
        assert (light[lane] == scaled(picture, CEILING)[:4, :, channel]).all()


@pytest.mark.parametrize("clock_mhz", [48, 100, 133, 150, 200, 250])
def test_any_system_clock(clock_mhz):
    rig = Rig(SMALL, Board(clock_mhz * 1_000_000), dclk_hz=25_000_000, **LINEAR)
    assert (lit(rig, noise(8, 16)) == scaled(noise(8, 16), CEILING)).all()
    result = rig.watch()
    assert result.dclk_period_max_ns - result.dclk_period_min_ns < 1e-3
    assert result.dclk_hz <= 25.0001e6 and min(result.setup_ns, result.hold_ns) > 15.999


@pytest.mark.parametrize("mode", MODES[:3])
def test_slow_dma_does_not_starve_the_machines(mode):
    """A real transfer takes a few cycles, where the emulator's takes none."""
    rate = {"fps": 900} if mode == "high_grey_async" else {}
    rig = Rig(SMALL, Board(dma_latency=4), dclk_hz=25_000_000, mode=mode, **rate, **LINEAR)
    assert (lit(rig, noise(8, 16)) == scaled(noise(8, 16), CEILING)).all()


def test_gamma_brightness_and_balance_share_one_table():
    rig, picture = Rig(SMALL, gamma=2.8), noise(8, 16)
    rig.show(picture)
    rig.display.brightness = 0.5
    rig.display.white_balance = (1, 0.8, 0.6)
    expected = CEILING * 0.5 * np.array([1, 0.8, 0.6]) * (picture / 255) ** 2.8
    assert np.abs(rig.seen() - expected).max() <= 0.5 + 1e-9


def test_sixteen_bits_reach_every_level():
    rig = Rig(SMALL, width=32, depth=16, **LINEAR)
    wanted = (np.arange(8 * 32 * 3) % (CEILING + 1)).reshape(8, 32, 3)
    assert (lit(rig, np.rint(wanted * 65535 / CEILING).astype("<u2")) == wanted).all()


def test_rgb565():
    rig = Rig(SMALL, pixel_format="rgb565", **LINEAR)
    rig.display.framebuf.hline(0, 1, 3, 0xF800 | 21 << 5 | 1)
    rig.display.show()
    seen = rig.seen()
    assert seen[1, :3].tolist() == [[CEILING, round(CEILING / 3), round(CEILING / 31)]] * 3
    assert np.count_nonzero(seen) == 9


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(
    chip=st.sampled_from(["dp3364s", "dp3252", "dp3264s", "dp3265s"]),
    width=st.integers(1, 50),
    scan=st.integers(1, 16),
    sets=st.integers(1, 2),
    groups=st.integers(1, 5),
    length=st.sampled_from([4, 60, 128]),
    seed=st.integers(0, 99),
)
def test_any_picture_and_geometry_comes_back(chip, width, scan, sets, groups, length, seed):
    shape = {"width": width, "height": sets * scan, "scan": scan, "lane_sets": sets}
    rig = Rig(None, chip=chip, registers={3: groups - 1, 4: length // 4 - 1}, **shape, **LINEAR)
    picture = noise(sets * scan, width, seed=seed)
    rig.show(picture)
    rig.frames(4)
    frame = rig.watch().frames[-2]
    for n, lane in enumerate(HUB75[: 3 * sets]):
        expected = scaled(picture, groups * length - 1)[scan * (n // 3) :][:scan, :, n % 3]
        assert (frame.levels[lane][:, :width] == expected).all()
        assert not frame.levels[lane][:, width:].any()
