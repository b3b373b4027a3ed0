"""A capture's resolution, and the clock and pulses as far as that shows them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..models.base import Entries, Floats, Ints, changes, level_at, pulses
from ..trace import Trace

_EVIDENCE = 400_000  # changes that an estimate looks at


def commonest(values: Ints | Entries, default: int = 0) -> int:
    found, counts = np.unique(values, return_counts=True)
    return int(found[counts.argmax()]) if len(found) else default


def rises(trace: Trace, name: str = "CLK") -> Entries:
    starts = pulses(trace, name)[0]
    return starts[starts > 0]


def sample_period(times: Floats) -> float:
    """The coarsest grid that the changes lie on, allowing for times printed with few digits."""
    steps = np.diff(times[1:_EVIDENCE])
    steps = np.rint(steps[steps < 1e9] * 1e3).astype(np.int64)  # ps
    steps, counts = np.unique(steps[steps > 0], return_counts=True)
    if not len(steps):
        return 0.0
    quantum = int(np.gcd.reduce(steps))
    if quantum <= 1000:  # Perhaps only the last digit printed, as in 41, 42 and 83 ns at 24 MHz.
        lowest = steps <= steps[0] + quantum
        shortest = float(np.average(steps[lowest], weights=counts[lowest]))
        for parts in range(1, min(int(shortest / quantum / 3.5), 200) + 1):
            grid = shortest / parts
            for reach in (2, 4, 8, 16):
                near = steps <= reach * shortest
                samples = np.rint(steps[near] / grid)
                grid = float((steps * counts)[near] @ samples / (counts[near] @ samples**2))
            if np.abs(steps[near] - samples * grid).max() <= 1.2 * quantum:
                return grid / 1e3
    return quantum / 1e3


@dataclass(frozen=True)
class Clock:
    """The usual period of CLK, pauses aside, and how far a measured time may be from the truth."""

    period_ns: float
    uncertainty_ns: float
    shortest_ns: float

    @property
    def hz(self) -> float:
        return 1e9 / self.period_ns


def measure_clock(trace: Trace, sample_ns: float, name: str = "CLK") -> Clock | None:
    edges = rises(trace, name)
    if len(edges) < 16:
        return None
    first = max(0, (len(edges) - 4 * _EVIDENCE) // 2)
    periods = np.diff(trace.times[edges[first : first + 4 * _EVIDENCE]])
    middle = float(np.median(periods))
    near = np.abs(periods - middle) <= 2.4 * sample_ns + 1
    # Within a burst the errors of sampling cancel. At its ends a period may hide a short pause.
    inner = near & np.append(True, near[:-1]) & np.append(near[1:], True)
    usual = periods[inner] if inner.any() else periods
    # Sampling alone gives a steady clock two lengths. A third shows that the edges jitter.
    jitter = float(np.ptp(usual)) > 1.5 * sample_ns
    # A time printed in whole nanoseconds adds its rounding.
    rounding = 1.0 if sample_ns != round(sample_ns) and (usual == np.rint(usual)).all() else 0.1
    shortest = min(
        float(np.diff(trace.times[edges[start : start + _EVIDENCE + 1]]).min())
        for start in range(0, len(edges) - 1, _EVIDENCE)
    )
    return Clock(float(usual.mean()), sample_ns * (1 + jitter) + rounding, shortest)


def pulse_clocks(trace: Trace, name: str, active_low: bool, edges: Entries) -> tuple[Entries, Ints]:
    """Where each whole pulse begins, and how many of these clock edges it spans."""
    starts, ends = pulses(trace, name, active_low)
    starts = starts[: len(ends)]
    starts, ends = starts[starts > 0], ends[starts > 0]
    edges = np.ascontiguousarray(edges)
    return starts, np.searchsorted(edges, ends, "right") - np.searchsorted(edges, starts, "right")


def idles_high(trace: Trace, name: str) -> bool:
    """Whether a signal's usual pulse is a low one."""
    edges = changes(trace, [name])[:_EVIDENCE]
    if len(edges) < 3:
        return False
    lasts, high = np.diff(trace.times[edges]), level_at(trace, name, edges[:-1])
    return bool(np.median(lasts[high]) > np.median(lasts[~high]))
