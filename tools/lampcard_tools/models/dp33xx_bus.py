"""The serial side of a DP33xx: clock edges, LE commands and the words they latch (10.1 to 10.5)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from .base import (
    CHUNK,
    Bools,
    Entries,
    Floats,
    Ints,
    Log,
    Margins,
    changes,
    lanes_of,
    level_at,
    pulses,
    sample,
)
from .dp33xx_chips import Chip

UNKNOWN, DATA_LATCH, DDR, VSYNC, WR_CFG, PRE_ACT, SDR = 0, 1, 2, 3, 5, 14, 15
LE_11 = 11  # The FM6373 family's; its purpose is not known.
NAMES = {
    UNKNOWN: "UNKNOWN",
    DATA_LATCH: "DATA_LATCH",
    DDR: "DDR",
    VSYNC: "VSYNC",
    WR_CFG: "WR_CFG",
    PRE_ACT: "PRE_ACT",
    SDR: "SDR",
    LE_11: "LE_11",
}


class Write(NamedTuple):
    time_ns: float
    address: int
    values: dict[str, int]


class Clock:
    """The edges of CLK, as entries of the trace."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.edges = changes(trace, ["CLK"])
        self.first_rise = int(level_at(trace, "CLK", 0))
        self.rises = self.edges[self.first_rise :: 2]

    def edges_until(self, entries: Entries) -> Ints:
        """How many edges came up to these entries. An edge samples the entry before its own."""
        return np.searchsorted(self.edges, entries, "right")

    def rises_in(self, edges: Ints) -> Ints:
        """How many of the first so many edges rise."""
        return (edges + 1 - self.first_rise) // 2

    def rises_until(self, entries: Entries) -> Ints:
        return self.rises_in(self.edges_until(entries))

    def measure(
        self, log: Log, chip: Chip, first: int, last: int
    ) -> tuple[float, float, float] | None:
        """Check the rate, and that rises ``first`` to ``last`` are even.

        Returns their usual, shortest and longest period.
        """
        times = self.trace.times
        source = f"25 MHz, {chip.cite('6.1')}"
        for start in range(0, len(self.rises), CHUNK):
            at = times[self.rises[start : start + CHUNK + 1]]
            log.at_least("dclk_rate", "DCLK period", np.diff(at), at, chip.min_period_ns, source)
        judged = last - first >= 2
        rises = self.rises[first:last] if judged else self.rises
        if len(rises) < 2:
            return None
        step = len(rises) // 50_000 | 1
        usual = float(np.median(times[rises[1::step]] - times[rises[:-1:step]]))
        low, high, total, count = np.inf, 0.0, 0.0, 0
        for start in range(0, len(rises) - 1, CHUNK):
            at = times[rises[start : start + CHUNK + 1]]
            periods = np.diff(at)
            odd = np.abs(periods - usual) > log.slack
            if judged and odd.any():
                i = int(odd.argmax())
                message = (
                    f"a DCLK period is {periods[i]:.1f} ns, not the usual {usual:.1f} ns; "
                    f"the grey clock is made from it ({chip.cite('10.8.4')})"
                )
                log.add("dclk_steady", at[i], message, int(odd.sum()))
            low, high = min(low, float(periods.min())), max(high, float(periods.max()))
            total, count = total + float(periods[~odd].sum()), count + int((~odd).sum())
        mean = total / count if count else usual
        # Many periods together are known far better than a capture's resolution.
        if count > 1000 and chip.min_period_ns - log.slack <= low:
            if mean < chip.min_period_ns * 0.999:
                message = f"DCLK averages {1e3 / mean:.2f} MHz, over the limit ({source})"
                log.add("dclk_rate", times[rises[0]], message)
        return mean, low, high


@dataclass(frozen=True)
class Bus:
    """Every command, timed by the fall of LE. ``words`` is [latch, lane, position in the shift]."""

    times: Floats
    codes: Ints
    starts: Entries
    ends: Entries
    chips: int
    writes: list[Write]
    latch_times: Floats
    words: NDArray[np.uint16]
    double_edge: bool


