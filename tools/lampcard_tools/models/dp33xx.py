"""A panel of DP3364S, DP3252 or sibling chips, seen from its connector."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..trace import Trace
from . import rows
from .base import Log, Margins, Violation, choose, figure, format_report, lanes_of, within
from .dp33xx_bus import DDR, NAMES, SDR, VSYNC, Bus, Clock, Write, decode, used_lanes
from .dp33xx_chips import CHIPS, MODES, Chip, Registers, Setup, read_setup
from .dp33xx_frames import Frame, Framer
from .dp33xx_scan import Scan

__all__ = ["CHIPS", "MODES", "Command", "Frame", "Registers", "Result", "Write", "run"]


class Command(NamedTuple):
    time_ns: float
    name: str


@dataclass(frozen=True)
class Result:
    """A figure is None where the trace holds nothing to measure it by.

    ``refresh_hz`` counts scans of all lines. ``dark_gap_ns`` is the longest time from the end of a
    line, by the 10.7 formula, to the next ROW pulse.
    """

    chip: str
    chips: int
    commands: list[Command] = field(repr=False)
    writes: list[Write] = field(repr=False)
    registers: Registers = field(repr=False)
    frames: list[Frame] = field(repr=False)
    rows: rows.Result = field(repr=False)
    mode: str | None
    double_edge: bool
    dark_cycles: int
    dclk_hz: float | None
    dclk_period_min_ns: float | None
    dclk_period_max_ns: float | None
    fps: float | None
    refresh_hz: float | None
    clocks_per_line: int | None
    dark_gap_ns: float | None
    setup_ns: float | None
    hold_ns: float | None
    violations: list[Violation]

    def figures(self) -> dict[str, str]:
        return {
            "mode": self.mode or "not known",
            "data edges": "both" if self.double_edge else "rising",
            "frames": str(len(self.frames)),
            "register writes": str(len(self.writes)),
            "grey ceiling": figure(self.frames[-1].ceiling if self.frames else None),
            "DCLK": figure(self.dclk_hz, "MHz", 1e6),
            "shortest period": figure(self.dclk_period_min_ns, "ns"),
            "longest period": figure(self.dclk_period_max_ns, "ns"),
            "frame rate": figure(self.fps, "Hz"),
            "refresh rate": figure(self.refresh_hz, "Hz"),
            "clocks per line": figure(self.clocks_per_line),
            "longest dark gap": figure(self.dark_gap_ns, "us", 1e3),
            "dark cycles": str(self.dark_cycles),
            "least setup": figure(self.setup_ns, "ns"),
            "least hold": figure(self.hold_ns, "ns"),
            "rows": self.rows.kind + ("" if self.rows.observed else ", not in the trace"),
        }

    def report(self) -> str:
        return format_report(f"{self.chip}, {self.chips} per lane", self.figures(), self.violations)


class Rows(NamedTuple):
    """The panel's row driver."""

    scan: int | None
    kind: str
    select_active_low: bool


class History:
    """The registers over time. ``setups[i + 1]`` comes into force at ``setup_times[i]``."""

    def __init__(
        self,
        trace: Trace,
        start: Mapping[int, int] | None,
        writes: list[Write],
        read: Callable[[Registers], Setup],
    ) -> None:
        self._times: list[float] = []
        self._states: list[Registers] = [{lane: dict(start or {}) for lane in lanes_of(trace)}]
        for time, address, values in writes:
            now = self._states[-1]
            if any(now[lane].get(address) != value for lane, value in values.items()):
                self._times.append(time)
                changed = {lane: now[lane] | {address: v} for lane, v in values.items()}
                self._states.append(now | changed)
        every = list(map(read, self._states))
        new = [i for i in range(1, len(every)) if every[i] != every[i - 1]]
        self.setups = [every[i] for i in (0, *new)]
        self.setup_times = np.array([self._times[i - 1] for i in new])

    def at(self, time: float) -> Registers:
        return self._states[bisect_right(self._times, time)]


def _steady_span(clock: Clock, bus: Bus, scan: Scan) -> tuple[int, int]:
    """The rises of DCLK that must be even: all but those around a first or last edge command."""
    firsts = [*clock.rises_until(bus.starts[bus.codes == VSYNC][:1]), *scan.clocks[:1]]
    if not firsts:
        return 0, 0
    first = int(min(firsts))
    ends = clock.rises_until(bus.ends)
    last_pulse = scan.clocks[-1] if len(scan.clocks) else first
    closing = np.flatnonzero(np.isin(bus.codes, (SDR, DDR)) & (ends > last_pulse))
    if not len(closing):
        return first, len(clock.rises)
    last_line = last_pulse + scan.line_clocks[-1:].sum()
    return first, int(max(last_line, ends[: closing[0]].max(initial=0)))


