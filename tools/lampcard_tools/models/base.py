"""What the models share: violations, and edge arithmetic that keeps memory low."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import UserError
from ..trace import Trace

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Entries = NDArray[np.int32]  # Positions in a trace, in half the room of the default type.

LANES = ("R1", "G1", "B1", "R2", "G2", "B2")
CHUNK = 1 << 19
ROUNDING_NS = 1e-3


@dataclass(frozen=True)
class Violation:
    """One broken rule: when it first broke, how often, and by how much that first time."""

    rule: str
    time_ns: float
    count: int
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message} ({self.count}x, first at {self.time_ns / 1e3:.3f} us)"


class Log:
    """Collects violations, one entry per rule. ``slack`` is how far a time may miss its limit."""

    def __init__(self, resolution_ns: float = 0.0) -> None:
        self.resolution = resolution_ns
        self.slack = resolution_ns + ROUNDING_NS
        self._found: dict[str, Violation] = {}

    @property
    def violations(self) -> list[Violation]:
        return sorted(self._found.values(), key=lambda found: found.time_ns)

    def add(self, rule: str, time_ns: float, message: str, count: int = 1) -> None:
        old = self._found.get(rule)
        if old is not None:
            count += old.count
            if old.time_ns <= time_ns:
                time_ns, message = old.time_ns, old.message
        self._found[rule] = Violation(rule, float(time_ns), count, message)

    def flag(self, rule: str, bad: Bools, times: Floats, message: Callable[[int], str]) -> None:
        """Record the places where ``bad`` is set. ``message`` describes one, given its index."""
        if bad.any():
            first = int(bad.argmax())
            self.add(rule, times[first], message(first), int(np.count_nonzero(bad)))

    def at_least(
        self, rule: str, what: str, ns: Floats, times: Floats, limit: float, source: str
    ) -> None:
        self.flag(
            rule,
            ns < limit - self.slack,
            times,
            lambda i: f"{what} is {ns[i]:.1f} ns, under the {limit:g} ns minimum ({source})",
        )

    def at_most(
        self, rule: str, what: str, ns: Floats, times: Floats, limit: float, source: str
    ) -> None:
        self.flag(
            rule,
            ns > limit + self.slack,
            times,
            lambda i: f"{what} is {ns[i]:.1f} ns, over the {limit:g} ns maximum ({source})",
        )

    def require(self, trace: Trace, *names: str) -> None:
        """Report the signals without which nothing can be decoded."""
        missing = [name for name in names if name not in trace.signals]
        if missing:
            self.add("missing_signal", trace.times[0], f"the trace has no {', '.join(missing)}")


def choose(setting: str, value: str, allowed: Collection[str]) -> None:
    if value not in allowed:
        raise UserError(f"{setting} is {value!r}; use one of {', '.join(allowed)}")


def within(setting: str, value: int | None, low: int, high: int | None = None) -> None:
    if value is not None and (value < low or (high is not None and value > high)):
        allowed = f"{low} or more" if high is None else f"{low} to {high}"
        raise UserError(f"{setting} is {value}; use {allowed}")


def lanes_of(trace: Trace) -> list[str]:
    return [lane for lane in LANES if lane in trace.signals]


def changes(trace: Trace, names: Iterable[str]) -> Entries:
    """The entries at which any of these signals changes. An absent signal never does."""
    mask = np.uint32(sum({1 << trace.signals[name] for name in names if name in trace.signals}))
    parts = [np.empty(0, np.int32)]
    for start in range(0, len(trace.levels) - 1, CHUNK):
        part = trace.levels[start : start + CHUNK + 1] & mask
        parts.append((np.flatnonzero(part[1:] != part[:-1]) + start + 1).astype(np.int32))
    return np.concatenate(parts)


def level_at(trace: Trace, name: str, entries: Entries | int) -> Bools:
    """A signal's level at some entries. An absent signal is low."""
    mask = 1 << trace.signals[name] if name in trace.signals else 0
    return np.asarray((trace.levels[entries] & np.uint32(mask)) != 0)


def pulses(trace: Trace, name: str, active_low: bool = False) -> tuple[Entries, Entries]:
    """The entries at which a signal turns active, and those at which it turns idle again.

    A pulse under way at the start begins at entry 0. One cut off by the end has no second entry.
    """
    edges = changes(trace, [name])
    if name in trace.signals and bool(level_at(trace, name, 0)) != active_low:
        edges = np.concatenate([np.zeros(1, np.int32), edges])
    return edges[::2], edges[1::2]


def sample(trace: Trace, lanes: list[str], edges: Entries) -> NDArray[np.uint8]:
    """The lanes' levels just before some clock edges, with lane n in bit n."""
    levels = trace.levels[edges - 1]
    packed = np.zeros(edges.shape, np.uint8)
    for n, lane in enumerate(lanes):
        packed |= ((levels >> np.uint32(trace.signals[lane])) & 1).astype(np.uint8) << np.uint8(n)
    return packed


@dataclass
class Margins:
    """Checks setup and hold times, and keeps the least of each. Its rules start with ``prefix``."""

    trace: Trace
    log: Log
    setup_limit: float
    hold_limit: float
    source: str
    prefix: str = ""
    setup: float | None = None
    hold: float | None = None

    def check(self, what: str, changed: Entries, edges: Entries) -> None:
        """Measure a signal's changes against sampling edges. A tie is a hold time of zero."""
        if not len(changed):
            return
        times = self.trace.times
        for start in range(0, len(edges), CHUNK):
            part = edges[start : start + CHUNK]
            at = times[part]
            after = np.searchsorted(changed, part)
            setup = np.where(after > 0, at - times[changed[after - 1]], np.inf)
            hold = times[changed.take(after, mode="clip")] - at
            hold[after == len(changed)] = np.inf
            for name, ns, limit in (
                ("setup", setup, self.setup_limit),
                ("hold", hold, self.hold_limit),
            ):
                self.log.at_least(self.prefix + name, f"{what} {name}", ns, at, limit, self.source)
            self.setup, self.hold = least(self.setup, setup), least(self.hold, hold)


def least(known: float | None, values: Floats) -> float | None:
    """The smaller of a running minimum and some values; None while nothing was measured."""
    low = float(values.min(initial=np.inf if known is None else known))
    return low if np.isfinite(low) else None


def figure(value: float | None, unit: str = "", scale: float = 1.0) -> str:
    return "not measured" if value is None else f"{value / scale:.6g} {unit}".rstrip()


def format_report(title: str, figures: dict[str, str], violations: list[Violation]) -> str:
    width = max(map(len, figures))
    lines = [title, *(f"  {name:<{width}}  {value}" for name, value in figures.items())]
    lines.append(f"Violations: {len(violations) or 'none'}")
    return "\n".join([*lines, *(f"  {violation}" for violation in violations)])
