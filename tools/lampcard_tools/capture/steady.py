"""Sets junk aside: an analyser's stale buffer, a probe that slips, a card that loses power.

No card pulses LE about as fast as its clock, or its higher row lines at nearly every sample.
"""

from __future__ import annotations

import numpy as np

from ..models.base import Floats, changes
from ..trace import Trace
from .recording import Recording

_EDGES = 16  # of a slow line, that are judged together
_FEWEST_CLOCK_EDGES = 4  # A line may be latched again and again with no clock at all.
_MOST_CLOCK_EDGES = 60  # Eight latches of a single chip span 224.
_MOST_SAMPLES = 80
_SLOW_LINES = ("LE", *"CDEFGH")  # A and B clock some row drivers.


def _junk(trace: Trace, sample_ns: float) -> tuple[Floats, Floats]:
    """The starts and ends of the stretches that no card sent, in order."""
    starts, ends = [np.empty(0)], [np.empty(0)]
    for name in trace.signals.keys() & _SLOW_LINES:
        edges = changes(trace, [name])
        first, last = edges[: 1 - _EDGES], edges[_EDGES - 1 :]
        # Between these, a signal has many other changes. This spares a pass over the clock.
        close = last - first < 4 * _MOST_CLOCK_EDGES * len(trace.signals)
        first, last = first[close], last[close]
        wild = trace.times[last] - trace.times[first] <= _MOST_SAMPLES * sample_ns
        if name == "LE" and len(first):
            clock = changes(trace, ["CLK"])
            clocks = np.searchsorted(clock, last) - np.searchsorted(clock, first)
            wild |= (clocks >= _FEWEST_CLOCK_EDGES) & (clocks <= _MOST_CLOCK_EDGES)
        if wild.any():
            start, end = trace.times[first[wild]], trace.times[last[wild]]
            margin = np.median(end - start) / 2
            starts.append(start - margin)
            ends.append(end + margin)
    start, end = np.concatenate(starts), np.concatenate(ends)
    order = np.argsort(start)
    return start[order], np.maximum.accumulate(end[order])


def keep_steady_part(recording: Recording, sample_ns: float) -> None:
    """Cut the trace down to the stretch between junk that holds most changes, and say so."""
    trace = recording.trace
    starts, ends = _junk(trace, sample_ns)
    if not len(starts):
        return
    begin = float(trace.times[0])
    froms, untils = np.append(begin, ends), np.append(starts, trace.end)
    sizes = np.searchsorted(trace.times, untils) - np.searchsorted(trace.times, froms)
    best = int(sizes.argmax())
    if sizes[best] < 64:
        recording.remarks.append(
            "LE or the row lines change as fast as a clock all through the capture. Check the"
            " probes, their ground, and which channel is which."
        )
        return
    start, end = float(froms[best]), float(untils[best])
    recording.trace = trace.between(start, end)
    parts = [
        f"the {which} {ns / 1e3:,.6g} us"
        for which, ns in (("first", start - begin), ("last", trace.end - end))
        if ns > 0
    ]
    recording.set_aside = (
        f"{' and '.join(parts)}, with {len(trace.times) - len(recording.trace.times):,} changes:"
        " junk, in which LE or the row lines change faster than any card drives them"
        + (", and all beyond it" if np.count_nonzero(sizes >= 64) > 1 else "")
    )