def _rates(scan: Scan, frames: list[Frame]) -> tuple[float | None, float | None]:
    """Frames and scans a second, over the lit frames that ended, or else from the line period."""
    whole = [frame for frame in frames if frame.complete and len(frame.row_times)]
    lines = int(scan.lines[-1]) if len(scan.lines) else 0
    fps = refresh = None
    if whole:
        fps = 1e9 / float(np.median([frame.end_ns - frame.start_ns for frame in whole]))
    if lines and whole and scan.locked[-1]:
        scans = [
            len(frame.row_times)
            / int(scan.lines[np.searchsorted(scan.times, frame.start_ns)] or lines)
            / (frame.end_ns - frame.start_ns)
            for frame in whole
        ]
        refresh = 1e9 * float(np.median(scans))
    elif lines and len(scan.times) > 1:
        refresh = 1e9 / lines / float(np.median(np.diff(scan.times)))
    return fps, refresh


def run(
    trace: Trace,
    chip: str = "dp3364s",
    *,
    chips: int | None = None,
    scan: int | None = None,
    row_driver: str = "binary",
    row_active_low: bool = False,
    select_active_low: bool = False,
    ddr_counts: str = "edges",
    mode: str | None = None,
    line_cap: int | None = None,
    repeats: int | None = None,
    registers: Mapping[int, int] | None = None,
    double_edge: bool | None = None,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
) -> Result:
    """Play a trace into a panel with ``chips`` chips a lane and ``scan`` physical rows.

    Left out, ``chips`` comes from the spacing of latches and ``scan`` from register 02. ``repeats``
    is how many cycles a VSYNC lights in low-grey mode; no known register holds it, so by default
    all are lit. ``registers`` and ``double_edge`` give the state in which a capture starts; the
    edge mode is otherwise guessed from the commands.
    """
    choose("chip", chip, CHIPS)
    choose("ddr_counts", ddr_counts, ("edges", "clocks"))
    if mode is not None:
        choose("mode", mode, MODES)
    within("scan", scan, 1, 64)
    for name, value in (("chips", chips), ("line_cap", line_cap), ("repeats", repeats)):
        within(name, value, 1)
    table, log = CHIPS[chip], Log(resolution_ns)
    log.require(trace, "CLK", "LE")

    clock = Clock(trace)
    margins = Margins(trace, log, table.margin_ns, table.margin_ns, f"{table.name} 6.3, assumed")
    bus = decode(clock, margins, table, chips, ddr_counts, double_edge, from_power_up)

    cap, fallback = line_cap or table.line_cap, MODES[0] if from_power_up else ""
    used = used_lanes(trace)

    def read(state: Registers) -> Setup:
        return read_setup([state[lane] for lane in used], cap, scan, mode, fallback)

    history = History(trace, registers, bus.writes, read)
    pulses = Scan(
        clock, bus, history.setups, history.setup_times, row_active_low, repeats, from_power_up
    )
    return judge(table, margins, bus, history, pulses, Rows(scan, row_driver, select_active_low))


def judge(
    table: Chip, margins: Margins, bus: Bus, history: History, pulses: Scan, wired: Rows
) -> Result:
    """Check the decoded commands and ROW pulses against each other, and cut them into frames."""
    log, clock, setups, scan = margins.log, pulses.clock, history.setups, wired.scan
    pulses.check_pulses(log, table)
    measured = clock.measure(log, table, *_steady_span(clock, bus, pulses))
    period, shortest, longest = measured or (None, None, None)
    height = scan or int(pulses.lines.max(initial=0)) or setups[-1].lines
    if not height:  # A capture that never shows register 02 still shows the size of an upload.
        uploads = np.diff(np.searchsorted(bus.latch_times, pulses.vsyncs))
        height = min(64, int(uploads.max(initial=0)) // 16)
    driver = rows.run(
        clock.trace,
        wired.kind,
        scan=height or 1,
        select_active_low=wired.select_active_low,
        resolution_ns=log.resolution,
        from_power_up=pulses.from_power_up,
    )
    pulses.check_rows(log, table, driver, period or 0.0)

    frames = Framer(log, table, bus, pulses, history.setup_times, history.at, scan).frames()
    fps, refresh_hz = _rates(pulses, frames)
    gaps = np.diff(pulses.times) - pulses.line_clocks[:-1] * (period or 0.0)
    names = [NAMES[code] for code in bus.codes.tolist()]
    return Result(
        chip=table.name,
        chips=bus.chips,
        commands=list(map(Command, bus.times.tolist(), names)),
        writes=bus.writes,
        registers=history.at(np.inf),
        frames=frames,
        rows=driver,
        mode=setups[-1].mode or None,
        double_edge=bus.double_edge,
        dark_cycles=sum(frame.dark_cycles for frame in frames),
        dclk_hz=1e9 / period if period else None,
        dclk_period_min_ns=shortest,
        dclk_period_max_ns=longest,
        fps=fps,
        refresh_hz=refresh_hz,
        clocks_per_line=int(np.median(np.diff(pulses.clocks))) if len(gaps) else None,
        dark_gap_ns=max(0.0, float(gaps.max())) if len(gaps) else None,
        setup_ns=margins.setup,
        hold_ns=margins.hold,
        violations=log.violations,
    )
