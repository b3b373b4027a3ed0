"""A board of CYT5024 chips: shift register, latch and output enable, seen from its connector.

Where the datasheet's recommended values and dynamic characteristics differ, the stricter holds.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from . import cyt5024_cycles, rows
from .base import (
    CHUNK,
    Bools,
    Entries,
    Floats,
    Ints,
    Log,
    Margins,
    Violation,
    changes,
    figure,
    format_report,
    lanes_of,
    least,
    pulses,
    sample,
    within,
)

OE_NS = 180.0
PULSE_NS = 20.0  # CLK high, CLK low and LE.
PERIOD_NS = 40.0
SDI_SETUP_NS, SDI_HOLD_NS = 5.0, 10.0
LE_MARGIN_NS = 15.0
SDO_DELAY_NS = 40.0
OUTPUT_DELAY_NS = 100.0  # From OE or LE to the outputs, on or off.
_RECOMMENDED = "CYT5024, recommended values"
_DYNAMIC = "CYT5024, dynamic characteristics"


@dataclass(frozen=True)
class Chip:
    """Where shift registers differ. With a ``second_buffer``, a latch shows at the next OE."""

    name: str = "CYT5024"
    oe_ns: float = OE_NS
    sdi_ns: tuple[float, float] = (SDI_SETUP_NS, SDI_HOLD_NS)
    le_margin_ns: float = LE_MARGIN_NS
    second_buffer: bool = False

    def source(self, own: str) -> str:
        return own if self.name == "CYT5024" else self.name

    def data_latches(self, log: Log, clocks: Ints, times: Floats) -> Bools:
        """Which LE pulses latch data, given the clocks under each."""
        log.flag(
            "clock_in_latch",
            clocks > 0,
            times,
            lambda i: f"CLK rises {clocks[i]} times while LE is high, not 0 (CYT5024, truth table)",
        )
        return np.ones(len(clocks), bool)


CYT5024 = Chip()


@dataclass(frozen=True)
class Pulses:
    """The whole OE pulses, in ns. ``row`` is -1 unless exactly one row was known to be on."""

    start: Floats
    width: Floats
    row: Ints

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True)
class _Glow:
    """Spans with OE on, over each of which the latch and the rows stay the same."""

    lanes: list[str]
    scan: int
    latched: NDArray[np.uint8]  # [latch, column], with lane n in bit n.
    starts: Floats
    ends: Floats
    latch: Ints
    on: rows.Masks

    def light(self, start_ns: float, end_ns: float) -> dict[str, Floats]:
        light = np.zeros((len(self.lanes), self.scan, self.latched.shape[1]))
        first = int(np.searchsorted(self.ends, start_ns, "right"))
        last = int(np.searchsorted(self.starts, end_ns))
        batch = max(1, CHUNK // self.latched.shape[1])
        for at in range(first, last, batch):
            part = slice(at, min(at + batch, last))
            ns = np.minimum(self.ends[part], end_ns) - np.maximum(self.starts[part], start_ns)
            row_on = (self.on[part] >> np.arange(self.scan, dtype=np.uint64)[:, None]) & 1
            words = self.latched[self.latch[part]]
            for n in range(len(self.lanes)):
                light[n] += (row_on * ns) @ ((words >> n) & 1)
        return dict(zip(self.lanes, light, strict=True))


@dataclass(frozen=True)
class Frame:
    """One whole refresh cycle, from its first OE pulse. ``unit_ns`` is its shortest pulse."""

    start_ns: float
    duration_ns: float
    unit_ns: float
    weights: list[float]
    _glow: _Glow = field(repr=False)

    @cached_property
    def light(self) -> dict[str, Floats]:
        """Nanoseconds lit per LED, as [row, column]. Column 0 is the first bit shifted."""
        return self._glow.light(self.start_ns, self.start_ns + self.duration_ns)

    @cached_property
    def levels(self) -> dict[str, Floats]:
        return {lane: np.round(ns / self.unit_ns, 4) for lane, ns in self.light.items()}


@dataclass(frozen=True)
class Result:
    """``weights`` are one line's pulse widths, in the order sent, in the last whole cycle.

    ``lit_at_end`` is whether an LED may be on when the trace ends. ``shortest`` holds the least
    value of each checked time, in ns.
    """

    chip: Chip = field(repr=False)
    pulses: Pulses = field(repr=False)
    frames: list[Frame] = field(repr=False)
    rows: rows.Result = field(repr=False)
    weights: list[float]
    refresh_hz: float | None
    clk_hz: float | None
    lit_at_end: bool
    oe_on_at_end: bool
    shortest: dict[str, float | None]
    violations: list[Violation]
    _glow: _Glow = field(repr=False)

    def light(self, start_ns: float = 0.0, end_ns: float = np.inf) -> dict[str, Floats]:
        """Nanoseconds lit per LED, as [row, column], by the OE pulses between two times."""
        return self._glow.light(start_ns, end_ns)

    def report(self) -> str:
        figures = {
            "refresh cycles": str(len(self.frames)),
            "refresh rate": figure(self.refresh_hz, "Hz"),
            "fastest CLK": figure(self.clk_hz, "MHz", 1e6),
            "weights": ", ".join(figure(width, "ns") for width in self.weights) or figure(None),
            **{f"least {name}": figure(ns, "ns") for name, ns in self.shortest.items()},
            "at the end": "lit" if self.lit_at_end else "dark",
        }
        return format_report(self.chip.name, figures, self.violations)


def _check_shift(
    trace: Trace, log: Log, chip: Chip, columns: int, clocks: Entries, clock_falls: Entries
) -> dict[str, float | None]:
    """Check CLK, and the data and LE against it. Returns the least of each time."""
    shortest: dict[str, float | None] = dict.fromkeys(("CLK period", "CLK high", "CLK low"))
    for start in range(0, len(clocks), CHUNK):
        rises = trace.times[clocks[start : start + CHUNK + 1]]
        falls = trace.times[clock_falls[start : start + CHUNK]]
        period = np.diff(rises)
        for rule, what, ns, limit in (
            ("clk_rate", "CLK period", period, PERIOD_NS),
            ("clk_width", "CLK high", falls - rises[: len(falls)], PULSE_NS),
            ("clk_width", "CLK low", rises[1:] - falls[: len(period)], PULSE_NS),
        ):
            log.at_least(rule, what, ns, rises, limit, _RECOMMENDED)
            shortest[what] = least(shortest[what], ns)
        if columns > 16:
            source = f"CLK to SDO, then setup; {_DYNAMIC}"
            limit = SDO_DELAY_NS + SDI_SETUP_NS
            log.at_least("cascade", "CLK period of a chain", period, rises, limit, source)
    source, le_ns = chip.source(_RECOMMENDED), chip.le_margin_ns
    for what, names, margins in (
        ("SDI", lanes_of(trace), Margins(trace, log, *chip.sdi_ns, source)),
        ("LE", ["LE"], Margins(trace, log, le_ns, le_ns, source, "le_")),
    ):
        margins.check(what, changes(trace, names), clocks)
        shortest |= {f"{what} setup": margins.setup, f"{what} hold": margins.hold}
    return shortest


def _latch(
    trace: Trace, clocks: Entries, counts: Ints, columns: int, data_active_low: bool
) -> NDArray[np.uint8]:
    """The register after each count of clocks, following one dark entry for before any latch."""
    latched = np.zeros((len(counts) + 1, columns), np.uint8)
    lanes = lanes_of(trace)
    flip = np.uint8((1 << len(lanes)) - 1 if data_active_low else 0)
    batch = max(1, CHUNK // columns)
    for start in range(0, len(counts) if len(clocks) else 0, batch):
        clock = counts[start : start + batch, None] + np.arange(-columns, 0)
        bits = sample(trace, lanes, clocks[np.maximum(clock, 0)]) ^ flip
        latched[start + 1 : start + 1 + batch] = bits * (clock >= 0)
    return latched


def _spans(trace: Trace, name: str, active_low: bool) -> tuple[Entries, Entries, bool]:
    """Where a signal is active, and whether the end of the trace cuts the last span off."""
    starts, ends = pulses(trace, name, active_low)
    cut = len(starts) > len(ends)
    return starts, np.append(ends, np.full(int(cut), len(trace.times), np.int32)), cut


def _when(trace: Trace, entries: Entries) -> Floats:
    return np.where(entries < len(trace.times), trace.times.take(entries, mode="clip"), trace.end)


def _frames(found: Pulses, glow: _Glow, log: Log, end: float, from_power_up: bool) -> list[Frame]:
    frames: list[Frame] = []
    for first, stop in cyt5024_cycles.find(
        found.row, found.width, glow.scan, log.slack, from_power_up
    ):
        span = slice(first, stop)
        starts, widths, row = found.start[span], found.width[span], found.row[span]
        unit = cyt5024_cycles.check(log, starts, widths, row, glow.scan)
        if stop < len(found):
            until = found.start[stop]
        else:  # As long as the cycle before, but short of a pulse that the end cuts off.
            dark = starts[-1] + widths[-1]
            limit = glow.starts[glow.starts >= dark].min(initial=end)
            until = np.clip(starts[0] + (frames[-1].duration_ns if frames else 0), dark, limit)
        weights = widths[row == row[0]].tolist()
        frames.append(Frame(float(starts[0]), float(until - starts[0]), unit, weights, glow))
    return frames


def run(
    trace: Trace,
    *,
    columns: int,
    scan: int,
    row_driver: str = "binary",
    select_active_low: bool = False,
    oe_active_low: bool = True,
    data_active_low: bool = False,
    le_active_low: bool = False,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
    chip: Chip = CYT5024,
) -> Result:
    """Play a trace into a board whose lanes each have ``columns`` outputs and ``scan`` rows."""
    within("columns", columns, 1)
    driver = rows.run(
        trace,
        row_driver,
        scan=scan,
        select_active_low=select_active_low,
        resolution_ns=resolution_ns,
        from_power_up=from_power_up,
    )
    log = Log(resolution_ns)
    log.require(trace, "CLK", "LE", "OE")
    clocks, clock_falls = pulses(trace, "CLK")
    if len(clocks) and clocks[0] == 0:
        clocks, clock_falls = clocks[1:], clock_falls[1:]
    clocks = np.ascontiguousarray(clocks)
    shortest = _check_shift(trace, log, chip, columns, clocks, clock_falls)

    # A pin that is active at the start is in mid-pulse, or is not yet driven.
    opens, closes, le_cut = _spans(trace, "LE", le_active_low)
    opens, closes = opens[opens > 0], closes[opens > 0]
    latch_at, latch_end = _when(trace, opens), _when(trace, closes)
    le_widths = (latch_end - latch_at)[: len(opens) - le_cut]
    log.at_least("le_width", "LE", le_widths, latch_at, PULSE_NS, _RECOMMENDED)
    counts = np.searchsorted(clocks, opens, "right")
    during = np.searchsorted(clocks, closes) - counts
    if chip != CYT5024:  # LE is a command, which ends as it falls.
        if le_cut:
            counts, during = counts[:-1], during[:-1]
            latch_at, latch_end = latch_at[:-1], latch_end[:-1]
        ends = counts = counts + during.clip(0)
        le_cut = False
    else:
        ends = counts + during.clip(0)
    data = chip.data_latches(log, during.clip(0), latch_at)
    shifted = np.diff(counts, prepend=0)[data]
    counts, latch_at, latch_end = counts[data], latch_at[data], latch_end[data]
    latched = _latch(trace, clocks, ends[data], columns, data_active_low)
    blank = ~latched[len(latched) - len(shifted) :].any(axis=1)  # a flush may be longer
    wrong = (shifted < columns) | (shifted > columns) & ~blank
    wrong[:1] = from_power_up & (shifted[:1] < columns)
    wrong[len(wrong) - le_cut :] = False
    log.flag(
        "clock_count",
        wrong,
        latch_at,
        lambda i: f"a latch follows {shifted[i]} clocks, not {columns} (CYT5024, timing)",
    )

    ons, offs, oe_cut = _spans(trace, "OE", oe_active_low)
    on, off = _when(trace, ons), _when(trace, offs)
    begun = np.searchsorted(on, latch_end - log.slack)
    log.flag(
        "oe_latch",
        (np.append(-np.inf, off)[begun] > latch_at + log.slack) & (not chip.second_buffer),
        latch_at,
        lambda i: "OE is on during a latch, so the pulse shows two lines (CYT5024, truth table)",
    )
    whole = (ons > 0) & (offs < len(trace.times))
    start, width = on[whole], (off - on)[whole]
    log.at_least("oe_width", "OE", width, start, chip.oe_ns, chip.source(_DYNAMIC))
    shortest |= {"LE": least(None, le_widths), "OE": least(None, width)}
    if from_power_up:
        log.flag(
            "unlatched",
            start < latch_at[:1].min(initial=np.inf),
            start,
            lambda i: "OE turns on before the first latch, showing power-up data (CYT5024, timing)",
        )
    source = f"OE, then {OUTPUT_DELAY_NS:g} ns to turn off; {_DYNAMIC}"
    driver.check_lit(log, on[ons > 0], off[ons > 0] + OUTPUT_DELAY_NS, source)
    state = driver.index(start + width / 2)
    log.flag(
        "no_row",
        (driver.on[state] | driver.unknown[state]) == 0,
        start,
        lambda i: "OE pulses with no row on (CYT5024, typical applications)",
    )
    row = rows.single(driver.on[state])
    if not from_power_up:  # A pulse is no use to a frame until a whole line has been seen.
        row[start < latch_at[counts >= columns].min(initial=np.inf)] = -1
    found = Pulses(start, width, row)

    # The outputs follow OE and LE late, which is the same as the rows changing early.
    cuts = np.unique(np.concatenate([on, off, latch_at, driver.times - OUTPUT_DELAY_NS]))
    middle = (cuts[:-1] + cuts[1:]) / 2
    lit = np.searchsorted(on, middle) > np.searchsorted(off, middle)
    latch = np.searchsorted(latch_at, middle[lit])
    if chip.second_buffer:
        latch = np.searchsorted(latch_end, on[np.searchsorted(on, middle[lit]) - 1] + log.slack)
    lit_rows = driver.on[driver.index(middle[lit] + OUTPUT_DELAY_NS)]
    glow = _Glow(lanes_of(trace), scan, latched, cuts[:-1][lit], cuts[1:][lit], latch, lit_rows)

    frames = _frames(found, glow, log, trace.end, from_power_up)
    durations = [frame.duration_ns for frame in frames[:-1] or frames]
    has_data = bool(latched[-1].any()) or not len(counts) or bool(counts[-1] < columns)
    period = shortest["CLK period"]
    return Result(
        chip=chip,
        pulses=found,
        frames=frames,
        rows=driver,
        weights=frames[-1].weights if frames else [],
        refresh_hz=1e9 / float(np.median(durations)) if frames else None,
        clk_hz=1e9 / period if period else None,
        lit_at_end=oe_cut and has_data and bool(driver.on_at_end or driver.unknown_at_end),
        oe_on_at_end=oe_cut,
        shortest=shortest,
        violations=log.violations,
        _glow=glow,
    )