def _classify(width: Ints, edges: Ints, rises: Ints) -> Ints:
    codes = np.where(np.isin(width, list(NAMES.keys() - {LE_11})), width, UNKNOWN)
    codes[(codes == UNKNOWN) & (rises == 2)] = DDR
    codes[(edges == 15) | (rises == 15)] = SDR
    return codes


def _starts_double(trace: Trace, single: Ints, double: Ints) -> bool:
    """Guess the edge mode of a capture: the one that makes sense of its first commands."""
    odd = [int(np.isin(codes[:2000], (UNKNOWN, DDR)).sum()) for codes in (single, double)]
    if odd[0] != odd[1]:
        return odd[1] < odd[0]
    # Both do. Only double-edge data changes in both halves of the clock.
    high = level_at(trace, "CLK", changes(trace, lanes_of(trace))[:20_000])
    return len(high) > 0 and 0.25 < float(high.mean()) < 0.75


def _follow_modes(single: Ints, double: Ints, state: bool) -> Bools:
    """Whether the chip is in double-edge mode before each command, and after the last."""
    modes = np.full(len(single) + 1, state)
    switches = (np.flatnonzero(single == DDR), np.flatnonzero(double == SDR))
    at = 0
    while True:
        ahead = switches[state]
        i = int(np.searchsorted(ahead, at))
        if i == len(ahead):
            modes[at:] = state
            return modes
        modes[at : ahead[i] + 1] = state
        at, state = int(ahead[i]) + 1, not state


def check_margins(clock: Clock, margins: Margins, bounds: Ints, modes: Bools) -> None:
    """``bounds`` counts the clock edges up to each command's end."""
    cuts = [0, *bounds[modes[1:] != modes[:-1]].tolist(), len(clock.edges)]
    double = list(zip(cuts, cuts[1:], strict=False))[0 if modes[0] else 1 :: 2]
    for what, names in (("data", lanes_of(clock.trace)), ("LE", ["LE"])):
        changed = changes(clock.trace, names)
        margins.check(what, changed, clock.rises)
        for start, stop in double:
            first_fall = start + (start + clock.first_rise + 1) % 2
            margins.check(what, changed, clock.edges[first_fall:stop:2])
    margins.check("ROW", changes(clock.trace, ["ROW"]), clock.rises)


