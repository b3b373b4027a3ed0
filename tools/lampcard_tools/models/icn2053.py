"""A panel of PWM chips that count GCLK pulses on the OE pin to know their line.

The commands, the order of the data and the FM6363's figures are from its Control and Programming
Guide, v0.1. The ICN2053's are from a capture of SebiTimeWaster/ICN2053_ESP32_LedWall. Neither says
how a level is spread over the scans, so the model gives the words shown, not their light.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..trace import Trace
from . import le_commands, rows
from .base import (
    Floats,
    Ints,
    Log,
    Margins,
    Violation,
    changes,
    choose,
    figure,
    format_report,
    pulses,
    within,
)

DATA_LATCH, VSYNC, EN_OP, DIS_OP, PRE_ACT = 1, 3, 12, 13, 14
WRITES = {4: 1, 6: 2, 8: 3, 10: 4, 2: 5}  # clocks under LE: register
_GUIDE = "FM6363 guide"

Words = dict[str, Ints]  # for each lane, [line, column]; column 0 is on the farthest chip


@dataclass(frozen=True)
class Chip:
    name: str
    line_pulses: int
    max_scan: int
    others: tuple[int, ...]  # commands that change nothing shown
    lead_pulses: int = 0  # so many of a line's first pulses are dark, and may precede its row
    needs_clk: bool = False  # every driver that lit it keeps CLK running under GCLK


CHIPS = {
    "icn2053": Chip("ICN2053", 138, 32, others=(5, 7, 9, 11)),
    "fm6363": Chip("FM6363", 74, 64, others=(15,), lead_pulses=4, needs_clk=True),
}


@dataclass(frozen=True)
class Frame:
    """From one VSYNC to the next. ``words`` is None if the trace lacks what was uploaded."""

    start_ns: float
    duration_ns: float
    scans: float
    complete: bool
    lit: bool
    words: Words | None = field(repr=False)


@dataclass(frozen=True)
class Result:
    """``lit_at_end`` is whether GCLK stands in mid-line, with the outputs on, at the end."""

    chip: Chip
    frames: list[Frame] = field(repr=False)
    rows: rows.Result = field(repr=False)
    registers: le_commands.Registers
    fps: float | None
    refresh_hz: float | None
    dclk_hz: float | None
    gclk_hz: float | None
    outputs_on: bool
    lit_at_end: bool
    shortest: dict[str, float | None]
    violations: list[Violation]

    def report(self) -> str:
        figures = {
            "frames": str(sum(frame.complete for frame in self.frames)),
            "frame rate": figure(self.fps, "Hz"),
            "refresh rate": figure(self.refresh_hz, "Hz"),
            "DCLK": figure(self.dclk_hz, "MHz", 1e6),
            "GCLK": figure(self.gclk_hz, "MHz", 1e6),
            **{f"least {name}": figure(ns, "ns") for name, ns in self.shortest.items()},
            "at the end": "outputs on" if self.outputs_on else "outputs off",
        }
        report = format_report(self.chip.name, figures, self.violations)
        return f"{report}\n{le_commands.describe(self.registers)}".rstrip()


class _Panel:
    """The chips' state, command by command.

    It has two banks of memory, which VSYNC swaps. That is the worst case: a VSYNC with no upload
    before it brings back an older picture.
    """

    def __init__(
        self, chip: Chip, bus: le_commands.Bus, log: Log, chips: int, scan: int, fresh: bool
    ) -> None:
        self.chip, self.bus, self.log, self.chips, self.scan = chip, bus, log, chips, scan
        self.fresh = fresh  # whether the trace holds all that the chips were sent
        self.registers: le_commands.Registers = {lane: {} for lane in bus.lanes}
        self.switches = [(-np.inf, not fresh)]  # when the outputs went on or off
        self.configured_ns = np.inf if fresh else -np.inf
        self.vsyncs: list[tuple[float, Words | None]] = []
        self._banks: list[Words | None] = [None, None]
        self._upload_from = 0

    def take(self, n: int) -> None:
        """Any command but a data latch."""
        width, time_ns = int(self.bus.width[n]), float(self.bus.end_ns[n])
        if width == VSYNC:
            self._vsync(n, time_ns)
        elif width in (EN_OP, DIS_OP):
            self.switches.append((time_ns, width == EN_OP))
        elif width in WRITES:
            self._write(n, WRITES[width], time_ns)
        elif width != PRE_ACT and width not in self.chip.others:
            self.log.add("command", time_ns, f"LE covers {width} clocks: no command ({_GUIDE})")

    def _write(self, n: int, number: int, time_ns: float) -> None:
        if not n or self.bus.width[n - 1] != PRE_ACT:
            if n or self.fresh:
                message = f"register {number} is written with no PRE_ACT before it ({_GUIDE})"
                self.log.add("pre_act", time_ns, message)
            return
        self.bus.write(self.log, n, number, self.chips, self.registers)
        for held in self.registers.values():
            if {1, 2, 3, 4} <= set(held):
                self.configured_ns = min(self.configured_ns, time_ns)
            lines = (held.get(1, 0) >> 8) % self.chip.max_scan + 1
            if number == 1 and 1 in held and lines != self.scan:
                message = f"register 1 has {lines} lines, and the panel {self.scan}"
                self.log.add("scan_register", time_ns, message)

    def _vsync(self, n: int, time_ns: float) -> None:
        bus, first = self.bus, self._upload_from
        latches = first + np.flatnonzero(bus.width[first:n] == DATA_LATCH)
        self._upload_from = n
        if not (self.vsyncs or self.fresh):  # The first may have been cut by the trace's start.
            latches = latches[(latches > 0) | (bus.shifted[latches] >= 16 * self.chips)]
        self.log.flag(
            "clock_count",
            bus.shifted[latches] < 16 * self.chips,
            bus.end_ns[latches],
            lambda i: f"a latch follows {bus.shifted[latches[i]]} clocks, not {16 * self.chips}",
        )
        if len(latches) == 16 * self.scan:
            # Table 3: line by line, output 15 first, each latch with a word for every chip.
            self._banks[1] = {
                lane: words.reshape(self.scan, 16, -1).transpose(0, 2, 1).reshape(self.scan, -1)
                for lane, words in bus.words(latches, self.chips).items()
            }
        elif len(latches):
            self._banks[1] = None
            if self.vsyncs or self.fresh:
                message = f"{len(latches)} latches come before VSYNC, not {16 * self.scan}"
                self.log.add("upload_size", time_ns, message)
        self._banks.reverse()
        self.vsyncs.append((time_ns, self._banks[0]))

    def on_at(self, times: Floats) -> np.ndarray:
        when, states = zip(*self.switches, strict=True)
        return np.array(states)[np.searchsorted(when, times, "right") - 1]


def _check_lines(panel: _Panel, driver: rows.Result, gclk: Floats, clocks: Floats) -> None:
    """Check one frame's GCLK pulses against the rows that are on."""
    chip, log = panel.chip, panel.log
    firsts = np.arange(0, len(gclk) - chip.lead_pulses, chip.line_pulses)
    line = np.arange(len(firsts)) % panel.scan
    starts = gclk[firsts + chip.lead_pulses]
    ends = gclk[np.minimum(firsts + chip.line_pulses, len(gclk)) - 1]
    lit = panel.on_at(starts)
    line, starts, ends = line[lit], starts[lit], ends[lit]
    driver.check_lit(log, starts, ends, f"{chip.line_pulses} GCLK a line")
    state = driver.index((starts + ends) / 2)
    row = rows.single(driver.on[state])
    log.flag(
        "row_sequence",
        (driver.unknown[state] == 0) & (row != line % driver.scan),
        starts,
        lambda i: f"the chips show line {line[i]} while the rows on are {driver.on_at(starts[i])}",
    )
    log.flag(
        "unconfigured",
        starts < panel.configured_ns,
        starts,
        lambda i: "GCLK runs with the outputs on before registers 1 to 4 are written",
    )
    if chip.needs_clk:
        whole = np.searchsorted(gclk, ends) - np.searchsorted(gclk, starts) > chip.line_pulses // 2
        log.flag(
            "clk_stopped",
            whole & (np.searchsorted(clocks, ends) == np.searchsorted(clocks, starts)),
            starts,
            lambda i: "CLK stands still for a whole line; drivers that lit this chip keep it going",
        )


