"""Chips that take GCLK on the OE pin, judged by their model."""

import numpy as np
import pytest

from lampcard.chips.profile import builtin
from lampcard_tools.errors import UserError
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from rig import LINEAR, Rig, noise, one_buffer, scaled

PANEL = {"chip": "icn2053", "width": 32, "height": 4, "scan": 2, "fps": 6000} | LINEAR


def words(rig):
    """The last picture, as the 16-bit words in the chips."""
    rig.frames(3.2)
    lanes = rig.watch().frames[-1].words
    return np.dstack([np.vstack([lanes[color + "1"], lanes[color + "2"]]) for color in "RGB"])


@pytest.mark.parametrize(
    ("more", "ceiling", "step"),
    [
        ({}, 32767, 2),
        ({"grey_bits": 14}, 16383, 1),
        ({"board": "waveshare"}, 65535, 1),
        ({"chip": "fm6363"}, 8191, 1),
        ({"chip": "fm6363", "board": "waveshare", "row_driver": "shift_blank"}, 8191, 1),
    ],
)
def test_the_picture_comes_back_at_the_planned_rates(more, ceiling, step):
    rig, picture = Rig(PANEL | more, Board(dma_latency=4)), noise(4, 32)
    rig.show(picture)
    assert (words(rig) == scaled(picture, ceiling) * step).all()
    result, timing = rig.watch(), rig.display.timing
    assert (rig.lamp.seen(result) == scaled(picture, ceiling)).all()
    assert result.fps == pytest.approx(timing.fps, rel=0.03)
    assert result.refresh_hz == pytest.approx(timing.refresh_hz, rel=0.03)
    assert min(result.shortest.values()) >= 24
    assert all(frame.words for frame in result.frames if frame.scans), "noise was lit"
    rig.display.deinit()
    result = rig.watch()
    assert not result.outputs_on and result.frames[-1].scans == timing.scans


@pytest.mark.parametrize(
    ("rows", "scan", "clock_mhz"),
    [("shift", 3, 150), ("sm5266", 9, 48), ("one_hot", 3, 250), ("ab", 3, 133), ("binary", 1, 125)],
)
def test_every_row_driver_keeps_step_with_the_chips(rows, scan, clock_mhz):
    shape = {"width": 16, "height": 2 * scan, "scan": scan, "row_driver": rows, "fps": 2000}
    board = Board(clock_mhz * 1_000_000)
    rig = Rig(PANEL | shape, board, chip="fm6363", board="waveshare", blanking_ns=100)
    rig.show(noise(2 * scan, 16))
    assert (rig.seen(2.2) == scaled(noise(2 * scan, 16), 8191)).all()


@pytest.mark.parametrize("name", ["icn2053-128x64", "fm6363-128x64"])
def test_the_targets_at_128x64(name):
    plan = Lamp(builtin(name)).plan
    timing = plan.timing
    assert plan.frames == 1, "a second buffer would take 51 KB, and gain no frames"
    assert timing.fps >= 30 and timing.refresh_hz >= 1920


@pytest.mark.parametrize("board", [Board, one_buffer])
def test_pictures_come_whole_and_in_order(board):
    rig = Rig(PANEL, board())
    assert len(rig.display._driver.frames) == (2 if board is Board else 1)
    for seed in range(5):
        rig.show(noise(4, 32, seed=seed))
        rig.frames(0.37 * seed)
    rig.frames(2.5)
    shown = [
        (levels * 32767).round().tobytes() for _, levels in rig.lamp.adapter.shots(rig.watch())
    ]
    whole = [np.zeros((4, 32, 3))] + [scaled(noise(4, 32, seed=n), 32767) for n in range(5)]
    order = [[picture.astype(float).tobytes() for picture in whole].index(seen) for seen in shown]
    assert order == sorted(order) and set(order) >= {1, 2, 3, 4, 5}


def test_registers_change_with_no_dark_frame():
    rig = Rig(PANEL, chip="fm6363")
    rig.frames(2)
    assert rig.watch().registers["G2"] == {1: 0x01B0, 2: 0xE79C, 3: 0x60B6, 4: 0x1A70, 5: 0x7E08}
    rig.display.registers.gain = (64, 128, 255)
    rig.display.configure(registers={5: 0x7E09})
    rig.frames(2.2)
    result = rig.watch()
    assert [result.registers[lane][2] for lane in ("R1", "G1", "B1")] == [0xF280, 0xE700, 0xD7FE]
    assert result.registers["R2"][5] == 0x7E09 and all(frame.lit for frame in result.frames[1:-1])
    for field, value, message in (("gain", 63, "from 64 to 255"), ("scan", 3, "scan=2")):
        with pytest.raises(ValueError, match=message):
            setattr(rig.display.registers, field, value)
    with pytest.raises(ValueError, match="74 GCLK"):
        rig.display.registers[1] = 0x41B0


def test_the_grey_alignment_changes_live():
    rig = Rig(PANEL)
    rig.show(noise(4, 32))
    rig.display.configure(grey_bits=12)
    assert (words(rig) == scaled(noise(4, 32), 4095)).all()


@pytest.mark.parametrize("machine", [0, 1])
def test_a_stall_is_between_lines_and_show_recovers(machine):
    rig = Rig(PANEL)
    rig.frames(1.6)
    rig.display._driver.engine.stop_feed(machine)
    rig.frames(2)
    assert not rig.lamp.watch(rig.trace()).lit_at_end
    rig.show(noise(4, 32))
    rig.board.chip.forget()
    assert (rig.seen(from_power_up=False) == scaled(noise(4, 32), 32767)).all()


@pytest.mark.parametrize("moment", [1.3, 1.55, 1.8])
def test_a_soft_reset_in_mid_line_turns_the_outputs_off(moment):
    rig = Rig(PANEL)
    rig.frames(moment)
    assert rig.watch().outputs_on
    rig.board.soft_reset()
    rig.board.module("lampcard.startup").darken()
    assert not rig.lamp.watch(rig.trace()).outputs_on


def test_a_system_clock_that_cannot_work_leaves_the_outputs_off():
    rig = Rig(PANEL)
    rig.frames(1.55)
    rig.board.stand_ins["machine"].freq(12_000_000)
    with pytest.raises(ValueError, match="dark, since the clock"):
        rig.display.show()
    assert not rig.watch().outputs_on


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"refresh_hz": 3840}, "the nearest that works is 23"),
        ({"fps": 500}, "the nearest that works is 1"),
        ({"scan": 64, "height": 128}, "from 1 to 32"),
        ({"pins": {"a": 6, "b": 12, "c": 16, "clk": 11, "le": 14}}, "two groups"),
    ],
)
def test_what_cannot_work_is_refused(change, message):
    with pytest.raises(UserError, match=message):
        Lamp(builtin("icn2053-128x64") | change)
