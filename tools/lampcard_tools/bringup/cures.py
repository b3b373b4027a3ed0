"""What to try, in turn, on a panel that stays dark or shows noise."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from lampcard.chips import catalog
from lampcard.chips.profile import builtin
from lampcard.config import profiles

from .. import register_sets
from ..options import Settings

SLOW_HZ = 8_000_000  # what most drivers that lit a DP3364S over loose wires use
_SLOW = {"dclk_hz": SLOW_HZ, "gclk_max_hz": 5_000_000}
_EDGE_COMMANDS = {
    "edges": "the edge command as 15 edges",
    "clocks": "the edge command as 15 whole clocks",
    "none": "no edge command",
}
# The FM6126A's register 1 in ESP32-HUB75-MatrixPanel-DMA and in DMD_STM32.
_FIRST_REGISTERS = (0x07E0, 0xFFC0)


class Cure(NamedTuple):
    words: str
    chip: str
    changes: Settings
    power_cycle: bool = False  # the chips keep what they were sent until they lose power


def is_plain(chip: str) -> bool:
    """Whether it is a shift register, which the board dims by OE."""
    return catalog.find(chip).family in ("cyt5024", "fm6126a")


def without_slowing(changes: Settings) -> Settings:
    return {key: changes[key] for key in changes if key not in _SLOW}


def _other_signals(chip: str, given: Settings) -> Iterator[Cure]:
    found = catalog.find(chip)
    rules = found.rules()
    if getattr(found, "bare_latch", False) and given.get("latch_clocks") != 0:
        yield Cure("a latch with no clock under it", chip, {"latch_clocks": 0})
    if "frame_header" in rules:
        usual = given.get("frame_header", found.facts.header)  # type: ignore[attr-defined]
        header = "sm16380" if usual == "fm6373" else "fm6373"
        yield Cure(f"the {header.upper()}'s frame header", chip, {"frame_header": header})
    for form, words in _EDGE_COMMANDS.items():
        if "edge_command" in rules and form != given.get("edge_command", "edges"):
            yield Cure(words, chip, {"edge_command": form}, power_cycle=form == "none")
    if "row_polarity" in rules:
        other = "high" if given.get("row_polarity") == "low" else "low"
        yield Cure(f"ROW active {other}", chip, {"row_polarity": other})


def _register_sets(chip: str) -> Iterator[tuple[str, dict]]:
    """Those listed for the chip, or else those of its built-in profiles."""
    listed = register_sets.known(chip)
    yield from ((each.name, each.registers) for each in listed)
    if chip in ("fm6126a", "icn2038s"):
        yield from ((f"with 0x{value:04X} in the first", {1: value}) for value in _FIRST_REGISTERS)
    for name in () if listed else profiles.every():
        if name.startswith(chip + "-") and "registers" in builtin(name):
            yield f"those of {name}", builtin(name)["registers"]


def _other_registers(chip: str, given: Settings) -> Iterator[Cure]:
    unpinned = {key: None for key in ("mode", "mode_code") if key in given}
    for name, registers in _register_sets(chip):
        changes = {"registers": registers | given.get("registers", {})} | unpinned
        yield Cure(f"other registers, {name}", chip, changes)


def _for_chip(chip: str, given: Settings, fixed: Container[str]) -> Iterator[Cure]:
    """The slower clock harms nothing, so it stays on for the others."""
    slow: Settings = {}
    if "dclk_hz" not in fixed and given.get("dclk_hz", SLOW_HZ + 1) > SLOW_HZ:
        keys = _SLOW if catalog.find(chip).family == "icn2053" else ["dclk_hz"]
        slow = {key: _SLOW[key] for key in keys if key not in fixed}
        yield Cure("a clock of 8 MHz", chip, slow)
    for cure in [*_other_signals(chip, given), *_other_registers(chip, given)]:
        if not any(key in fixed and key != "registers" for key in cure.changes):
            yield cure._replace(changes=slow | cure.changes)


def in_order(chips: tuple[str, ...], given: Settings, fixed: Container[str]) -> list[Cure]:
    """With several ``chips``, the name is not known, so their relatives are tried first."""
    if len(chips) == 1:
        return list(_for_chip(chips[0], given, fixed))
    relatives = [
        Cure(f"the signals for {name.upper()} chips", name, {})
        for chip in chips
        for name in catalog.names()
        if name != chip and catalog.find(name).family == catalog.find(chip).family
        if catalog.find(chip).family != "dp33xx"  # their register sets are among the cures
    ]
    return relatives + [
        cure._replace(words=f"{chip.upper()} signals with {cure.words}")
        for chip in chips
        for cure in _for_chip(chip, given, fixed)
    ]
