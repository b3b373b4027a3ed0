"""What every reader produces, and the limits on its size."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..errors import UserError
from ..trace import Trace

MAX_BYTES = 4 << 30  # of a file, and of the samples that a .sr file unpacks to
MAX_CHANGES = 100_000_000
MAX_CHANNELS = 4096
MAX_NS = 1e15  # beyond this a float no longer holds a fraction of a nanosecond
_STRETCH = 1 << 18
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}

# Given a file's channel names, says which to keep: {signal: index among the names}.
Choose = Callable[[list[str]], dict[str, int]]
Progress = Callable[[float], None]  # takes the share that is done


@dataclass
class Recording:
    """``columns`` gives the file's name for each signal, and ``ignored`` its other channels.

    ``sample_ns`` is None unless the file states it. A ``simulated`` one has every pin, exactly.
    """

    form: str
    trace: Trace
    columns: dict[str, str]
    ignored: list[str]
    sample_ns: float | None = None
    simulated: bool = False
    set_aside: str = ""  # what was cut from the trace, and why
    remarks: list[str] = field(default_factory=list)


class Collector:
    """Gathers the moments at which a kept channel changes. Signal n of ``chosen`` is bit n."""

    def __init__(self, names: list[str], choose: Choose) -> None:
        if not 0 < len(names) <= MAX_CHANNELS:
            raise UserError(f"it has {len(names)} logic channels; 1 to {MAX_CHANNELS} are read")
        self.names, self.chosen = names, choose(names)
        self.indexes = list(self.chosen.values())
        # These grow in place, where joining numpy arrays would need twice the memory.
        self._times, self._levels = array("d"), array("I")
        self.end = -np.inf
        self.unknown = 0  # values that were neither 0 nor 1

    def add(self, times: NDArray[np.float64], levels: NDArray[np.uint32]) -> None:
        """Append ascending times in ns. Of several levels at one time, the last holds."""
        if not len(times):
            return
        if not -MAX_NS < times[0] <= times[-1] < MAX_NS:
            raise UserError("its times are over 11 days from zero; export times from the start")
        self.end = float(times[-1])
        if self._times and self._times[-1] == times[0]:
            self._times.pop()
            self._levels.pop()
        last = np.append(times[1:] != times[:-1], True)
        times, levels = times[last], levels[last]
        new = np.append(not self._levels or self._levels[-1] != levels[0], np.diff(levels) != 0)
        if len(self._times) + np.count_nonzero(new) > MAX_CHANGES:
            raise UserError(f"it has over {MAX_CHANGES:,} changes, the limit; export a part of it")
        self._times.frombytes(times[new].tobytes())
        self._levels.frombytes(levels[new].tobytes())

    def add_channels(self, start: float, channels: list[tuple[bool, NDArray[np.float64]]]) -> None:
        """Take a whole capture, as each kept channel's first level and its times of change."""
        level = np.uint32(sum(first << n for n, (first, _) in enumerate(channels)))
        self.add(np.array([start]), np.array([level]))
        # Merged a stretch at a time, so that sorting needs little memory.
        cuts = np.unique(
            np.concatenate([[np.inf], *(at[_STRETCH::_STRETCH] for _, at in channels)])
        )
        for low, high in itertools.pairwise([-np.inf, *cuts]):
            parts = [at[np.searchsorted(at, low) : np.searchsorted(at, high)] for _, at in channels]
            times = np.concatenate(parts)
            bits = np.uint32(1) << np.arange(len(parts), dtype=np.uint32)
            order = np.argsort(times, kind="stable")
            flips = np.repeat(bits, [len(part) for part in parts])[order]
            levels = np.bitwise_xor.accumulate(flips) ^ level
            self.add(times[order], levels)
            level = levels[-1] if len(levels) else level

    def extend(self, end: float) -> None:
        """Hold the last levels until then."""
        self.add(np.array([max(end, self.end)]), np.array(self._levels[-1:], np.uint32))

    def finish(self, form: str, sample_ns: float | None = None) -> Recording:
        if len(self._times) < 2:
            raise UserError("none of its channels ever changes")
        times, levels = np.frombuffer(self._times), np.frombuffer(self._levels, np.uint32)
        signals = {signal: bit for bit, signal in enumerate(self.chosen)}
        found = Recording(
            form,
            Trace(times, levels, signals, self.end),
            {signal: self.names[index] for signal, index in self.chosen.items()},
            [name for index, name in enumerate(self.names) if index not in self.indexes],
            sample_ns,
        )
        if self.unknown:
            found.remarks.append(f"{self.unknown} values are X or Z, and were read as low.")
        return found


def hertz(text: str) -> float | None:
    """A rate as people and sigrok write it: 24000000, 24e6, 24M or 12.5 MHz. None if it is not."""
    text = text.strip().lower().replace(",", ".").removesuffix("hz").removesuffix("s/s")
    scale = {"k": 1e3, "m": 1e6, "g": 1e9}.get(text[-1:])
    try:
        rate = float(text[:-1]) * scale if scale else float(text)
    except ValueError:
        return None
    return rate if 1 <= rate <= 1e12 else None
