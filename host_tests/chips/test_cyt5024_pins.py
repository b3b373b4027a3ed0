"""Shift-register boards, judged by the light that the model integrates."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lampcard_tools.errors import UserError
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from rig import LINEAR, Rig, noise, scaled

PLAIN = {"chip": "cyt5024", "width": 16, "height": 8, "scan": 4, "bits": 5, "refresh_hz": 5000}


def levels(rig, picture, **wiring):
    rig.show(picture)
    rig.frames(4)
    return rig.watch(**wiring).frames[-1].levels


def in_turn(picture):
    """One chain: the blue chip is furthest, so it is shifted first."""
    return np.hstack([picture[:, :, 2], picture[:, :, 1], picture[:, :, 0]])


def test_static_design():
    picture = noise(1, 16)
    rig = Rig("cyt5024-static", refresh_hz=8000, **LINEAR)
    assert (levels(rig, picture, columns=48, scan=1)["R1"] == in_turn(picture)).all()
    assert sorted(rig.lamp.signals) == ["CLK", "LE", "OE", "R1"]


def test_quarter_scan_design():
    picture, rig = noise(4, 16), Rig("cyt5024-scan4", **LINEAR)
    found = levels(rig, picture, row_driver="one_hot", select_active_low=True)
    assert (found["R1"] == in_turn(picture)).all()
    assert rig.board.chip.levels() >> 6 & 15 in (0b1111, 0b1110, 0b1101, 0b1011, 0b0111)


@pytest.mark.parametrize(("name", "lanes"), [("cyt5024-scan8", 1), ("cyt5024-scan8-rg", 2)])
def test_eighth_scan_design(name, lanes):
    picture = noise(8, 16)
    found = levels(Rig(name, **LINEAR), picture)
    assert list(found) == ["R1", "G1"][:lanes]
    assert (np.dstack(list(found.values())) == picture[:, :, :lanes]).all()


def test_guardrail_tubes_are_a_strip():
    rig = Rig("cyt5024-tube", count=32, refresh_hz=5000, **LINEAR)
    rig.display[0], rig.display[17] = (1, 2, 3), 0x040506
    rig.frames(4)
    from_input = rig.watch().frames[-1].levels["R1"][0, ::-1]
    lit = {int(n): from_input[n] for n in np.flatnonzero(from_input)}
    assert lit == {0: 1, 16: 2, 32: 3, 49: 4, 65: 5, 81: 6}


def test_hub75_64x64():
    picture, rig = noise(64, 64), Rig("hub75-64x64", **LINEAR)
    found = levels(rig, picture)
    for n, lane in enumerate(("R1", "G1", "B1", "R2", "G2", "B2")):
        assert (found[lane] == picture[32 * (n // 3) :][:32, :, n % 3]).all()
    assert rig.watch().refresh_hz >= 450
    assert rig.watch().refresh_hz == pytest.approx(rig.display.timing.refresh_hz, rel=0.005)


def test_hub12_inverts_oe_and_data():
    rig = Rig("hub12-32x16", **LINEAR)
    rig.display.pixel(9, 13, (200, 0, 0))
    rig.display.show()
    rig.frames(4)
    found = rig.watch(oe_active_low=False, data_active_low=True).frames[-1].levels["R1"]
    assert found[1, 33] == found.sum() == 200  # band 3 is shifted first in each 8 pixels


def test_hub08_and_an_inverted_latch():
    picture, rig = noise(32, 64), Rig("hub08-64x32", le_polarity="low", bits=4, **LINEAR)
    found = levels(rig, picture, le_active_low=True)
    assert sorted(found) == ["G1", "G2", "R1", "R2"]
    assert (found["G2"] == scaled(picture, 15)[16:, :, 1]).all()


def test_twelve_bits():
    rig, picture = Rig(PLAIN, height=2, scan=1, bits=12, refresh_hz=1200, **LINEAR), noise(2, 16)
    assert (levels(rig, picture)["B2"] == scaled(picture, 4095)[1:, :, 2]).all()


def test_ten_bits_at_a_kilohertz():
    rig = Rig(None, chip="cyt5024", width=32, height=16, scan=4, bits=10)
    rig.frames(3)
    result = rig.watch()
    assert result.refresh_hz >= 1000 and len(result.weights) == 10


@pytest.mark.parametrize("brightness", [1, 0.6, 0.2])
def test_dimming_keeps_every_level_and_exact_weights(brightness):
    picture, rig = noise(8, 16), Rig(PLAIN, **LINEAR)
    rig.show(picture)
    rig.frames(2.5)
    full, refresh = min(rig.watch().weights), rig.watch().refresh_hz
    rig.display.brightness = brightness
    assert (rig.seen(4) == scaled(picture, 31)).all()
    weights = np.array(rig.watch().weights)
    assert np.abs(weights - weights[-1] * 2 ** np.arange(4, -1, -1)).max() < 0.01 * weights[-1]
    assert weights[-1] == pytest.approx(full * brightness, abs=4)
    assert rig.watch().refresh_hz == pytest.approx(refresh, rel=1e-3)


@pytest.mark.parametrize("brightness", [0.05, 0])
def test_below_the_shortest_pulse_levels_give_way(brightness):
    rig = Rig(PLAIN, gamma=1, brightness=brightness)
    rig.display.fill(0xFFFFFF)
    rig.display.show()
    rig.frames(4)
    frame = rig.watch().frames[-1]
    assert 200 <= frame.unit_ns < 208
    wanted = 31 * rig.display.timing.unit_ns * brightness
    assert np.abs(frame.light["G1"] - wanted).max() <= frame.unit_ns / 2


def test_show_swaps_between_refreshes():
    rig = Rig(PLAIN, **LINEAR)
    for seed in range(8):
        rig.show(noise(8, 16, seed=seed))
        rig.frames(0.37 * seed)
    rig.frames(3)
    whole = [np.zeros((8, 16, 3))] + [scaled(noise(8, 16, seed=n), 31) for n in range(8)]
    shown = {rig.lamp.picture(frame.levels).tobytes() for frame in rig.watch().frames}
    assert shown == {picture.astype(float).tobytes() for picture in whole}


@pytest.mark.parametrize("machine", [0, 1])
@pytest.mark.parametrize("moment", [2.1, 2.55, 2.9])
def test_a_stall_is_dark_and_show_recovers(moment, machine):
    rig = Rig(PLAIN, **LINEAR)
    rig.show(noise(8, 16))
    rig.frames(moment)
    rig.display._driver.engine.stop_feed(machine)
    rig.board.wait_ns(3e5)
    assert not rig.watch().oe_on_at_end and rig.trace().times[-1] < rig.board.chip.now_ns - 1e5
    rig.display.show()
    rig.board.chip.forget()
    assert (rig.seen(4, from_power_up=False) == scaled(noise(8, 16), 31)).all()


def test_blanking_surrounds_each_row_change():
    rig = Rig(PLAIN, refresh_hz=3000)
    rig.display.configure(blanking_ns=3000)
    rig.board.chip.forget()
    rig.frames(3)
    trace = rig.trace()
    assert np.abs(trace.edges("A")[:, None] - trace.edges("OE")).min() >= 3000


@pytest.mark.parametrize("clock_mhz", [48, 125, 133, 150, 200, 250, 400])
def test_limits_hold_with_a_margin_at_any_system_clock(clock_mhz):
    board = Board(clock_mhz * 1_000_000, dma_latency=4)
    rig = Rig(PLAIN, board, dclk_hz=25_000_000, brightness=0.01)
    rig.show(noise(8, 16))
    rig.frames(3)
    result = rig.watch()
    wanted = {"CLK period": 48, "CLK high": 24, "CLK low": 24, "LE": 50, "OE": 200}
    wanted |= {"SDI setup": 24, "SDI hold": 24, "LE setup": 24, "LE hold": 24}
    assert all(result.shortest[name] > ns - 0.01 for name, ns in wanted.items()), result.report()
    assert result.shortest["LE"] < 65
    trace = rig.trace()
    dark, latches = trace.edges("OE", True)[1:-1], trace.edges("LE", True)
    assert (latches[np.searchsorted(latches, dark)] - dark).min() >= 120


@pytest.mark.parametrize("dclk_hz", [1_000_000, 4_000_000])
def test_the_latch_grows_with_the_clock_period(dclk_hz):
    rig = Rig(PLAIN, dclk_hz=dclk_hz, refresh_hz=2000)
    rig.frames(3)
    result = rig.watch()
    assert result.shortest["LE"] >= 0.5e9 / dclk_hz
    assert result.refresh_hz == pytest.approx(rig.display.timing.refresh_hz, rel=0.005)


def test_a_saved_rate_that_leaves_no_margin_still_opens():
    panel = {"chip": "cyt5024", "width": 64, "height": 64, "scan": 32}
    assert 450 <= Lamp(panel | {"refresh_hz": 485}).plan.timing.refresh_hz < 485
    with pytest.raises(UserError, match="the nearest that works is 4[56]"):
        Lamp(panel | {"refresh_hz": 495})


def test_two_wire_rows_get_the_whole_register_each_line():
    rig, picture = Rig(PLAIN, row_driver="ab", **LINEAR), noise(8, 16)
    assert (levels(rig, picture)["G2"] == scaled(picture, 31)[4:, :, 1]).all()
    trace = rig.trace()
    at = np.searchsorted(trace.times, trace.edges("A", True))
    sent = "".join("01"[int(level)] for level in trace.level("B")[at - 1])
    assert " 11100 11011 10111 01111 11100".replace(" ", "") in sent


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(
    width=st.integers(1, 40),
    scan=st.integers(1, 5),
    bits=st.integers(1, 9),
    rows=st.sampled_from(["binary", "one_hot", "shift", "shift_blank", "sm5266", "ab"]),
    board=st.sampled_from(["interstate75", "waveshare"]),
    seed=st.integers(0, 99),
)
def test_any_picture_and_geometry_comes_back(width, scan, bits, rows, board, seed):
    shape = {"width": width, "height": 2 * scan, "scan": scan, "row_driver": rows}
    shape.update(chip="cyt5024", bits=bits, board=board)
    fastest = int(Lamp(shape).plan.highest_hz)
    rig, picture = Rig(shape, refresh_hz=fastest, **LINEAR), noise(2 * scan, width, seed=seed)
    found = levels(rig, picture)
    for n, lane in enumerate(("R1", "G1", "B1", "R2", "G2", "B2")):
        expected = scaled(picture, 2**bits - 1)[scan * (n // 3) :][:scan, :, n % 3]
        assert (found[lane][:, :width] == expected).all()
