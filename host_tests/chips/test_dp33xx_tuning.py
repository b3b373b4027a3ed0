"""Changing a running DP33xx panel."""

import numpy as np
import pytest

from lampcard.chips import catalog
from lampcard.chips.dp33xx import current
from lampcard.chips.profile import design, merge
from lampcard_tools import field_help, register_sets
from rig import LINEAR, SMALL, Rig, noise, one_buffer, scaled

PICTURE = noise(8, 16)


def running(single=False, **settings):
    rig = Rig(SMALL, one_buffer() if single else None, **LINEAR, **settings)
    assert len(rig.display._driver.frames) == 2 - single
    rig.show(PICTURE)
    rig.frames(3)
    return rig


def steady(result):
    return result.dclk_period_max_ns - result.dclk_period_min_ns < 1e-3


def test_a_register_is_on_the_wire_within_two_frames():
    rig = running()
    for address, value in ((0x08, 0x7F), (0x0D, (1, 2, 3)), (0x09, 0x61), (0x15, 4)):
        rig.display.registers[address] = value
        rig.frames(2)
        found = [rig.watch().registers[lane][address] for lane in ("R2", "G2", "B2")]
        assert found == list(np.broadcast_to(value, 3))
        assert rig.display.registers[address] == value
    rig.frames(16)
    result = rig.watch()
    assert steady(result) and result.registers["R1"][0x08] == 0x7F
    shown = [f for f in result.frames if f.complete and f.light and f.light["R1"].any()]
    assert len({frame.light["R1"].tobytes() for frame in shown}) == 1
    assert (np.diff([f.start_ns for f in shown]) < 1.001e9 / rig.display.timing.fps).all()


def test_without_rotation_only_a_changed_register_follows_the_first_round():
    rig = running(rotate_registers=False)
    rig.frames(14)
    rig.display.registers[0x08] = 0x7F
    rig.frames(4)
    result = rig.watch()
    assert [write.address for write in result.writes] == [*range(2, 14), 0x11] * 2 + [0x08]
    assert result.registers["B2"][0x08] == 0x7F and steady(result)
    assert result.frames[-2].commands == ["VSYNC"] + ["DATA_LATCH"] * 64
    assert (rig.lamp.seen(result) == scaled(PICTURE, 511)).all()
    rig.display.configure(rotate_registers=True)
    rig.frames(16)
    assert "WR_CFG" in rig.watch().frames[-2].commands


@pytest.mark.parametrize("single", [False, True])
def test_a_restart_gives_a_panel_that_was_switched_on_late_all_that_open_sent(single):
    rig = running(single, rotate_registers=False, row_driver="shift", edge_command="clocks")
    rig.display.registers[0x08] = 0x7F
    rig.frames(16)
    rig.board.chip.forget()
    rig.display.restart()
    rig.frames(5)
    result = rig.lamp.watch(rig.trace(), from_power_up=False, double_edge=False)
    assert {violation.rule for violation in result.violations} == {"dclk_steady"}  # it pauses
    edge_commands = [time for time, name in result.commands if name == "SDR"]
    later = {address: values["R1"] for t, address, values in result.writes if t > edge_commands[0]}
    assert len(edge_commands) == 1 and len(later) == 13 and later[0x08] == 0x7F
    assert (rig.lamp.seen(result) == scaled(PICTURE, 511)).all()


@pytest.mark.parametrize("chip", ["dp3364s", "dp3252", "dp3264s", "dp3265s"])
def test_every_known_register_set_can_be_planned(chip):
    sets = register_sets.known(chip)
    assert len(sets) >= 4
    for each in sets:
        settings = merge(SMALL | {"registers": {}}, {"chip": chip, "registers": each.registers})
        assert design(settings, 125_000_000)[1].timing.levels >= 6912


@pytest.mark.parametrize("chip", catalog.names())
def test_every_field_has_its_help(chip):
    assert field_help.of(catalog.find(chip)).keys() == catalog.find(chip).fields().keys()


