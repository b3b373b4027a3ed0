"""What to try, in turn, on a panel that stays dark or shows noise."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from lampcard.chips import catalog

from .. import register_sets
from ..options import Settings

SLOW_HZ = 8_000_000  # what most drivers that lit a DP3364S over loose wires use
_EDGE_COMMANDS = {
    "edges": "the edge command as 15 edges",
    "clocks": "the edge command as 15 whole clocks",
    "none": "no edge command",
}


class Cure(NamedTuple):
    words: str
    chip: str
    changes: Settings
    power_cycle: bool = False  # the chips keep what they were sent until they lose power


def is_plain(chip: str) -> bool:
    """Whether it is a shift register, which the board dims by OE."""
    return catalog.find(chip).family in ("cyt5024", "fm6126a")


def _for_pwm_chip(chip: str, given: Settings) -> Iterator[Cure]:
    rules = catalog.find(chip).rules()
    for header in ("fm6373", "sm16380") if "frame_header" in rules else ():
        yield Cure(f"the {header.upper()}'s frame header", chip, {"frame_header": header})
    for form, words in _EDGE_COMMANDS.items():
        if "edge_command" in rules and form != given.get("edge_command", "edges"):
            yield Cure(words, chip, {"edge_command": form}, power_cycle=form == "none")
    other = "high" if given.get("row_polarity") == "low" else "low"
    yield Cure(f"ROW active {other}", chip, {"row_polarity": other})
    for each in register_sets.known(chip):
        registers = each.registers | given.get("registers", {})
        changes = {"registers": registers, "mode": None, "mode_code": None}
        changes = {key: changes[key] for key in changes if key in given or changes[key]}
        yield Cure(f"other registers, {each.name}", chip, changes)


def _for_chip(chip: str, given: Settings, fixed: Container[str]) -> Iterator[Cure]:
    """The slower clock harms nothing, so it stays on for the others."""
    slow: Settings = {}
    if "dclk_hz" not in fixed and given.get("dclk_hz", SLOW_HZ + 1) > SLOW_HZ:
        slow = {"dclk_hz": SLOW_HZ}
        yield Cure("a clock of 8 MHz", chip, slow)
    if "row_polarity" in catalog.find(chip).rules():
        for cure in _for_pwm_chip(chip, given):
            if not any(key in fixed and key != "registers" for key in cure.changes):
                yield cure._replace(changes=slow | cure.changes)


def in_order(chips: tuple[str, ...], given: Settings, fixed: Container[str]) -> list[Cure]:
    """With several ``chips``, the name is not known, so the other kinds of chip are tried too."""
    found = [cure for chip in chips for cure in _for_chip(chip, given, fixed)]
    if len(chips) == 1:
        return found
    others = [
        Cure(f"the signals for {name.upper()} chips", name, {})
        for name in catalog.names()
        if name not in chips and "scan" in catalog.find(name).rules()
        if catalog.find(name).family != "dp33xx"  # the DP3364S stands for its siblings
    ]
    plain = [cure for cure in others if is_plain(cure.chip)]
    return plain + found + [cure for cure in others if cure not in plain]
