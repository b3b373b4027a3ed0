"""Row drivers: from the levels of pins A to H to the rows that are on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from .base import (
    Bools,
    Floats,
    Ints,
    Log,
    Margins,
    Violation,
    changes,
    choose,
    format_report,
    level_at,
    pulses,
    within,
)

Masks = NDArray[np.uint64]  # Row n is bit n.

KINDS = ("none", "binary", "one_hot", "shift", "shift_blank", "sm5266", "ab")
_ONE = np.uint64(1)
_NONE = np.uint64(0)


@dataclass(frozen=True)
class _Shifter:
    """A shift register clocked by A. Its rows are off while ``blank`` is high."""

    data: str
    blank: str
    source: str
    # Where no figure is published, the data must merely not change on the clock edge.
    margin_ns: float = 1.0
    clock_high_ns: float = 0.0


_SHIFTERS = {
    "shift": _Shifter("C", "A", "DP32020A", margin_ns=60.0, clock_high_ns=500.0),
    "shift_blank": _Shifter("C", "B", "RUL5158, SM5368"),
    "sm5266": _Shifter("B", "C", "SM5266P"),
}


@dataclass(frozen=True)
class Result:
    """From ``times[i]`` the rows in ``on[i]`` are on, and those in ``unknown[i]`` may be.

    ``observed`` is false if the trace lacks a pin that the driver needs: all rows are then unknown.
    """

    kind: str
    scan: int
    times: Floats
    on: Masks
    unknown: Masks
    observed: bool
    from_power_up: bool
    violations: list[Violation]

    @property
    def on_at_end(self) -> list[int]:
        return members(int(self.on[-1]))

    @property
    def unknown_at_end(self) -> list[int]:
        return members(int(self.unknown[-1]))

    def index(self, times: Floats) -> Ints:
        """The state in force at each of some times."""
        return np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)

    def on_at(self, time_ns: float) -> list[int]:
        return members(int(self.on[self.index(np.array([time_ns]))[0]]))

    def check_lit(self, log: Log, starts: Floats, ends: Floats, source: str) -> None:
        """Add to ``log`` the driver's own faults, and those of lighting LEDs over these spans."""
        for found in self.violations:
            log.add(found.rule, found.time_ns, found.message, found.count)
        first, last = self.index(starts + log.slack), self.index(ends - log.slack)
        log.flag(
            "row_change",
            last > first,
            starts,
            lambda i: (
                f"the row select changes {self.times[first[i] + 1] - starts[i]:.1f} ns into a "
                f"line that is lit for {ends[i] - starts[i]:.1f} ns ({source})"
            ),
        )
        if self.kind == "ab":  # Its rows ripple as it shifts, which does no harm in the dark.
            log.flag(
                "rows_overlap",
                _several(self.on[first]),
                starts,
                lambda i: f"rows {members(int(self.on[first[i]]))} are lit at once, not one",
            )
        if self.from_power_up and self.observed:
            unknown = self.unknown[first] | self.unknown[last]
            log.flag(
                "row_unflushed",
                unknown != 0,
                starts,
                lambda i: (
                    f"LEDs are lit while {int(unknown[i]).bit_count()} rows still hold their "
                    "power-up state; flush the row driver first"
                ),
            )

    def report(self) -> str:
        figures = {
            "row pins": "seen" if self.observed else "not in the trace",
            "changes": str(len(self.times) - 1),
            "on at the end": str(self.on_at_end or "none"),
        }
        return format_report(f"Rows: {self.kind}, 1/{self.scan}", figures, self.violations)


def members(mask: int) -> list[int]:
    return [row for row in range(mask.bit_length()) if mask >> row & 1]


def _several(masks: Masks) -> Bools:
    return (masks & (masks - _ONE)) != 0


def single(masks: Masks) -> Ints:
    """The one row in each mask, or -1 if it has none or several."""
    row = np.frexp(masks.astype(np.float64))[1].astype(np.int64) - 1
    return np.where(_several(masks), -1, row)


def _pins(kind: str, scan: int) -> str:
    address_bits = (scan - 1).bit_length()
    return {
        "none": "",
        "binary": "ABCDEF"[:address_bits],
        "one_hot": "ABCDEFGH"[:scan],
        "shift": "AC",
        "ab": "AB",
        "shift_blank": "ABC",
        "sm5266": "ABCDE"[: max(3, address_bits)],
    }[kind]


