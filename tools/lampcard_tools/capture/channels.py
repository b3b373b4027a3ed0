"""Which of a capture's channels carries which signal."""

from __future__ import annotations

import re

from ..errors import UserError
from ..models.base import LANES
from ..outputs import quoted

ROW_PINS = "ABCDEFGH"
PANEL = ("CLK", "LE", "OE", *LANES, *ROW_PINS)  # a DP33xx has ROW on the OE pin
STRINGS = tuple(f"D{n}" for n in range(8))
UNNAMED = "?"  # begins the name of a channel that may or may not be a string
_MAX_UNNAMED = 32

_USUAL = {
    "CLK": "clk dclk clock sclk sck ck",
    "LE": "le lat latch stb strobe",
    "OE": "oe row gclk noe oen oeb en enable blank",
    **{
        f"{c[0].upper()}1": f"{c[0]}1 {c[0]} {c} {c}1 {c[0]}d1 d{c[0]}1"
        for c in ("red", "green", "blue")
    },
    **{f"{c[0].upper()}2": f"{c[0]}2 {c}2 {c[0]}d2 d{c[0]}2" for c in ("red", "green", "blue")},
    **{
        pin: f"{pin} addr{pin} row{pin} h{pin} a{n} addr{n}".lower()
        for n, pin in enumerate(ROW_PINS)
    },
}
_SIGNALS = {name: signal for signal, names in _USUAL.items() for name in names.split()}
_SIGNALS |= {"sdi": "R1", "sin": "R1", "lb": "B", "b": "B"}  # a lone B is the row line
_DATA = ("din", "di", "data", "dat")  # a panel's one lane, or a string
_FROM_ZERO = {"r0": "R1", "g0": "G1", "b0": "B1", "r1": "R2", "g1": "G2", "b1": "B2"}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _spellings(name: str) -> list[str]:
    """The whole name, and then its words, as in 'CH3 CLK', 'OE/ROW' or 'hub75.lat'."""
    return [_plain(name), *re.split(r"[\W_]+", name.lower())]


def _usual(names: list[str]) -> dict[str, list[int]]:
    """The channels that each panel signal could be, by name."""
    known = _SIGNALS | dict.fromkeys(_DATA, "R1")
    if any(word in ("r0", "g0", "b0") for name in names for word in _spellings(name)):
        known |= _FROM_ZERO
    if {"clk", "sclk"} <= set(map(_plain, names)):  # as printed on HUB12 boards
        known["sclk"] = "LE"
    exact: dict[str, list[int]] = {}
    partial: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        whole, *words = _spellings(name)
        meant = {known[word] for word in words if word in known}
        if whole in known:
            exact.setdefault(known[whole], []).append(index)
        elif len(meant) == 1:
            partial.setdefault(meant.pop(), []).append(index)
    return partial | exact


def listing(names: list[str]) -> str:
    return ", ".join(quoted(name) for name in names[:32]) + (", ..." if len(names) > 32 else "")


def _column(names: list[str], wanted: str) -> int:
    """A channel by its name, or by the number in that, or else by its place from 0."""
    found = [n for n, name in enumerate(names) if name == wanted]
    found = found or [n for n, name in enumerate(names) if _plain(name) == _plain(wanted)]
    if not found and re.fullmatch(r"[0-9]{1,4}", wanted):
        numbers = [re.fullmatch(r"(?:channel|ch|d)?([0-9]{1,4})", _plain(name)) for name in names]
        found = [n for n, match in enumerate(numbers) if match and int(match[1]) == int(wanted)]
        if not any(numbers) and int(wanted) < len(names):
            found = [int(wanted)]
    if len(found) != 1:
        amount = "several channels" if found else "no channel"
        raise UserError(f"it has {amount} called {quoted(wanted)}; it has {listing(names)}")
    return found[0]


class Matcher:
    """Chooses channels by the --channel options, and then by their usual names."""

    def __init__(self, options: list[str]) -> None:
        self.asked: dict[str, str] = {}
        known = _SIGNALS | {name.lower(): name for name in STRINGS} | {"din": "D0"}
        for option in options:
            for item in re.split(r",(?=[^,=]+=)", option):
                name, equals, column = (part.strip() for part in item.partition("="))
                signal = known.get(_plain(name))
                if not equals or not signal:
                    allowed = ", ".join([*PANEL[:9], "ROW", "A to H", "D0 to D7"])
                    raise UserError(
                        f"--channel {item}: write NAME=COLUMN, with a NAME of {allowed}"
                    )
                if signal in self.asked:
                    raise UserError(f"--channel: {signal} is given twice")
                self.asked[signal] = column
        self.strings = any(signal in STRINGS for signal in self.asked)
        if self.strings and any(signal in PANEL for signal in self.asked):
            raise UserError("--channel: D0 to D7 are strings, and do not go with a panel's signals")

    def __call__(self, names: list[str]) -> dict[str, int]:
        chosen = {signal: _column(names, name) for signal, name in self.asked.items() if name}
        for signal, index in chosen.items():
            if list(chosen.values()).count(index) > 1:
                raise UserError(f"--channel: {signal} shares {quoted(names[index])} with another")
        if self.strings and chosen:
            return dict(sorted(chosen.items()))
        usual = _usual(names)
        if not chosen and not usual.keys() & {"CLK", "LE"}:
            return {f"{UNNAMED}{n}": n for n in range(min(len(names), _MAX_UNNAMED))}
        taken = set(chosen.values())
        for signal, indexes in usual.items():
            indexes = [index for index in indexes if index not in taken]
            if signal in self.asked or not indexes:
                continue
            if len(indexes) > 1:
                raise UserError(
                    f"{signal} could be any of {listing([names[n] for n in indexes])};"
                    f" choose with --channel {signal}=COLUMN"
                )
            chosen[signal] = indexes[0]
        if "CLK" not in chosen:
            raise UserError(
                "a panel cannot be decoded without its clock; name it with --channel CLK=COLUMN."
                f" The channels are {listing(names)}"
            )
        return {signal: chosen[signal] for signal in PANEL if signal in chosen}
