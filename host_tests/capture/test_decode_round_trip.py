"""Firmware -> a poor capture -> decode -> profile -> firmware again must give the same waveform."""

import functools

import numpy as np
import pytest

from analyser import capture, decode
from lampcard_tools.sim import waveform
from rig import LINEAR, Rig, noise

# 4 lines x 2 groups make a frame short enough to see every register come round.
REGISTERS = {0x03: 1, 0x04: 0x1F, 0x05: (5, 4, 4), 0x08: (0x60, 0x70, 0x7F), 0x0E: (8, 0x0B, 1)}
DP = {"chip": "dp3364s", "width": 16, "height": 8, "scan": 4, "registers": REGISTERS} | LINEAR
DP_CASES = {
    "binary": {"line_clocks": 170},
    "shift": {"row_driver": "shift", "dclk_hz": 9_000_000, "row_polarity": "low"},
    "fastest": {"row_driver": "shift_blank", "dclk_hz": 25_000_000, "mode": "high_grey_sync"},
    "one_hot": {"row_driver": "one_hot", "select_polarity": "low", "mode": "low_grey"},
    "sm5266": {"row_driver": "sm5266", "mode": "high_grey_async", "fps": 9000},
    "double": {"double_edge": True, "dclk_hz": 8_000_000, "width": 32},
    "double_clocks": {"double_edge": True, "ddr_counts": "clocks", "dclk_hz": 8_000_000},
}
CYT = {"chip": "cyt5024", "width": 32, "height": 8, "scan": 4, "bits": 4} | LINEAR
CYT_CASES = {
    "binary": {"refresh_hz": 15_000},
    "shift": {"refresh_hz": 12_000, "row_driver": "shift", "brightness": 0.5},
    "inverted": {
        "refresh_hz": 15_000,
        "row_driver": "one_hot",
        "select_polarity": "low",
        "oe_polarity": "high",
        "le_polarity": "low",
    },
}


def shown(settings, frames):
    rig = Rig(settings)
    rig.picture = noise(settings["height"], settings["width"])
    rig.show(rig.picture)
    rig.frames(0.3)
    rig.start = rig.board.chip.now_ns
    rig.frames(frames)
    return rig


@functools.cache
def dp_card(case):
    return shown(DP | DP_CASES[case], 17)


def waveform_of(rig):
    """What the model, wired for the first panel, measures."""
    result = rig.watch()
    frame = [frame for frame in result.frames if frame.complete][-1]
    pulses = None if result.mode == "high_grey_async" else len(frame.row_times)
    measured = (result.clocks_per_line, result.double_edge, round(result.dclk_hz), pulses)
    return result.registers, result.mode, measured


@pytest.mark.parametrize(
    ("case", "times"),
    [
        ("binary", 3.0),
        ("shift", 3.3),
        ("fastest", 3.1),
        ("one_hot", 4.0),
        ("sm5266", 4.9),
        ("double", 3.7),
        ("double_clocks", 5.0),
    ],
)
def test_dp33xx_profile_reproduces_the_card(tmp_path, case, times):
    card = dp_card(case)
    rate = times * card.display.timing.dclk_hz
    jitter = 0.1 if "double" in case else 0.2
    found = capture(
        tmp_path, card.trace(), rate, "--set", "gamma=1", start=card.start, jitter=jitter
    )
    assert not found.flagged, found.report
    assert (found.picture == card.picture).all()  # 256 levels, so none is lost
    assert ("CLK pulses fell between samples" in found.report) == (case == "fastest")
    assert found.profile["row_driver"] == DP_CASES[case].get("row_driver", "binary")

    copy = shown(found.profile, 2.2)
    copy.lamp = card.lamp
    assert waveform_of(copy) == waveform_of(card)
    assert copy.display.timing.fps == pytest.approx(card.display.timing.fps, rel=0.001)


def test_eight_channels_give_what_they_can(tmp_path):
    card = dp_card("binary")
    dropped = ("B1", "R2", "G2", "B2", "B")
    found = capture(
        tmp_path, card.trace(), 50e6, "--set", "gamma=1", start=card.start, drop=dropped, jitter=0.2
    )
    assert not found.flagged, found.report
    assert "0x08 60 70 --" in found.section("Registers")
    assert "gain=96/112/?" in found.section("Registers")
    assert "B1, R2, G2, B2: not captured" in found.section("Not determined")
    assert "registers of B" in found.section("Assumed")
    assert (found.picture[:4, :, :2] == card.picture[:4, :, :2]).all()
    assert not found.picture[4:].any()
    assert [found.profile[key] for key in ("scan", "height", "line_clocks")] == [4, 8, 170]


@pytest.mark.parametrize(
    ("dropped", "unknown"),
    [(("A", "B"), "row driver"), (("ROW",), "clocks per line"), (("LE",), "chain")],
)
def test_a_missing_channel_is_named_and_not_guessed(tmp_path, dropped, unknown):
    card = dp_card("binary")
    found = capture(tmp_path, card.trace(), 60e6, start=card.start, drop=dropped)
    assert found.figure(unknown) == "not determined"
    if dropped == ("LE",):  # A and B alone cannot rule out more lines.
        assert "the row lines show at least 4" in found.section("Not determined")
        assert found.figure("clocks per line") == "170"
    else:
        assert (found.figure("scan")[:2], found.figure("groups")[:2]) == ("4 ", "2 ")
    assert (found.profile is None) == (dropped == ("LE",))
    assert not found.flagged, found.report


