"""Reads each line where it is steady, for a capture in which it changes beside CLK's edge.

The models read a line just before the edge. So a change that belongs to the other side of the edge
than the capture shows is moved there.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..models.base import CHUNK, LANES, Bools, Entries, Ints, changes, level_at
from ..trace import Trace
from . import sampling

_JUST_BEFORE_NS = 0.25
_NEIGHBOURS = 12  # edges on each side, from which a steady clock's true phase is taken
_EVIDENCE = 100_000  # changes of a line
_STRAY_SHARE = 0.2


def _move_earlier(trace: Trace, at: Entries, flips: NDArray[np.uint32]) -> Trace:
    """Make some of the changes at these entries come just before the rest."""
    if not len(at):
        return trace
    times, levels = trace.times, np.insert(trace.levels, at, trace.levels[at - 1] ^ flips)
    moved = np.maximum(times[at] - _JUST_BEFORE_NS, (times[at] + times[at - 1]) / 2)
    return Trace(np.insert(times, at, moved), levels, trace.signals, trace.end)


@dataclass(frozen=True)
class Margin:
    """The lines that are read a sample after CLK's rise, and how many changes are in doubt."""

    late: list[str]
    doubtful: int


def _offsets(
    trace: Trace, changed: Entries, edges: Entries, sample_ns: float
) -> tuple[Entries, Ints]:
    """The rise nearest to each change, and by how many samples the change follows it."""
    following = np.searchsorted(edges, changed)
    before, after = edges.take(following - 1, mode="clip"), edges.take(following, mode="clip")
    at = trace.times[changed]
    nearest = np.where(at - trace.times[before] < trace.times[after] - at, before, after)
    samples = np.maximum(np.rint(np.abs(at - trace.times[nearest]) / sample_ns), 1)
    return nearest, np.sign(changed - nearest) * samples.clip(max=1e6).astype(np.int64)


@dataclass(frozen=True)
class _Spread:
    """A line's changes in the samples beside a rise: two before, one before, in it, and after."""

    two_before: int
    before: int
    ties: int
    after: int
    two_after: int

    @classmethod
    def of(cls, offsets: Ints, which: Bools | slice = slice(None)) -> _Spread:
        return cls(*np.bincount(offsets[which].clip(-3, 3) + 3, minlength=7)[1:6].tolist())

    @property
    def lean(self) -> int:
        return self.before - self.after


def _onto_edges(trace: Trace, name: str, edges: Entries, side: int, sample_ns: float) -> None:
    """Move a line's changes that are one sample to this side of a rise into the rise's sample."""
    changed = changes(trace, [name])
    for start in range(0, len(changed), CHUNK):
        part = changed[start : start + CHUNK]
        nearest, offsets = _offsets(trace, part, edges, sample_ns)
        stray = (offsets == side) & (np.abs(part - nearest) == 1)
        trace.levels[np.minimum(part, nearest)[stray]] ^= np.uint32(1 << trace.signals[name])


def settle(
    trace: Trace, names: Iterable[str], sample_ns: float, period_ns: float
) -> tuple[Trace, Margin]:
    """Put the changes at CLK's rise on the side where the line's other changes lie.

    A line that changes with the rise nearly always has too few others to tell, and goes with LE
    and the lanes. This uses up the trace.
    """
    edges = np.ascontiguousarray(sampling.rises(trace))
    if not len(edges) or sample_ns <= 2 * _JUST_BEFORE_NS:
        return trace, Margin([], 0)
    spreads, returning, totals = {}, set(), {}
    for name in names:
        changed = changes(trace, [name])
        offsets = _offsets(trace, changed[:_EVIDENCE], edges, sample_ns)[1]
        spreads[name], totals[name] = _Spread.of(offsets), len(changed) / max(len(offsets), 1)
        high = level_at(trace, name, changed[:_EVIDENCE])
        up, down = _Spread.of(offsets, high), _Spread.of(offsets, ~high)
        if name in LANES and up.before > 4 * up.after and down.after > 4 * down.before:
            returning.add(name)  # to zero: a 1 is a pulse around the rise
    roomy = period_ns > 4.5 * sample_ns  # so that a sample after a rise is far from the next
    shared = sum(spreads[name].lean for name in spreads if name in LANES)
    if roomy and "LE" in spreads and spreads["LE"].lean + spreads["LE"].two_before > 0:
        shared = max(shared, 1)

    early = rising_early = doubtful = 0
    late = []
    for name, spread in spreads.items():
        bit = 1 << trace.signals[name]
        if name in returning:
            rising_early |= bit
            continue
        few = spread.before + spread.after <= _STRAY_SHARE * spread.ties
        lean = shared if name in LANES and few and shared else spread.lean
        if spread.ties and lean > 0:
            early |= bit
            late.append(name)
        strays, beyond = (
            (spread.after, spread.two_after) if lean > 0 else (spread.before, spread.two_before)
        )
        rest = spread.before + spread.ties + spread.after - strays
        if roomy and spread.ties and 0 < strays <= _STRAY_SHARE * rest and not beyond:
            if name in (*LANES, "LE"):
                _onto_edges(trace, name, edges, 1 if lean > 0 else -1, sample_ns)
        elif not lean or 2 * max(spread.before, spread.after) <= 3 * strays > 0:
            doubtful += round(spread.ties * totals[name])
    flips = trace.levels[edges] ^ trace.levels[edges - 1]
    flips &= np.uint32(early) | trace.levels[edges] & np.uint32(rising_early)
    return _move_earlier(trace, edges[flips != 0], flips[flips != 0]), Margin(late, doubtful)


def settle_double(trace: Trace) -> tuple[Trace, int]:
    """The same where both edges take data, so that changes crowd both sides of each.

    Its neighbours show whether an edge was seen early or late. If early, the sample that shows
    it is the nearest to the true edge, and holds its data. All ties are counted as in doubt.
    """
    edges, others = changes(trace, ["CLK"]), ~np.uint32(1 << trace.signals["CLK"])
    window = np.full(2 * _NEIGHBOURS + 1, 1 / (2 * _NEIGHBOURS))
    window[[0, -1]] /= 2  # as many rises as falls
    found, ties = [edges[:0]], 0
    for start in range(0, len(edges) - 2 * _NEIGHBOURS, CHUNK):
        part = edges[start : start + CHUNK + 2 * _NEIGHBOURS]
        times, inner = trace.times[part] - trace.times[part[0]], slice(_NEIGHBOURS, -_NEIGHBOURS)
        early = np.convolve(times, window, "valid") > times[inner]
        tied = ((trace.levels[part] ^ trace.levels[part - 1]) & others != 0)[inner]
        found.append(part[inner][tied & early])
        ties += int(tied.sum())
    at = np.concatenate(found)
    return _move_earlier(trace, at, (trace.levels[at] ^ trace.levels[at - 1]) & others), ties