def _shift(clocked: Bools, data: Bools, length: int) -> tuple[Masks, Masks]:
    """A shift register's ones, and its bits still unknown, at each state of the pins."""
    content = np.concatenate([[False], data[np.flatnonzero(clocked) - 1]]).astype(np.uint64)
    for step in (1, 2, 4, 8, 16, 32):
        content[step:] |= content[:-step] << np.uint64(step)
    full = (1 << length) - 1
    stale = np.array([full >> n << n for n in range(length + 1)], np.uint64)
    clocks = np.cumsum(clocked)
    return content[clocks] & np.uint64(full), stale[np.minimum(clocks, length)]


def run(
    trace: Trace,
    kind: str = "binary",
    *,
    scan: int,
    select_active_low: bool = False,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
) -> Result:
    """Play a trace into the row driver of a board with ``scan`` rows."""
    choose("row_driver", kind, KINDS)
    within("scan", scan, 1, 64)
    log = Log(resolution_ns)
    names = _pins(kind, scan)
    every = np.uint64((1 << scan) - 1)
    if any(name not in trace.signals for name in names):
        nothing = np.zeros(1, np.uint64)
        start = trace.times[:1].copy()
        return Result(kind, scan, start, nothing, nothing | every, False, from_power_up, [])

    entries = np.concatenate([np.zeros(1, np.int32), changes(trace, names)])
    times = trace.times[entries]
    pin = {name: level_at(trace, name, entries) != select_active_low for name in names}

    def number(names: str) -> Masks:
        value = np.zeros(len(entries), np.uint64)
        for bit, name in enumerate(names):
            value |= pin[name].astype(np.uint64) << np.uint64(bit)
        return value

    unknown = np.zeros(len(entries), np.uint64)
    if kind in _SHIFTERS:
        chip = _SHIFTERS[kind]
        clocked = np.concatenate([[False], pin["A"][1:] & ~pin["A"][:-1]])
        if kind == "sm5266":
            clocked[1:] &= pin["C"][:-1]
            bank = number(names[3:]) * np.uint64(8)
            on, unknown = (bits << bank for bits in _shift(clocked, pin[chip.data], 8))
        else:
            on, unknown = _shift(clocked, pin[chip.data], scan)
        on, unknown = (np.where(pin[chip.blank], _NONE, bits) for bits in (on, unknown))
        margins = Margins(trace, log, chip.margin_ns, chip.margin_ns, chip.source, "row_")
        margins.check(f"row data ({chip.data})", changes(trace, chip.data), entries[clocked])
        rises, falls = pulses(trace, "A", select_active_low)
        rises = rises[: len(falls)]
        at = trace.times[rises[rises > 0]]
        high = trace.times[falls[rises > 0]] - at
        log.at_least("row_clock", "row clock (A) high", high, at, chip.clock_high_ns, chip.source)
    elif kind == "ab":
        # hzeller/rpi-rgb-led-matrix, row address type 1: a low on B selects, and a bit reaches
        # the outputs one rising A after it was shifted in.
        clocked = np.concatenate([[False], pin["A"][1:] & ~pin["A"][:-1]])
        before = np.maximum.accumulate(np.where(clocked, np.arange(len(entries)) - 1, 0))
        on, unknown = (bits[before] for bits in _shift(clocked, ~pin["B"], scan))
        margins = Margins(trace, log, 1.0, 1.0, "two-wire rows", "row_")
        clocked[1:2] &= not from_power_up  # both wires rise as they are first driven
        margins.check("row data (B)", changes(trace, "B"), entries[clocked])
    elif kind == "one_hot":
        on = number(names)
        if from_power_up:  # Until they first make sense, the pins are not being driven.
            idle = np.logical_and.accumulate(_several(on))
            on, unknown = np.where(idle, _NONE, on), np.where(idle, on, _NONE)
    else:
        on = _ONE << number(names)

    on, unknown = on & every, unknown & every
    new = np.concatenate([[True], (on[1:] != on[:-1]) | (unknown[1:] != unknown[:-1])])
    times, on, unknown = times[new], on[new], unknown[new]
    log.flag(
        "rows_overlap",
        _several(on) & (np.diff(times, append=trace.end) > log.slack) & (kind != "ab"),
        times,
        lambda i: f"rows {members(int(on[i]))} are on at once; the limit is one",
    )
    return Result(kind, scan, times, on, unknown, True, from_power_up, log.violations)
