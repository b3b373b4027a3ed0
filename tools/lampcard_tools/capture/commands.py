"""LE pulses by their width in clocks, and the words that they take. No chip is assumed."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..models.base import CHUNK, Entries, Floats, Ints, lanes_of, pulses, sample
from ..trace import Trace
from . import sampling

Words = NDArray[np.uint16]


@dataclass(frozen=True)
class Commands:
    """Each whole pulse: when it ends, and how many of ``edges`` it spans and has behind it."""

    trace: Trace
    edges: Entries
    times: Floats
    widths: Ints
    shifted: Ints

    def count(self, *widths: int) -> int:
        return int(np.isin(self.widths, widths).sum())

    def share(self, *widths: int) -> float:
        return self.count(*widths) / max(len(self.widths), 1)

    def at(self, *widths: int) -> Ints:
        return np.flatnonzero(np.isin(self.widths, widths))

    def words(self, which: Ints, chips: int = 1) -> Words:
        """The last words shifted before some pulses end, as [pulse, lane, place in the shift]."""
        lanes, back = lanes_of(self.trace), np.arange(-16 * chips, 0)
        words = np.zeros((len(which), len(lanes), chips), np.uint16)
        batch = max(1, CHUNK // max(len(back), 1))
        for start in range(0, len(which) if len(self.edges) and chips else 0, batch):
            edge = self.shifted[which[start : start + batch], None] + back
            bits = sample(self.trace, lanes, self.edges[np.maximum(edge, 0)]) * (edge >= 0)
            for n in range(len(lanes)):
                words[start : start + batch, n] = np.packbits(bits & (1 << n), axis=1).view(">u2")
        return words

    def written(self, *widths: int) -> list[tuple[int, dict[str, int]]]:
        """The index of each pulse of these widths, and each lane's word for the nearest chip."""
        which = self.at(*widths)
        which = which[self.shifted[which] >= 16]
        lanes, words = lanes_of(self.trace), self.words(which)[:, :, 0].tolist()
        return [(n, dict(zip(lanes, w, strict=True))) for n, w in zip(which, words, strict=True)]

    def summary(self) -> str:
        usual = Counter(self.widths.tolist()).most_common(8)
        return ", ".join(f"{width} ({count:,}x)" for width, count in usual) or "none"


def read(trace: Trace, edges: Entries | None = None, active_low: bool = False) -> Commands:
    """``edges`` are those of CLK that take data: by default, its rises."""
    edges = np.ascontiguousarray(sampling.rises(trace) if edges is None else edges)
    starts, ends = pulses(trace, "LE", active_low)
    starts = starts[: len(ends)]
    starts, ends = starts[starts > 0], ends[starts > 0]
    before, after = (np.searchsorted(edges, at, "right") for at in (starts, ends))
    return Commands(trace, edges, trace.times[ends], after - before, after)
