"""The PIO programs: as shipped, and on a second emulator."""

import re
import runpy
from collections import deque
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from lampcard_tools.models import sm16705pd
from lampcard_tools.trace import Trace
from rig import LINEAR, Rig, noise

ROOT = Path(__file__).parents[2]
ASSEMBLER = runpy.run_path(ROOT / "pio" / "assemble.py")
PROGRAMS = {
    f"{prefix}_{name.lower()}": program
    for prefix, family in ASSEMBLER["FAMILIES"].items()
    for name, program in vars(import_module(f"lampcard.chips.{family}.pio_programs")).items()
    if name.isupper()
}


def test_the_shipped_programs_are_those_of_the_sources():
    folder = ROOT / "firmware" / "lampcard" / "chips"
    paths = folder.glob("*/pio_programs.py")
    shipped = {path.relative_to(folder).as_posix(): path.read_text() for path in paths}
    assert shipped == ASSEMBLER["modules"](), "run: python pio/assemble.py"
    assert set(PROGRAMS) == {path.stem for path in (ROOT / "pio").glob("*.pio")}


def assembled(name, **values):
    """The source with these numbers written into it, by adafruit_pioasm alone."""
    from adafruit_pioasm import Program

    text = re.sub(";.*", "", ASSEMBLER["source_of"](ROOT / "pio" / f"{name}.pio"))
    text = re.sub(r"\b[A-Z]{2,}\b", lambda found: str(values[found[0]]), text)
    return Program(re.sub(r"(\d+) - (\d+)", lambda n: str(int(n[1]) - int(n[2])), text))


@pytest.mark.parametrize("name", PROGRAMS)
def test_parameters_land_where_the_assembler_would_put_them(name):
    program = PROGRAMS[name]
    names = sorted({parameter[2] for parameter in program.parameters})
    names.sort(key=lambda key: key not in ("PAUSED", "RESUME"))  # flags go up to 7
    values = {key: 4 + n for n, key in enumerate(names)}
    assert program.placed(0, values) == list(assembled(name, **values).assembled)


def second_opinion(name, values, words, cycles, entry=None, **pins):
    """The pins in each cycle, by rp2040-pio-emulator."""
    from pioemu import ShiftRegister, State, emulate

    program = assembled(name, **values)
    start = State(
        program_counter=program.public_labels.get(entry, 0),
        output_shift_register=ShiftRegister(words[0], 0),
        transmit_fifo=deque(words[1:]),
    )
    levels = np.zeros(cycles, np.uint32)
    for before, after in emulate(
        list(program.assembled),
        stop_when=lambda _, state: state.clock >= cycles,
        initial_state=start,
        auto_pull=True,
        side_set_count=program.pio_kwargs.get("sideset_pin_count", 0),
        wrap_target=program.pio_kwargs.get("wrap_target", 0),
        wrap_top=program.pio_kwargs.get("wrap", 0),
        **pins,
    ):
        levels[before.clock :] = after.pin_values
    return levels


def as_words(data):
    return np.frombuffer(bytes(data), "<u4").tolist()


def test_both_emulators_send_a_string_alike():
    rig = Rig({"chip": "sm16705pd", "count": 2, "pin": 0, "depth": 16}, **LINEAR)
    picture = noise(1, 2, 5, top=65535)
    rig.show(picture)
    rig.frames(4)
    first = rig.trace()

    bits = np.unpackbits(picture.astype(">u2").view("u1"))  # most significant first
    plan = rig.lamp.plan
    words = 2 * [0, 199, *[0] * 50, 1, len(bits) - 1, *as_words(bits)]  # the first only wakes it
    levels = second_opinion("strings_send", plan.values, words, 48_000, out_count=1)
    step = plan.divider * 8.0
    second = Trace(np.arange(len(levels)) * step, levels, {"D0": 0}, len(levels) * step)

    result = sm16705pd.run(second, count=2, signal="D0")
    assert not result.violations and (result.shown == picture[0]).all()
    pulses = [np.diff(trace.edges("D0")[-2 * len(bits) :]) for trace in (first, second)]
    assert np.array_equal(*pulses)


@pytest.mark.parametrize("slot", [4, 8])
def test_the_data_program_keeps_to_its_slots(slot):
    """The packets and what they send are those of the comments in spwm_bytes.pio."""
    values = {"SLOT": slot, "RISE": 1, "FALL": 1, "LANES": 8, "WORD": 32, "COUNT": 27}
    at = assembled("spwm_bytes", **values).public_labels
    words = [at["high"] << 27 | 2, at["low"] << 27 | 1]
    words += [at["config"] << 27 | 2, 4, *as_words(range(1, 9))]
    words += [at["upload"] << 27 | 2, 1, *as_words(range(11, 19)), at["low"] << 27 | 99]
    le = 1 << 8
    slots = [0, le, le, le, 0, 0, 0, 0]
    slots += [0, 1, 2, 3, *(le | n for n in range(4, 9)), 0]
    slots += [0, 11, 12, 13, le | 14, 15, 16, 17, le | 18, 0, 0]
    pins = {"out_count": 8, "side_set_base": 8}
    levels = second_opinion("spwm_bytes", values, words, slot * len(slots), "rest", **pins)
    assert levels.tolist() == np.repeat(slots, slot).tolist()


@pytest.mark.parametrize("slot", [4, 8])
def test_packed_latches_follow_each_other_with_no_gap(slot):
    values = {"SLOT": slot, "RISE": 1, "FALL": 1, "LANES": 6, "WORD": 30, "COUNT": 25}
    at = assembled("spwm_packed", **values).public_labels
    first, second = list(range(1, 16)), list(range(49, 64))
    data = [
        sum(v << 6 * t for t, v in enumerate((first + second)[n : n + 5])) for n in range(0, 30, 5)
    ]
    words = 2 * [at["upload"] << 25 | 1, *data] + [at["low"] << 25 | 99]
    slots = 2 * [0, *first, 0, *second[:-1], 1 << 8 | second[-1]] + [0, 0]
    pins = {"out_count": 6, "side_set_base": 8, "pull_threshold": 30}
    levels = second_opinion("spwm_packed", values, words, slot * len(slots), "rest", **pins)
    assert levels.tolist() == np.repeat(slots, slot).tolist()


def test_the_row_program_keeps_to_its_slots():
    steps = [(5, 0), (2, 3), (7, 1), (0, 9)]
    words = [pins | time << 3 for pins, time in steps]
    wanted = [pins for pins, time in steps for _ in range(8 * (time + 2))]
    values = {"SLOT": 8, "PINS": 3, "TIME": 29}
    assert second_opinion("spwm_rows", values, words, len(wanted), out_count=3).tolist() == wanted
