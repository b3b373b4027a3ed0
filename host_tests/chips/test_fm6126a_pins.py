"""Shift registers with registers, judged by their model."""

import numpy as np
import pytest

from lampcard_tools.sim.board import Board
from rig import LINEAR, Rig, noise, scaled

PANEL = {"chip": "fm6126a", "width": 32, "height": 4, "scan": 2, "bits": 4, "refresh_hz": 20_000}
FROM_THE_SOURCES = {
    "fm6126a": {1: 0x7FFF, 2: 0x0040},
    "icn2038s": {1: 0x07E0, 2: 0x0040},
    "fm6127": {1: 0xFFCE, 2: 0xE062, 3: 0x5F00},
    "dp3246": {1: 0x00FF, 2: 0xFF00},
}


def le_widths(trace, active=True):
    clocks, falls = trace.edges("CLK", True), trace.edges("LE", not active)[not active :]
    rises = trace.edges("LE", active)[: len(falls)]
    return (np.searchsorted(clocks, falls) - np.searchsorted(clocks, rises)).tolist()


def held(rig):
    """The registers, after restarts that cut refreshes short."""
    result = rig.lamp.watch(rig.trace())
    assert {found.rule for found in result.violations} <= {"row_sequence"}, result.report()
    return result.registers


@pytest.mark.parametrize("chip", FROM_THE_SOURCES)
def test_the_registers_are_written_and_the_picture_comes_back(chip):
    rig, picture = Rig(PANEL, chip=chip, **LINEAR), noise(4, 32)
    rig.show(picture)
    assert (rig.seen(4) == scaled(picture, 15)).all()
    result, writes = rig.watch(), [11, 12, 10][: len(FROM_THE_SOURCES[chip])]
    assert list(result.registers.values()) == [FROM_THE_SOURCES[chip]] * 6
    widths = le_widths(rig.trace())
    assert widths[1 : 1 + len(writes)] == writes and set(widths[1 + len(writes) :]) == {3}
    assert result.refresh_hz == pytest.approx(rig.display.timing.refresh_hz, rel=0.005)
    rig.display.deinit()
    assert not rig.lamp.watch(rig.trace()).lit_at_end and le_widths(rig.trace())[-1] == 3


@pytest.mark.parametrize(
    "more",
    [
        {"board": "waveshare", "row_driver": "ab", "color_order": "bgr"},
        {"le_polarity": "low", "data_polarity": "low", "latch_clocks": 0},
        {"dclk_hz": 1_000_000, "refresh_hz": 3000},
    ],
)
def test_each_colour_gets_its_own_word_on_any_wiring(more):
    board = Board(150_000_000, dma_latency=4)
    rig = Rig(PANEL | more, board, registers={1: (0x1234, 0x5678, 0x9ABC)}, **LINEAR)
    rig.show(noise(4, 32))
    assert (rig.seen(4) == scaled(noise(4, 32), 15)).all()
    words = [rig.watch().registers[lane][1] for lane in ("R2", "G2", "B2")]
    assert words == [0x1234, 0x5678, 0x9ABC][:: -1 if "color_order" in more else 1]
    assert le_widths(rig.trace(), "le_polarity" not in more)[-1] == more.get("latch_clocks", 3)


def test_going_dark_cuts_no_clock_short():
    for step in range(4):
        rig = Rig(PANEL, chip="cyt5024", width=512, refresh_hz=None)
        rig.board.wait_ns(1016 * step)
        rig.display.deinit()
        found = rig.lamp.watch(rig.trace()).violations
        assert {each.rule for each in found} <= {"row_sequence"}, found


def test_registers_are_tuned_saved_and_put_back(capsys):
    rig = Rig(PANEL, chip="dp3246", registers={"gain": 0x80})
    registers = rig.display.registers
    assert list(registers) == [1, 2] and registers.gain == 0x80
    registers.knee = (1, 2, 3)
    assert registers[2] == (0xF900, 0xFA00, 0xFB00) and held(rig)["G2"] == {1: 0x80, 2: 0xFA00}
    rig.display.save()
    rig.display.configure(registers={1: 0x0211})
    assert held(rig)["R1"][1] == 0x0211 and "gain=17 oe_widening=1" in repr(registers)
    registers.sweep("gain", [5, 999], 0)
    assert "gain = 5\nskipped: gain=999" in capsys.readouterr().out and registers.gain == 17
    registers.reset()
    assert held(rig)["B1"] == FROM_THE_SOURCES["dp3246"]
    registers.revert()
    assert held(rig)["B1"] == {1: 0x80, 2: 0xFB00}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"registers": {3: 1}}, "register=3: must be from 1 to 2"),
        ({"registers": {1: 0x10000}}, "from 0 to 65535"),
        ({"registers": {"gian": 1}}, "did you mean gain"),
        ({"registers": {"knee": 8}}, "knee=8: must be from 0 to 7"),
        ({"registers": {2: 0xFF01}}, "one clock edge"),
        ({"latch_clocks": 0}, "must be 3 for this chip"),
    ],
)
def test_a_bad_value_changes_nothing(change, message):
    rig = Rig(PANEL, chip="dp3246")
    with pytest.raises(ValueError, match=message):
        rig.display.configure(**change)
    assert rig.display.registers[2] == 0xFF00 and le_widths(rig.trace()).count(11) == 1