def test_shift_rows_without_line_b_get_the_waveform_that_drives_both(tmp_path):
    card = dp_card("shift")
    found = capture(tmp_path, card.trace(), 40e6, start=card.start, drop=("B",))
    assert found.figure("row driver") == "shift or shift_blank"
    assert found.profile["row_driver"] == "shift_blank"


def test_a_short_capture_lists_the_registers_it_lacks(tmp_path):
    card = dp_card("binary")
    frame_ns = 1e9 / card.display.timing.fps
    syncs = [c.time_ns for c in card.watch().commands if c.name == "VSYNC"]
    writes = [write for write in card.watch().writes if write.address == 0x07]
    start = max(time for time in syncs if time < writes[1].time_ns) - 0.5 * frame_ns
    found = capture(tmp_path, card.trace(), 60e6, start=start, end=start + 2.9 * frame_ns)
    assert found.profile["registers"] == {0x07: 0, 0x08: REGISTERS[0x08], 0x09: 0x60, "groups": 2}
    assert "0x02, 0x03, 0x04, 0x05, 0x06, 0x0A" in found.section("Not determined")
    assert found.figure("scan") == "4 (from the latches in a frame)"
    assert found.figure("mode") == "not determined"
    assert not found.flagged, found.report


@pytest.mark.parametrize("skew", [-26, 26])
def test_data_in_the_same_sample_as_the_clock_goes_to_its_own_side(tmp_path, skew):
    """Half a period is 32 ns, so the data moves 6 ns after a rise, or 6 ns before the next."""
    card = dp_card("binary")
    late = dict.fromkeys(("R1", "G1", "B1", "R2", "G2", "B2", "LE"), skew)
    found = capture(tmp_path, card.trace(), 50e6, "--set", "gamma=1", start=card.start, skew=late)
    assert (found.picture == card.picture).all()


def test_the_simulators_own_vcd(tmp_path):
    card = shown(DP | {"lane_sets": 1, "height": 4, "color_order": "rg"}, 2.2)
    waveform.write(card.trace(), tmp_path / "sim.vcd")
    found = decode(tmp_path / "sim.vcd", "--set", "gamma=1")
    assert not found.flagged, found.report
    assert (found.picture[..., :2] == card.picture[..., :2]).all()
    assert (found.profile["lane_sets"], found.profile["color_order"]) == (1, "rg")
    assert found.profile["registers"][0x08][:2] == (0x60, 0x70)


@pytest.mark.parametrize(("case", "times"), [("binary", 3.1), ("shift", 3.7), ("inverted", 5.0)])
def test_cyt5024_profile_reproduces_the_card(tmp_path, case, times):
    card = shown(CYT | CYT_CASES[case], 5)
    rate = times * card.display.timing.dclk_hz
    found = capture(tmp_path, card.trace(), rate, "--set", "gamma=1", start=card.start, jitter=0.25)
    assert not found.flagged, found.report
    assert (np.rint(found.picture / 17) == np.rint(card.picture / 17)).all()

    copy = shown(found.profile, 3)
    copy.lamp = card.lamp
    ours, theirs = copy.watch(), card.watch()
    assert ours.clk_hz == theirs.clk_hz
    assert ours.weights == pytest.approx(theirs.weights, rel=0.03)
    assert ours.refresh_hz == pytest.approx(theirs.refresh_hz, rel=0.02)
    assert (copy.lamp.seen(ours) == card.lamp.seen(theirs)).all()


@pytest.mark.parametrize(
    "trailer", [{}, {"trailer": "sm16825", "trailer_gain": 14}, {"trailer": (0xA5, 0x0F)}]
)
def test_sm16705pd_profile_reproduces_the_card(tmp_path, trailer):
    levels = noise(1, 5, 5, top=65535)

    def sent(settings):
        rig = Rig(settings)
        for _ in range(2):
            rig.show(levels)
        rig.frames(2)
        return rig

    card = sent({"chip": "sm16705pd", "pin": [2, 3], "count": [3, 2], "depth": 16} | trailer)
    first = card.trace().edges("D0")[0]
    found = capture(tmp_path, card.trace(), 4e6, start=first + 50_000, jitter=0.1)
    assert not found.flagged, found.report
    assert {key: found.profile[key] for key in found.profile if "trailer" in key} == trailer
    for ours, theirs in zip(sent(found.profile).watch(), card.watch(), strict=True):
        assert (ours.shown == theirs.shown).all()
        assert ours.frames[-1].trailer == theirs.frames[-1].trailer
    light = np.rint(255 * (levels[0] / 65535) ** (1 / 2.2))
    assert (found.picture[0] == light[:, :3]).all()
    assert (found.picture[1:, :, 0] == light[:, 3:].T).all()
