"""The FM6373 family's waveform, judged by the chip model, from power-up and while it is tuned."""

import numpy as np
import pytest

import novastar_card as card
from lampcard.chips import catalog
from lampcard.chips.profile import builtin, design, merge
from lampcard_tools import register_sets
from lampcard_tools.models import fm6373
from lampcard_tools.sim.board import Board
from rig import LINEAR, Rig, noise, one_buffer, scaled

SMALL = {"chip": "fm6373", "width": 16, "height": 8, "scan": 4, "scans": 8}
PICTURE = noise(8, 16)
# From the drivers that lit each: the commands, the words after the register, the number of
# registers, and full white. The ICND2055's 24 groups of 128 hold less than its 12 bits.
SOURCES = {
    "fm6373": ([3, 11, 14], card.LOCK, 47, 0x1FFF),
    "icnd1065l": ([3, 11, 14], card.LOCK, 36, 0x0FFF),
    "icnd2055": ([3, 11, 14], card.LOCK, 29, 24 * 128 - 1),
    "sm16380sh": ([3, 14], [0xF003, *card.LOCK], 32, 0x1FFF),
}


def running(board=None, **settings):
    rig = Rig(SMALL, board, **LINEAR, **settings)
    rig.show(PICTURE)
    rig.frames(6)  # the first round of registers is as long as several of these short frames
    return rig


def shows(rig, white):
    return np.array_equal(rig.seen(), scaled(PICTURE, white))


def steady(result):
    return result.dclk_period_max_ns - result.dclk_period_min_ns < 1e-3


def test_each_sibling_has_its_table_on_both_sides():
    family = {name for name in catalog.names() if catalog.find(name).family == "fm6373"}
    assert family == fm6373.CHIPS.keys() == SOURCES.keys()


@pytest.mark.parametrize("chip", SOURCES)
def test_all_registers_come_first_and_then_the_picture_with_no_cpu(chip):
    commands, closing, count, white = SOURCES[chip]
    rig = running(chip=chip)
    cycles = rig.board.chip.cpu_cycles
    assert shows(rig, white) and rig.board.chip.cpu_cycles == cycles
    le, row = card.last_frame(rig.trace(), whole=True)
    assert le.widths == commands + [5] * (3 + len(closing)) + [1] * 64
    assert row.widths == [12] + [4] * 31

    result = rig.watch()
    first_light = rig.trace().edges("ROW")[0]
    dark = card.words(write for write in result.sent if write.time_ns < first_light)
    registers = dark[2 :: 3 + len(closing)][:count]
    assert len({red >> 8 for red, _, _ in registers}) == count and (0x0203,) * 3 in registers
    assert dark[: 3 + len(closing)] == card.in_keys(registers[0], closing)
    assert steady(result) and result.fps == pytest.approx(rig.display.timing.fps)
    assert result.refresh_hz == pytest.approx(rig.display.timing.refresh_hz)

    rig.display.deinit()
    assert rig.watch() and rig.board.chip.levels() == 0


@pytest.mark.parametrize(
    ("settings", "white"),
    [
        ({"row_driver": "shift_blank", "row_polarity": "low", "grey_bits": 14}, 0x3FFF),
        ({"grey_bits": 16, "dclk_hz": 25_000_000}, 0xFFFF),
        ({"pins": {"r1": 14, "g1": 15, "b1": 16, "r2": 18, "g2": 20, "b2": 21}}, 0x1FFF),
        ({"chip": "sm16380sh", "frame_header": "fm6373", "row_lead_clocks": 60}, 0x1FFF),
    ],
)
def test_other_wiring_and_other_readings_of_the_sources(settings, white):
    rig = running(**settings)
    assert shows(rig, white)
    assert card.last_frame(rig.trace(), whole=True)[0].widths[:3] == [3, 11, 14]


