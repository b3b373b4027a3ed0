"""What a DP33xx shows between one VSYNC and the next (10.2, 10.5 and 10.7)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from .base import Floats, Ints, Log, lanes_of
from .dp33xx_bus import NAMES, VSYNC, Bus
from .dp33xx_chips import FRAME_LOCKED, Chip, Registers, Setup
from .dp33xx_scan import Scan


@dataclass(frozen=True)
class Frame:
    """From a VSYNC to the next, or to the end of the trace.

    ``commands`` and ``uploaded`` tell what was sent during the frame. ``levels`` is the upload
    before it, as [line, column], or None if there was none. ``registers``, ``mode`` and ``ceiling``
    are as at the first ROW pulse, or at the end of a frame that has none. ``repeats`` counts the
    whole cycles that were lit, and ``dark_cycles`` those that went on after them.
    """

    start_ns: float
    end_ns: float
    complete: bool
    commands: list[str] = field(repr=False)
    uploaded: int
    levels: dict[str, NDArray[np.uint16]] | None = field(repr=False)
    row_times: Floats = field(repr=False)
    row_widths: Ints = field(repr=False)
    registers: Registers = field(repr=False)
    mode: str | None
    ceiling: int | None
    repeats: int
    dark_cycles: int
    _play: Callable[[], Floats] | None = field(repr=False)

    @cached_property
    def light(self) -> dict[str, Floats] | None:
        """GCLKs lit per LED, as [physical row, column]. None until the chip has had data."""
        return None if self._play is None else dict(zip(self.registers, self._play(), strict=True))


def arrange(words: NDArray[np.uint16], lines: int) -> NDArray[np.uint16]:
    """From [latch, lane, position] to [lane, line, column]. What was not sent is black."""
    _, lanes, chips = words.shape
    memory = np.zeros((16 * lines, lanes, chips), np.uint16)
    memory[: len(words)] = words[: 16 * lines]
    by_line = memory.reshape(lines, 16, lanes, chips)
    return by_line.transpose(2, 0, 3, 1).reshape(lanes, lines, 16 * chips)


@dataclass
class Framer:
    """Cuts the decoded trace into frames, and checks the rules that span one."""

    log: Log
    chip: Chip
    bus: Bus
    scan: Scan
    setup_times: Floats
    registers_at: Callable[[float], Registers]
    height: int | None

    def _setup_at(self, time: float) -> Setup:
        return self.scan.setups[int(np.searchsorted(self.setup_times, time, "right"))]

    def frames(self) -> list[Frame]:
        bus, scan, trace = self.bus, self.scan, self.scan.clock.trace
        bounds = np.append(scan.vsyncs, np.inf)
        command = np.append(np.flatnonzero(bus.codes == VSYNC), len(bus.codes))
        latch = np.append(0, np.searchsorted(bus.latch_times, bounds)).tolist()
        pulse = np.searchsorted(scan.times, bounds).tolist()
        if pulse[0] and scan.from_power_up:
            message = f"ROW pulses come before any VSYNC has shown data ({self.chip.cite('10.5')})"
            self.log.add("upload", scan.times[0], message)

        frames, data = [], None
        for n, start in enumerate(scan.vsyncs.tolist()):
            complete, end = n + 1 < len(scan.vsyncs), min(float(bounds[n + 1]), trace.end)
            span = slice(pulse[n], pulse[n + 1])
            lit = span.stop > span.start
            settled = float(scan.times[span.start]) if lit else end
            setup = self._setup_at(settled)
            words = bus.words[latch[n] : latch[n + 1]]
            lines = setup.lines
            if not lit and len(words) % 16 == 0 or not lines:
                lines = min(64, -(-len(words) // 16)) or lines
            if n or scan.from_power_up:
                self._check_upload(start, len(words), span, setup, complete)
            elif len(words) != 16 * setup.lines:
                words = words[:0]  # The capture began during this upload.
            levels = None
            if len(words):
                data = arrange(words, lines)
                levels = dict(zip(lanes_of(trace), data, strict=True))
            repeats = dark = 0
            if lit:
                sent = bus.latch_times[latch[n + 1] : latch[n + 2]]
                repeats, dark = self._count_cycles(start, span, sent, complete)
                if data is not None:
                    self._check_ceiling(span, data)
            play = None
            if data is not None:
                play = partial(scan.light, span, data, self.height or lines or data.shape[1])
            frames.append(
                Frame(
                    start_ns=start,
                    end_ns=end,
                    complete=complete,
                    commands=[NAMES[c] for c in bus.codes[command[n] : command[n + 1]].tolist()],
                    uploaded=latch[n + 2] - latch[n + 1],
                    levels=levels,
                    row_times=scan.times[span],
                    row_widths=scan.widths[span],
                    registers=self.registers_at(settled),
                    mode=setup.mode or None,
                    ceiling=setup.ceiling,
                    repeats=repeats,
                    dark_cycles=dark,
                    _play=play,
                )
            )
        return frames

    def _check_upload(
        self, start: float, latches: int, span: slice, setup: Setup, complete: bool
    ) -> None:
        whole = 16 * setup.lines
        if span.stop > span.start:
            right = latches == whole if whole else latches > 0 and latches % 16 == 0
        else:
            # The upload may be meant for a line count that is about to be written.
            later = self.scan.times[span.stop] if span.stop < len(self.scan.times) else np.inf
            sizes = [16 * s.lines or 16 for s in (self._setup_at(start), self._setup_at(later))]
            if not complete and len(self.bus.times) - np.searchsorted(self.bus.times, start) < 3:
                sizes.append(16)
            right = any(latches % size == 0 for size in (whole or 16, *sizes))
        if not right:
            self.log.add(
                "upload",
                start,
                f"VSYNC follows {latches} latches; one whole upload is "
                f"{whole or '16 a line'} ({self.chip.cite('10.2')})",
            )

    def _count_cycles(
        self, start: float, span: slice, latch_times: Floats, complete: bool
    ) -> tuple[int, int]:
        """The whole cycles that were lit, and those that were dark."""
        scan = self.scan
        setup = scan.setups[scan.setup[span.stop - 1]]
        if not setup.cycle:
            return 0, 0
        count = span.stop - span.start
        cycles, rest = divmod(count, setup.cycle)
        if setup.mode not in FRAME_LOCKED:
            return cycles, 0
        allowed = int(scan.allowed[span.stop - 1])
        wrong = complete and (rest != 0 or cycles < allowed)
        if allowed and count > allowed * setup.cycle:
            # VSYNC may be left out only while there is nothing new to show.
            turn = allowed * setup.cycle
            last_chance = scan.times[span.start + (count - 1) // turn * turn - 1]
            wrong |= bool(np.searchsorted(latch_times, last_chance) >= 16 * setup.lines)
        if wrong:
            times = {0: "a multiple of ", 1: ""}.get(allowed, f"{allowed} x ")
            section = "10.7.1" if setup.mode == "frame_sync" else "10.7.4"
            self.log.add(
                "row_count",
                start,
                f"a frame has {count} ROW pulses, not {times}{setup.groups} groups x "
                f"{setup.lines} lines ({self.chip.cite(section)})",
            )
        lit = min(cycles, allowed or cycles)
        return lit, cycles - lit

    def _check_ceiling(self, span: slice, data: NDArray[np.uint16]) -> None:
        scan, top = self.scan, int(data.max(initial=0))
        for number, first in zip(*np.unique(scan.setup[span], return_index=True), strict=True):
            ceiling = scan.setups[number].ceiling
            if ceiling is not None and top > ceiling and scan.lit[span][first]:
                self.log.add(
                    "ceiling",
                    scan.times[span][first],
                    f"level {top} is shown, and wraps above the grey ceiling of {ceiling} "
                    f"({self.chip.cite('10.8.5')})",
                )
                return