def test_named_fields_touch_only_their_bits():
    rig = running()
    rig.display.registers.remove_dead_pixels = True  # 10.9
    rig.display.registers.deghost_level = (1, 2, 3)
    rig.frames(3)
    registers = rig.watch().registers
    assert registers["R1"][0x0C] == 0x08 | 2
    assert [registers[lane][0x0B] for lane in ("R1", "G1", "B1")] == [0x81, 0x82, 0x83]
    assert "0x0B  81 82 83" in repr(rig.display.registers)
    assert "deghost_level=(1, 2, 3)" in repr(rig.display.registers)


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("mode", ["frame_sync", "high_grey_sync", "high_grey_async", "low_grey"])
def test_row_and_the_ceiling_follow_the_registers(mode, single):
    rig = running(single, mode=mode, **({"fps": 700} if mode == "high_grey_async" else {}))
    for field, value, ceiling in (
        ("groups", 2, 255),
        ("groups", 6, 767),
        ("line_length", 64, 383),
        ("multiplier", 1, 383),
    ):
        setattr(rig.display.registers, field, value)
        assert (rig.seen() == scaled(PICTURE, ceiling)).all()
        assert rig.display.timing.levels == ceiling + 1
    assert steady(rig.watch())


def test_scan_changes_the_lines_driven():
    rig = running()
    rig.display.registers.scan = 3
    expected = scaled(PICTURE, 511)
    expected[3::4] = 0
    assert (rig.seen() == expected).all()
    rig.display.registers[0x02] = 3
    assert (rig.seen() == scaled(PICTURE, 511)).all()


def test_modes_change_live():
    rig = running()
    for mode in ("low_grey", "high_grey_sync", "frame_sync", "high_grey_sync", "low_grey"):
        rig.display.configure(mode=mode)
        assert (rig.seen() == scaled(PICTURE, 511)).all()
        assert rig.watch().mode == mode
    assert steady(rig.watch())


@pytest.mark.parametrize(
    "changes",
    [
        ({"double_edge": True}, {"double_edge": False}),
        ({"dclk_hz": 8_000_000}, {"dclk_hz": None}),
        ({"mode": "high_grey_async", "fps": 900}, {"mode": None, "fps": None}),
    ],
)
def test_changes_that_restart_the_clock(changes):
    rig = running()
    for change in changes:
        rig.display.configure(**change)
        rig.frames(4)
        result = rig.lamp.watch(rig.trace())
        assert {violation.rule for violation in result.violations} <= {"dclk_steady"}
        assert result.double_edge == change.get("double_edge", False)
        assert (rig.lamp.seen(result) == scaled(PICTURE, 511)).all()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("groups", 129, "groups=129: must be from 1 to 128"),
        ("groups", (1, 2, 3), "same for every colour"),
        ("line_length", 30, "steps of 4"),
        ("grups", 3, "did you mean groups"),
        ("scan", 9, "from 1 to 4"),
        ("multiplier", 8, "the most is 4"),
        ("current_ma", 26, "the chip allows 25 mA"),
        ("base_current", 127, None),
    ],
)
def test_a_bad_value_changes_nothing(name, value, words):
    rig = running(registers={"current_boost": 1})
    before = repr(rig.display.registers), repr(rig.display.timing)
    with pytest.raises(ValueError, match=words or "the chip allows 25 mA"):
        setattr(rig.display.registers, name, value)
    assert (repr(rig.display.registers), repr(rig.display.timing)) == before
    assert (rig.seen() == scaled(PICTURE, 511)).all()