def words_at(clock: Clock, last: Ints, step: Ints, chips: int) -> NDArray[np.uint16]:
    """The chain's content after edge ``last``, given a bit at every ``step`` edges."""
    lanes = lanes_of(clock.trace)
    words = np.zeros((len(last), len(lanes), chips), np.uint16)
    back = np.arange(16 * chips)[::-1]
    batch = max(1, CHUNK // len(back))
    for start in range(0, len(last), batch):
        part = slice(start, start + batch)
        edge = last[part, None] - step[part, None] * back
        bits = sample(clock.trace, lanes, clock.edges[np.maximum(edge, 0)]) * (edge >= 0)
        for n in range(len(lanes)):
            words[part, n] = np.packbits(bits & (1 << n), axis=1).view(">u2")
    return words


def check_agreement(log: Log, chip: Chip, times: Floats, words: NDArray[np.uint16]) -> None:
    log.flag(
        "chips_disagree",
        np.asarray((words != words[:, :, -1:]).any(axis=(1, 2))),
        times,
        lambda i: f"WR_CFG gives the chips of one lane different words ({chip.cite('10.4')})",
    )


def _writes(
    times: Floats, words: NDArray[np.uint16], lanes: list[str], log: Log, chip: Chip
) -> list[Write]:
    check_agreement(log, chip, times, words)
    writes = []
    for time, nearest in zip(times.tolist(), words[:, :, -1].tolist(), strict=True):
        by_address: dict[int, dict[str, int]] = {}
        for lane, word in zip(lanes, nearest, strict=True):
            if word:  # An unused lane stays low.
                by_address.setdefault(word >> 8, {})[lane] = word & 0xFF
        writes += [Write(time, address, values) for address, values in by_address.items()]
    return writes


def used_lanes(trace: Trace) -> list[str]:
    """Those that are ever high; all, if none is."""
    lanes, ever_high = lanes_of(trace), int(np.bitwise_or.reduce(trace.levels))
    return [lane for lane in lanes if ever_high >> trace.signals[lane] & 1] or lanes


def le_pulses(clock: Clock, from_power_up: bool) -> tuple[Entries, Entries, Ints, Ints]:
    """Where each whole pulse of LE starts and ends, and the clock edges up to those two."""
    starts, ends = pulses(clock.trace, "LE")
    starts = starts[: len(ends)]
    before, after = clock.edges_until(starts), clock.edges_until(ends)
    whole = (starts > 0) | (from_power_up & (after > before))
    return starts[whole], ends[whole], before[whole], after[whole]


def whole_loads(
    log: Log,
    chip: Chip,
    codes: Ints,
    times: Floats,
    shifted: Ints,
    chips: int | None,
    from_power_up: bool,
) -> tuple[Ints, int]:
    """The commands that take words, and the chips a lane. ``shifted`` counts bits up to each."""
    loads = np.flatnonzero((codes == DATA_LATCH) | (codes == WR_CFG))
    spacing = np.diff(shifted[loads], prepend=0)
    if chips is None:
        seen = spacing[1:][codes[loads[1:]] == DATA_LATCH]
        if not len(seen):
            seen = np.diff(shifted, prepend=0)[codes == WR_CFG]
        chips = max(1, int(np.percentile(seen, 10, method="lower")) // 16) if len(seen) else 1
    if not from_power_up:
        seen_whole = shifted[loads] >= 16 * chips
        loads, spacing = loads[seen_whole], spacing[seen_whole]
        spacing[:1] = 16 * chips
    log.flag(
        "latch_spacing",
        spacing < 16 * chips,
        times[loads],
        lambda i: (
            f"{NAMES[codes[loads[i]]]} comes after {spacing[i]} new bits; "
            f"{chips} chips need {16 * chips} ({chip.cite('10.5')})"
        ),
    )
    return loads, chips


def decode(
    clock: Clock,
    margins: Margins,
    chip: Chip,
    chips: int | None,
    ddr_counts: str,
    double_edge: bool | None,
    from_power_up: bool,
) -> Bus:
    trace, log = clock.trace, margins.log
    starts, ends, before, after = le_pulses(clock, from_power_up)
    times = trace.times[ends]
    clocks = clock.rises_in(after)
    edges, rises = after - before, clocks - clock.rises_in(before)

    double_width = edges if ddr_counts == "edges" else rises
    single, double = _classify(rises, edges, rises), _classify(double_width, edges, rises)
    if double_edge is None:
        double_edge = not from_power_up and _starts_double(trace, single, double)
    modes = _follow_modes(single, double, double_edge)
    both = modes[:-1]
    codes = np.where(both, double, single)
    log.flag(
        "le_width",
        codes == UNKNOWN,
        times,
        lambda i: (
            f"LE is {(double_width if both[i] else rises)[i]} wide in "
            f"{'double' if both[i] else 'single'}-edge mode; "
            f"commands are 1, 2, 3, 5, 14 or 15 wide ({chip.cite('10.1')})"
        ),
    )
    check_margins(clock, margins, after, modes)

    shifted = np.cumsum(np.where(both, np.diff(after, prepend=0), np.diff(clocks, prepend=0)))
    loads, chips = whole_loads(log, chip, codes, times, shifted, chips, from_power_up)
    last = np.where(both, after - 1, 2 * (clocks - 1) + clock.first_rise)
    words = words_at(clock, last[loads], np.where(both[loads], 1, 2), chips)

    others = np.flatnonzero(codes != DATA_LATCH)
    enabled = np.zeros(len(codes), bool)
    enabled[others[1:]] = codes[others[:-1]] == PRE_ACT
    enabled[others[:1]] = not from_power_up
    log.flag(
        "pre_act",
        (codes == WR_CFG) & ~enabled,
        times,
        lambda i: f"WR_CFG has no PRE_ACT before it, and is ignored ({chip.cite('10.4')})",
    )
    latch = codes[loads] == DATA_LATCH
    write = ~latch & enabled[loads]
    writes = _writes(times[loads[write]], words[write], lanes_of(trace), log, chip)
    latch_times = times[loads[latch]]
    return Bus(
        times, codes, starts, ends, chips, writes, latch_times, words[latch], bool(modes[-1])
    )
