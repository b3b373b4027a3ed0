"""Finds the row driver: the model under which the row pins step through the rows in order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models import rows
from ..models.base import Floats, changes, level_at
from ..trace import Trace
from .channels import ROW_PINS
from .findings import Evidence, Findings
from .sampling import commonest

_MAX_STROBES = 20_000


@dataclass(frozen=True)
class Rows:
    """``scan`` is None if the pins do not show it. It is a least value unless ``sure``."""

    kind: str = "binary"
    active_low: bool = False
    scan: int | None = None
    sure: bool = False
    found: bool = False
    doubt: str = ""


def _row_pins(trace: Trace, end: float) -> Trace:
    """The row pins alone, up to a time: a small trace, on which many models can be tried."""
    entries = np.append(0, changes(trace, ROW_PINS))
    entries = entries[trace.times[entries] <= end]
    signals = {pin: trace.signals[pin] for pin in ROW_PINS if pin in trace.signals}
    return Trace(trace.times[entries], trace.levels[entries], signals, end)


def _candidates(pins: Trace, moving: str, strobes: Floats) -> Iterator[tuple[str, bool, int]]:
    """(kind, active low, scan) for each driver that these moving pins could belong to."""
    at = np.maximum(np.searchsorted(pins.times, strobes, "right") - 1, 0).astype(np.int32)
    span = ROW_PINS[: ROW_PINS.index(moving[-1]) + 1]
    for low in (False, True):
        address = sum((level_at(pins, pin, at) != low) << n for n, pin in enumerate(span))
        yield "binary", low, int(np.max(address)) + 1
        yield "one_hot", low, len(span)
        edges = changes(pins, "A")
        clocks = edges[level_at(pins, "A", edges) != low]
        tokens = np.flatnonzero(level_at(pins, "C", clocks - 1) != low)
        blanked = "B" in moving and (level_at(pins, "B", clocks) != low).sum() > len(clocks) / 2
        if len(tokens) > 1:
            yield "shift_blank" if blanked else "shift", low, commonest(np.diff(tokens))
        shifts = np.diff(np.searchsorted(clocks, at))  # the whole register and one more, each line
        yield "ab", low, commonest(shifts[shifts > 0]) - 1
        banks = max(8, 1 << len(span[:5]))
        banked = rows.run(pins, "sm5266", scan=banks, select_active_low=low, from_power_up=False)
        yield "sm5266", low, int(rows.single(banked.on[banked.index(strobes)]).max()) + 1


def _score(
    pins: Trace, strobes: Floats, firsts: Floats, kind: str, low: bool, scan: int
) -> tuple[float, float, int]:
    """The share of row changes that go to the next row; of ``firsts`` on row 0; minus faults."""
    driver = rows.run(pins, kind, scan=scan, select_active_low=low, from_power_up=False)
    state = driver.index(strobes)
    row = rows.single(driver.on[state])
    # A shift register's content is unknown until its token is first seen.
    row = row[(row >= 0) | (driver.unknown[state] == 0)]
    steps = row[np.append(True, np.diff(row) != 0)] if len(row) else row
    if len(steps) < 2 or np.mean(row >= 0) < 0.9:
        return 0.0, 0.0, 0
    ordered = float(np.mean((steps[1:] == (steps[:-1] + 1) % scan) & (steps[:-1] >= 0)))
    anchored = np.mean(driver.on[driver.index(firsts)] == 1) if len(firsts) else 0.0
    return round(ordered, 1), round(float(anchored), 1), -len(driver.violations)


def infer(trace: Trace, strobes: Floats, firsts: Floats) -> Rows:
    """``strobes`` are moments at which a row is lit, and ``firsts`` some at which row 0 is."""
    captured = "".join(pin for pin in ROW_PINS if pin in trace.signals)
    if not captured:
        return Rows(doubt="no row line (A, B, C, ...) was captured")
    if len(strobes) < 3:
        return Rows(doubt="too few lines are lit in the capture")
    strobes = strobes[:_MAX_STROBES]
    firsts = firsts[firsts <= strobes[-1]]
    pins = _row_pins(trace, float(strobes[-1])).between(float(strobes[0]))
    moving = "".join(pin for pin in captured if len(changes(pins, pin)))
    if not moving:
        if "A" in captured:
            return Rows(scan=1, sure=True, found=True)
        return Rows(doubt="line A was not captured")

    scores: dict[tuple[str, bool, int], Any] = {}
    for kind, low, scan in _candidates(pins, moving, strobes):
        if 2 <= scan <= 64:
            ordered, anchored, faults = _score(pins, strobes, firsts, kind, low, scan)
            # Two rows are stepped through in any order, so prefer what explains most pins.
            used = {"binary": (scan - 1).bit_length(), "one_hot": scan, "ab": 2}.get(kind, 3)
            scores[kind, low, scan] = (ordered, used >= len(moving), anchored, faults, -used)
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or scores[best][0] < 0.8:
        return _partly(pins, captured, strobes)

    kind, low, scan = best
    if kind == "shift" and "B" not in captured:
        doubt = "B was not captured, so shift and shift_blank look alike"
        return Rows(kind, low, scan, True, True, doubt)
    sure = True
    if kind in ("binary", "sm5266"):
        driver = rows.run(pins, kind, scan=scan, select_active_low=low, from_power_up=False)
        row = rows.single(driver.on[driver.index(strobes)])
        wrapped = bool((np.diff(row[row >= 0]) < 0).any())
        bits = (scan - 1).bit_length()
        full = scan == 1 << bits and bits < 5 and (kind == "binary" or bits >= 3)
        sure = wrapped and not (full and ROW_PINS[bits] not in captured)
    return Rows(kind, low, scan, sure, True)


def _partly(pins: Trace, captured: str, strobes: Floats) -> Rows:
    """What is left to say when no model fits."""
    at = (np.searchsorted(pins.times, strobes, "right") - 1).astype(np.int32)
    level = level_at(pins, "A", at)
    if len(changes(pins, "A")) > 3 and min(level.mean(), 1 - level.mean()) < 0.02:
        why = "C was not captured" if "C" not in captured else "no whole scan fits a known one"
        doubt = f"A pulses between lines, as for a shift register, but {why}"
        return Rows("shift_blank", bool(level.mean() > 0.5), doubt=doubt)
    lines = ", ".join(captured)
    return Rows(doubt=f"no known driver steps through its rows in order on lines {lines}")


def describe(found: Findings, seen: Evidence, guess: Rows) -> dict[str, Any]:
    """Report the driver, and put it in the profile. Returns the arguments for a chip's model."""
    kind, low = guess.kind, guess.active_low
    alike = guess.found and bool(guess.doubt) and not seen.all_pins
    if guess.scan == 1:
        found.figures["row driver"] = "none: the row lines do not move"
    elif guess.found:
        name = "shift or shift_blank" if alike else kind
        found.figures["row driver"] = name + (", active low" if low else "")
    else:
        found.unknown("row driver", guess.doubt)
    # The waveform of shift_blank drives both kinds of shift register.
    chosen = seen.given.get("row_driver", "shift_blank" if alike else kind)
    if "row_driver" not in seen.given and (alike or not guess.found):
        why = f"{guess.doubt}; this drives both" if alike else "--set row_driver to change it"
        found.assumed.append(f"row_driver: {chosen} in the profile; {why}")
    low = seen.given.get("select_polarity", "low" if low else "high") == "low"
    found.settings["row_driver"] = chosen
    found.settings |= {"select_polarity": "low"} if low else {}
    return {"row_driver": seen.given.get("row_driver", kind), "select_active_low": low}


def for_scan(guess: Rows, seen: Evidence, scan: int) -> Rows:
    """A simulated panel of one line has no row pins at all."""
    return Rows(scan=1, sure=True, found=True) if seen.all_pins and scan == 1 else guess


def as_judged(seen: Evidence, guess: Rows) -> Trace:
    """The trace for a chip's model. If no driver fits, it judges no row rather than wrong ones."""
    trace = seen.trace
    if guess.found or "row_driver" in seen.given:
        return trace
    signals = {name: bit for name, bit in trace.signals.items() if name not in tuple(ROW_PINS)}
    return Trace(trace.times, trace.levels, signals, trace.end)
