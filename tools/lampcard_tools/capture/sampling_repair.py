"""Puts back the pulses that coarse sampling lost.

At three samples to a clock, the shorter half of a period is hardly longer than a sample. A little
jitter then hides a pulse.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..models.base import CHUNK, Floats, changes, level_at, pulses
from ..trace import Trace
from . import sampling

_MARGINAL_SAMPLES = 1.6
_LONGEST_RUN = 12  # lost pulses in a row, as when the sample rate is near a multiple of the clock


def _regularity(trace: Trace) -> int:
    """How many latches come after whole words, and how many ROW pulses after the usual line."""
    edges = np.ascontiguousarray(sampling.rises(trace))
    latches, lines = (
        np.diff(np.searchsorted(edges, sampling.rises(trace, name), "right"))
        for name in ("LE", "OE")
    )
    return int((latches % 8 == 0).sum() + (lines == sampling.commonest(lines)).sum())


def _missing(trace: Trace, period: float, sample_ns: float) -> Floats:
    """The samples in which a rise was due, and is not."""
    edges, found = sampling.rises(trace), [np.empty(0)]
    for start in range(0, len(edges), CHUNK):
        times = trace.times[edges[start : start + CHUNK + 1]]
        gaps = np.diff(times)
        count = np.rint(gaps / period)
        fits = (np.abs(gaps - count * period) < 1.5 * sample_ns) & (gaps > period + 1.5 * sample_ns)
        for n in range(1, _LONGEST_RUN + 1):
            at = np.flatnonzero(fits & (count > n) & (count <= _LONGEST_RUN + 1))
            found.append(times[at] + np.rint(gaps[at] * n / count[at] / sample_ns) * sample_ns)
    return np.sort(np.concatenate(found))


def _with_pulses(
    trace: Trace, name: str, moments: Floats
) -> tuple[NDArray[np.intp], NDArray[np.uint32]]:
    """Where new entries go, and all the levels, if a signal flips between each two moments."""
    at = np.searchsorted(trace.times, moments)
    levels = np.insert(trace.levels, at, trace.levels[at - 1])
    placed = at + np.arange(len(at))
    first, stop = placed[::2], placed[1::2]
    for offset in range(int((stop - first).max())):
        levels[(first + offset)[first + offset < stop]] ^= np.uint32(1 << trace.signals[name])
    return at, levels


def restore_clocks(trace: Trace, period: float, sample_ns: float) -> tuple[Trace, int]:
    """The trace, and how many lost pulses of CLK were put back in it.

    A card's own pause looks the same, so they stay only if the words and lines come out better.
    """
    edges = changes(trace, ["CLK"])[:CHUNK]
    lasts, high = np.diff(trace.times[edges]), level_at(trace, "CLK", edges[:-1])
    low_ns, high_ns = (np.minimum(lasts[high == level], period).mean() for level in (False, True))
    if min(low_ns, high_ns) > _MARGINAL_SAMPLES * sample_ns or period < 2.5 * sample_ns:
        return trace, 0
    due = _missing(trace, period, sample_ns)
    # A lost low ends just after its sample, and a lost high begins just before it. Either way
    # the rise takes the data of the half period that was seen.
    around = [np.searchsorted(trace.times, due + side * sample_ns) - 1 for side in (-0.9, 0.9)]
    before, after = (level_at(trace, "CLK", entries.astype(np.int32)) for entries in around)
    due, stuck_high = due[before == after], before[before == after]
    if not len(due):
        return trace, 0
    starts = due - np.where(stuck_high, 0.8, 0.1) * sample_ns
    moments = np.column_stack([starts, starts + 0.9 * sample_ns]).ravel()
    at, levels = _with_pulses(trace, "CLK", moments)
    # Counting clocks takes no times, which would be the bulk of a second copy.
    if _regularity(Trace(trace.times, levels, trace.signals, trace.end)) <= _regularity(trace):
        return trace, 0
    return Trace(np.insert(trace.times, at, moments), levels, trace.signals, trace.end), len(due)


def restore_latches(
    trace: Trace, columns: int, le_low: bool, oe_low: bool, sample_ns: float
) -> tuple[Trace, int]:
    """The same for LE, where whole lines are shifted with no latch and its pulses are that short.

    Each goes just before the next clock or OE pulse.
    """
    opens, closes = pulses(trace, "LE", le_low)
    widths = trace.times[closes] - trace.times[opens[: len(closes)]]
    if widths.mean() > _MARGINAL_SAMPLES * sample_ns:
        return trace, 0
    edges = np.ascontiguousarray(sampling.rises(trace))
    counts = np.searchsorted(edges, closes)
    gaps = np.diff(counts)
    lost = np.flatnonzero((gaps > columns) & (gaps % columns == 0))
    if not len(lost):
        return trace, 0
    due = np.concatenate([np.arange(counts[n] + columns, counts[n + 1], columns) for n in lost])
    ons = np.append(pulses(trace, "OE", oe_low)[0], len(trace.times))
    ends = trace.times[np.minimum(edges[due], ons[np.searchsorted(ons, edges[due - 1], "right")])]
    moments = np.column_stack([ends - 0.95 * sample_ns, ends - 0.05 * sample_ns]).ravel()
    at, levels = _with_pulses(trace, "LE", moments)
    return Trace(np.insert(trace.times, at, moments), levels, trace.signals, trace.end), len(due)