def _row_driver(trace: Trace, kind: str, scan: int, **options: bool | float) -> rows.Result:
    """A capture may lack the highest address lines; the rest can still be checked."""
    seen = next((n for n, name in enumerate("ABCDEF") if name not in trace.signals), 6)
    if kind == "binary" and seen:
        scan = min(scan, 1 << seen)
    return rows.run(trace, kind, scan=scan, **options)  # type: ignore[arg-type]


def _rate(edges: Floats) -> float | None:
    """Of the edges within bursts."""
    periods = np.diff(edges[:100_000])
    return 1e9 / float(periods[periods < 2 * np.median(periods)].mean()) if len(periods) else None


def run(
    trace: Trace,
    chip: str = "icn2053",
    *,
    chips: int,
    scan: int,
    row_driver: str = "binary",
    select_active_low: bool = False,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
) -> Result:
    """Play a trace into a panel whose lanes each have ``chips`` chips and ``scan`` rows."""
    choose("chip", chip, CHIPS)
    facts = CHIPS[chip]
    within("chips", chips, 1)
    within("scan", scan, 1, facts.max_scan)
    log = Log(resolution_ns)
    log.require(trace, "CLK", "LE", "OE")
    driver = _row_driver(
        trace,
        row_driver,
        scan,
        select_active_low=select_active_low,
        resolution_ns=resolution_ns,
        from_power_up=from_power_up,
    )
    bus = le_commands.read(trace)
    shortest: dict[str, float | None] = {}
    for what, names, margins in (
        ("SDI", bus.lanes, Margins(trace, log, 3.0, 3.0, _GUIDE)),
        ("LE", ["LE"], Margins(trace, log, 7.0, 7.0, _GUIDE, "le_")),
    ):
        margins.check(what, changes(trace, names), bus.clocks)
        shortest |= {f"{what} setup": margins.setup, f"{what} hold": margins.hold}
    panel = _Panel(facts, bus, log, chips, scan, from_power_up)
    for n in np.flatnonzero(bus.width != DATA_LATCH).tolist():
        panel.take(n)

    rises = pulses(trace, "OE")[0]
    gclk, clocks = trace.times[rises[rises > 0]], trace.times[bus.clocks]
    frames, spare = [], 0
    ends = [*(time for time, _ in panel.vsyncs[1:]), trace.end]
    for n, ((start, words), end) in enumerate(zip(panel.vsyncs, ends, strict=False)):
        own = gclk[np.searchsorted(gclk, start) : np.searchsorted(gclk, end)]
        _check_lines(panel, driver, own, clocks)
        complete, spare = n < len(panel.vsyncs) - 1, len(own) % facts.line_pulses
        lit = bool(len(own)) and bool(panel.on_at(own[[0, -1]]).all())
        if complete and lit and spare not in (0, facts.lead_pulses):
            message = f"a frame has {len(own)} GCLK, not whole lines of {facts.line_pulses}"
            log.add("gclk_count", end, message)
        scans = len(own) // facts.line_pulses / scan
        frames.append(Frame(start, end - start, scans, complete, lit, words))

    whole = [frame for frame in frames if frame.complete and frame.lit]
    outputs_on = panel.switches[-1][1]
    return Result(
        chip=facts,
        frames=frames,
        rows=driver,
        registers=panel.registers,
        fps=1e9 / float(np.median([f.duration_ns for f in whole])) if whole else None,
        refresh_hz=1e9 * float(np.median([f.scans / f.duration_ns for f in whole]))
        if whole
        else None,
        dclk_hz=_rate(clocks),
        gclk_hz=_rate(gclk),
        outputs_on=outputs_on,
        lit_at_end=outputs_on and spare > facts.lead_pulses,
        shortest=shortest,
        violations=log.violations,
    )