def test_a_register_is_on_the_wire_within_two_frames_and_stays_in_the_round():
    rig = running()
    registers = rig.display.registers
    registers[0x1C] = 0x2A
    registers.deghost_level = (1, 2, 3)
    rig.frames(2)
    for frames in (0, 48):
        rig.frames(frames)
        result = rig.watch()
        found = [[result.registers[lane][a] for lane in ("R2", "G2", "B2")] for a in (0x1C, 0x1E)]
        assert found == [[0x2A] * 3, [0x41, 0x42, 0x43]]
    assert len({write.address for write in result.writes[-47:]}) == 47
    lit = [frame.start_ns for frame in result.frames if len(frame.row_times)]
    assert steady(result) and np.diff(lit).max() < 1.001e9 / rig.display.timing.fps


def test_the_grey_range_and_the_timing_follow_live_changes():
    rig = running(one_buffer())
    rig.display.registers.groups = 32
    rig.frames(6)
    assert shows(rig, 32 * 128 - 1)
    rig.display.registers[0x54] = 3  # not in the chip's table
    rig.display.configure(line_clocks=100, scans=6)
    rig.frames(6)
    assert shows(rig, 32 * 128 - 1) and rig.watch().registers["B1"][0x54] == 3
    row = card.last_frame(rig.trace(), whole=True)[1]
    assert np.diff(row.starts).tolist() == [100] * 23
    rig.display.registers.reset()
    rig.frames(6)
    assert shows(rig, 0x1FFF) and steady(rig.watch())


def test_without_rotation_only_a_changed_register_or_a_restart_writes():
    rig = running(rotate_registers=False)
    rig.frames(47)
    rig.display.registers[0x1C] = 0x2A
    assert shows(rig, 0x1FFF)
    assert card.last_frame(rig.trace(), whole=True)[0].widths == [3, 11] + [1] * 64
    assert [write.address for write in rig.watch().writes[2 * 47 :]] == [0x1C]

    rig.board.chip.forget()  # as a panel that is switched on now
    rig.display.restart()
    rig.frames(9)
    result = rig.lamp.watch(rig.trace(), from_power_up=False)
    assert len(result.registers["R1"]) == 47 and result.registers["R1"][0x1C] == 0x2A
    assert np.array_equal(rig.lamp.seen(result), scaled(PICTURE, 0x1FFF))


def test_tuned_registers_are_saved_and_reverted_to():
    rig = Rig(SMALL, chip="icnd1065l")
    registers = rig.display.registers
    registers.low_grey_even = 1
    rig.display.save()
    registers.low_grey_refresh = 1
    assert registers[0x02] == 0xC3 and "low_grey_even=1" in repr(registers)
    registers.revert()
    assert registers[0x02] == rig.board.lampcard.open().registers[0x02] == 0x43


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"current_ma": 10}, "current_ma"),
        ({"registers": {"gain": 10}}, "gain.*no such field"),
        ({"chip": "icnd2055", "registers": {"groups": 8}}, "groups.*no such field"),
        ({"registers": {0x03: (1, 2, 3)}}, "the same for every colour"),
        ({"registers": {0x07: 0}}, "no grey levels"),
        ({"scans": 2}, "an upload takes 5"),
        ({"refresh_hz": 100_000}, "the nearest that works is"),
    ],
)
def test_what_cannot_be_backed_or_reached_is_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        Board().lampcard.open(SMALL, **settings)


def test_a_refused_live_change_changes_nothing():
    rig = running()
    with pytest.raises(ValueError, match="grey_bits=16: needs open"):
        rig.display.configure(grey_bits=16)
    with pytest.raises(ValueError, match="current_ma"):
        rig.display.registers.current_ma = 10
    assert shows(rig, 0x1FFF)


@pytest.mark.parametrize("chip", SOURCES)
def test_at_128x64_a_picture_is_encoded_between_two_uploads_with_every_known_set(chip):
    sets = [each.registers for each in register_sets.known(chip)]
    assert sets
    for registers in [{}, *sets]:
        settings = merge(builtin(f"{chip}-128x64"), {"registers": registers})
        plan = design(settings, 125_000_000)[1]
        assert plan.fits_between and plan.timing.levels >= 2048 and plan.timing.scan == 32
        assert plan.timing.dclk_hz <= 15_000_000 and plan.timing.refresh_hz >= 3000
