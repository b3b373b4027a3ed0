"""Tells SM16705PD strings, of 80 bits a chip, from the many others with nearly their timing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..models.base import Bools, pulses
from ..models.sm16705pd import CHIP_BITS, LOW_LIMIT_NS
from ..trace import Trace
from .sampling import commonest

_OTHERS = {
    24: "WS2812, WS2811 or SK6812 RGB",
    32: "SK6812 RGBW or TM1814",
    40: "WS2805",
    48: "UCS8903 or WS2816",
    64: "UCS8904",
}
_EVIDENCE = 400_000  # pulses
_TRAILER_BITS = 32
_TYPICAL_HIGH_NS = (300, 900)  # SM16705PD, data format
_TYPICAL_WITHIN_NS = 45


@dataclass(frozen=True)
class _Frame:
    """A string's last frame of the usual length, and whether its timing is an SM16705PD's."""

    bits: Bools
    typical: bool

    def repeats(self, lag: int) -> float:
        """How much of it equals what came so many bits before."""
        return float(np.mean(self.bits[lag:] == self.bits[:-lag])) if len(self.bits) > lag else 0.5

    @property
    def has_trailer(self) -> bool:
        """In the SM16825E's layout: a mode of 00 or 01, and five ones."""
        ends = self.bits[-5:].all() and not self.bits[-7:-6].any()
        return len(self.bits) % CHIP_BITS == _TRAILER_BITS and bool(ends)


def _frame(trace: Trace, signal: str) -> _Frame | None:
    starts, ends = (part[:_EVIDENCE] for part in pulses(trace, signal))
    rises, falls = trace.times[starts], trace.times[ends]
    until = rises[len(falls)] if len(rises) > len(falls) else trace.end
    lows = np.append(rises[: len(falls)], until) - np.append(trace.times[0], falls)
    resets = np.flatnonzero(lows[:_EVIDENCE] >= LOW_LIMIT_NS)
    lengths = np.diff(resets)
    usual = commonest(lengths[lengths >= min(_OTHERS)])
    if not usual:
        return None
    first = resets[np.flatnonzero(lengths == usual)[-1]]
    high = falls[first : first + usual] - rises[first : first + usual]
    bits = high > 520
    typical = all(
        abs(high[bits == bit].mean() - ns) < _TYPICAL_WITHIN_NS
        for bit, ns in enumerate(_TYPICAL_HIGH_NS)
        if (bits == bit).any()
    )
    return _Frame(bits, typical)


def other_chip(trace: Trace) -> tuple[str, bool]:
    """What else the strings look like, or nothing, and whether that rules out the SM16705PD."""
    frames = [frame for name in trace.signals if (frame := _frame(trace, name))]
    if not frames or all(frame.has_trailer for frame in frames):
        return "", False
    lengths = [len(frame.bits) for frame in frames]
    rests = {length % CHIP_BITS for length in lengths}
    # Two chips of 40 bits are always one of 80, so only an odd count shows them.
    sizes = [n for n in _OTHERS if not any(length % n for length in lengths)]
    sizes = [n for n in sizes if n != 40 or rests != {0}]

    def repeats(lag: int) -> float:
        return float(np.mean([frame.repeats(lag) for frame in frames]))

    ours = min(lengths) >= CHIP_BITS and len(rests) == 1 and min(rests) % 8 == 0
    if not sizes:
        return (
            ("", False) if ours else (f"a one-wire string with frames of {lengths[0]} bits", True)
        )
    size = max(sizes, key=lambda n: repeats(n) - 0.004 * n)  # of equals, the smallest
    counts = ", ".join(str(length // size) for length in lengths)
    looks = f"a string of {counts} LEDs of {size} bits, such as {_OTHERS[size]}"
    if not ours or rests != {0} or repeats(size) > repeats(CHIP_BITS) + 0.15:
        return looks, True
    if repeats(CHIP_BITS) > repeats(size) + 0.15:
        return "", False
    # The data does not tell. Some WS2812 drivers use this very timing, and are far commoner.
    if 24 not in sizes and all(frame.typical for frame in frames):
        return "", False
    return looks, False
