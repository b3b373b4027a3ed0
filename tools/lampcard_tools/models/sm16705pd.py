"""A string of SM16705PD chips, seen from its data input."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from .base import Bools, Floats, Log, Violation, figure, format_report, pulses, within

CHIP_BITS = 80
RESET_NS = 200_000.0
LOW_LIMIT_NS = 20_000.0
_ONE_FROM_NS = 600.0  # Midway between the longest 0 and the shortest 1.
_LIMITS_NS: dict[str, tuple[float, float]] = {
    "period": (1200, np.inf),
    "t0h": (200, 400),
    "t0l": (800, np.inf),
    "t1h": (800, 1000),
    "t1l": (200, np.inf),
}
_SOURCE = "SM16705PD, data format"

Levels = NDArray[np.uint16]  # [chip, channel], in the order R, G, B, W, Y.


@dataclass(frozen=True)
class Frame:
    """The bits before a reset, from the first rise to the last fall, and what they left shown."""

    start_ns: float
    end_ns: float
    bits: int
    sent: Levels = field(repr=False)
    trailer: bytes
    accepted: bool
    shown: Levels = field(repr=False)
    standby: bool


@dataclass(frozen=True)
class Result:
    """``pending_bits`` came after the last reset, and are in no frame.

    ``timing`` gives the least and greatest ns of each of period, t0h, t0l, t1h, t1l and reset that
    the trace holds.
    """

    frames: list[Frame] = field(repr=False)
    shown: Levels = field(repr=False)
    standby: bool
    pending_bits: int
    fps: float | None
    timing: dict[str, tuple[float, float]]
    violations: list[Violation]

    def report(self) -> str:
        accepted = sum(frame.accepted for frame in self.frames)
        figures = {
            "frames": f"{len(self.frames)}, {accepted} accepted",
            "frame rate": figure(self.fps, "Hz"),
            **{name: f"{low:.1f} to {high:.1f} ns" for name, (low, high) in self.timing.items()},
            "at the end": "standby" if self.standby else "running",
        }
        return format_report(f"SM16705PD, {len(self.shown)} chips", figures, self.violations)


def _check_bits(
    log: Log, rises: Floats, high: Floats, low: Floats, inner: Bools
) -> dict[str, tuple[float, float]]:
    """``inner`` marks the bits that another follows within the frame."""
    one, timing = high > _ONE_FROM_NS, {}
    for name, times, chosen in (
        ("period", high + low, inner),
        ("t0h", high, ~one),
        ("t0l", low, ~one & inner),
        ("t1h", high, one),
        ("t1l", low, one & inner),
    ):
        ns, at = times[chosen], rises[chosen]
        what = "the bit period" if name == "period" else name.upper()
        log.at_least(name, what, ns, at, _LIMITS_NS[name][0], _SOURCE)
        log.at_most(name, what, ns, at, _LIMITS_NS[name][1], _SOURCE)
        if len(ns):
            timing[name] = (float(ns.min()), float(ns.max()))
    log.flag(
        "gap",
        inner & (low >= LOW_LIMIT_NS + log.resolution),
        rises,
        lambda i: (
            f"a low of {low[i] / 1e3:.1f} us is neither a bit (under 20 us) "
            f"nor a reset (200 us or more) ({_SOURCE}, note 8)"
        ),
    )
    return timing


def _split(bits: Bools, trailer_bits: int) -> tuple[Levels, bytes]:
    data = max(0, len(bits) - trailer_bits)
    words = np.packbits(bits[: data - data % CHIP_BITS]).view(">u2")
    return words.astype(np.uint16).reshape(-1, 5), np.packbits(bits[data:]).tobytes()


def run(
    trace: Trace,
    *,
    count: int,
    signal: str = "D0",
    trailer_bits: int = 0,
    black_sleeps: bool = True,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
) -> Result:
    """Play one signal into a string of ``count`` chips.

    The datasheet does not say what sets off its automatic power saving. ``black_sleeps`` assumes
    the worst: an all-black frame puts the string in standby, and does not wake it.
    """
    within("count", count, 1)
    within("trailer_bits", trailer_bits, 0)
    log = Log(resolution_ns)
    log.require(trace, signal)
    starts, ends = pulses(trace, signal)
    rises, falls = trace.times[starts], trace.times[ends]
    idle_from = float(trace.times[0])
    if len(falls) and starts[0] == 0:  # High at the start: not a whole bit.
        idle_from, rises, falls = float(falls[0]), rises[1:], falls[1:]
    low = np.append(rises[1:], trace.end)[: len(falls)] - falls
    reset = low >= RESET_NS - log.slack
    inner = ~reset
    inner[len(rises) - 1 :] = False
    rises = rises[: len(falls)]
    high = falls - rises
    timing = _check_bits(log, rises, high, low, inner)
    if reset.any():
        timing["reset"] = (float(low[reset].min()), float(low[reset].max()))
    lead = rises[:1] - idle_from
    if from_power_up:
        log.at_least("reset", "the low before the first frame", lead, rises, RESET_NS, _SOURCE)
    clean_start = bool((lead >= RESET_NS - log.slack).all())

    frames: list[Frame] = []
    shown, standby = np.zeros((count, 5), np.uint16), from_power_up
    bounds = [0, *(np.flatnonzero(reset) + 1).tolist()]
    for first, stop in zip(bounds, bounds[1:], strict=False):
        if not (first or clean_start or from_power_up):
            continue
        bits = stop - first
        if bits < trailer_bits or (bits - trailer_bits) % CHIP_BITS:
            extra = f" and a trailer of {trailer_bits}" if trailer_bits else ""
            message = f"a frame has {bits} bits, not {CHIP_BITS} a chip{extra} ({_SOURCE})"
            log.add("bit_count", rises[first], message)
        sent, trailer = _split(high[first:stop] > _ONE_FROM_NS, trailer_bits)
        accepted, reached = not standby, sent[:count]
        shown = shown.copy()
        if accepted:
            shown[: len(reached)] = reached
        # The SM16825E trailer: five gains of 5 bits, 2 mode bits and 5 reserved.
        told = trailer_bits == 32 and len(trailer) == 4 and trailer[3] >> 5 & 3 == 0b01
        standby = told or (black_sleeps and not reached.any() and not shown.any())
        if standby:
            shown[:] = 0
        start, end = float(rises[first]), float(falls[stop - 1])
        frames.append(Frame(start, end, bits, sent, trailer, accepted, shown, standby))
    periods = np.diff([frame.start_ns for frame in frames])
    fps = 1e9 / float(np.median(periods)) if len(periods) else None
    return Result(frames, shown, standby, len(falls) - bounds[-1], fps, timing, log.violations)