@pytest.mark.parametrize("ohms", [None, 450, 1000, 3000, 9000])
def test_the_gain_is_the_nearest_of_all_256(ohms):
    facts = catalog.find("dp3364s").facts
    every = [76.4 * gain / 1000 for gain in range(256)]  # 8.3
    if ohms:  # 8.2, and no share under 20%
        shares = [((gain & 63) + 1) * ((gain >> 6) + 1) / 128 for gain in range(256)]
        every = [18_000 / ohms * share * (share >= 0.2) for share in shares]
    allowed = [ma for ma in every if 0.5 <= ma <= 25]
    for wanted in np.linspace(min(allowed), max(allowed), 41):
        table = {0x08: (0,) * 3, 0x0B: (0,) * 3}
        current.set_current(facts, table, ohms, wanted)
        least = min(abs(ma - wanted) for ma in allowed)
        assert abs(every[table[0x08][0]] - wanted) == pytest.approx(least)


def test_current_in_milliamps():
    rig = running()
    rig.display.registers.current_ma = (5, 10, 15)
    rig.frames(2)
    gains = [rig.watch().registers[lane][0x08] for lane in ("R1", "G1", "B1")]
    assert gains == [round(ma / 0.0764) for ma in (5, 10, 15)]  # 8.3: 70 uA + 16 x 0.4 uA a step


def test_sweep_tries_each_value_and_puts_the_first_back(capsys):
    rig = running()
    rig.display.registers.sweep("knee", seconds=0)
    rig.frames(3)
    result = rig.watch()
    knees = [values["R1"] >> 6 for time, a, values in result.writes if a == 0x0B]
    assert set(knees) == {0, 1, 2, 3} and result.registers["R1"][0x0B] == 0x8B
    assert capsys.readouterr().out == "".join(f"knee = {n}\n" for n in range(4))


def test_save_revert_and_reset():
    rig = running()
    registers = rig.display.registers
    registers[0x08], registers.groups = (1, 2, 3), 2
    rig.display.save()
    registers[0x08], registers.groups = 9, 3
    registers.revert()
    assert (registers[0x08], registers.groups) == ((1, 2, 3), 2)
    assert (rig.seen() == scaled(PICTURE, 255)).all()
    registers.reset()
    assert (registers[0x08], registers.groups) == (0xBF, 64)
    reopened = rig.board.lampcard.open()
    assert (reopened.registers[0x08], reopened.registers.groups) == ((1, 2, 3), 2)


def test_a_register_can_be_tuned_after_asking_for_rates():
    rig = running(refresh_hz=40_000, bits=8)
    rig.display.registers.groups = 2
    line = rig.display.timing.line_length
    assert (rig.seen() == scaled(PICTURE, 2 * line - 1)).all()
    rig.display.save()
    assert repr(rig.display.timing) == repr(rig.board.lampcard.open().timing)


def test_help_names_what_the_display_can_do(capsys):
    rig = running()
    rig.display.help()
    rig.board.lampcard.help()
    text = capsys.readouterr().out
    assert all(word in text for word in ("sweep", "pattern", "save", "lampcard.open(", "dclk_hz"))


def test_the_base_current_is_never_left_to_chance():
    rig = running()
    rig.display.registers.sweep("base_current", [127], 0)
    rig.frames(3)
    assert rig.watch().registers["R1"][0x0F] == 0x20
    for rig in (running(current_ma=10), running()):
        rig.display.registers.current_ma = 10
        rig.frames(3)
        assert rig.watch().registers["R1"][0x0F] == 0x20


def test_reset_keeps_the_current_that_suits_a_resistor():
    registers = running(rext_ohms=1000, current_ma=8, registers={"groups": 4}).display.registers
    registers.reset()
    assert registers.groups == 64 and registers.current_ma == pytest.approx(8, abs=0.2)


def test_a_change_of_gamma_leaves_row_unbroken():
    rig = running(mode="high_grey_sync")
    before = rig.watch().dark_gap_ns
    rig.display.configure(gamma=2)
    rig.frames(3)
    assert rig.watch().dark_gap_ns == pytest.approx(before, abs=1)
