"""A panel of FM6373, ICND1065L, ICND2055 or SM16380SH chips, seen from its connector."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from . import dp33xx, dp33xx_scan
from .base import Log, Margins, changes, choose, lanes_of, within
from .dp33xx_bus import VSYNC, Clock, Write, used_lanes
from .dp33xx_chips import Chip, Setup
from .dp33xx_frames import arrange
from .fm6373_bus import decode
from .fm6373_chips import CHIPS, read_setup

__all__ = ["CHIPS", "Result", "run"]


@dataclass(frozen=True)
class Result(dp33xx.Result):
    """As the DP33xx's. A frame's ``repeats`` are its scans, and its ``light`` their sum.

    ``sent`` has every register word, with the key words. ``waiting`` is what was uploaded after
    the last VSYNC, as [line, column]: a capture of one frame has its picture there.
    """

    sent: list[Write] = field(repr=False)
    waiting: dict[str, NDArray[np.uint16]] | None = field(repr=False)

    def figures(self) -> dict[str, str]:
        foreign = ("mode", "data edges", "dark cycles")
        return {name: text for name, text in super().figures().items() if name not in foreign}


class _Scan(dp33xx_scan.Scan):
    def check_wide(self, log: Log, chip: Chip) -> None:
        """Sources differ on whether VSYNC or a wide ROW restarts the count, so both must agree."""
        wide = self.widths > 4
        mid_scan = np.append(False, ~self.ends_cycle[:-1]) & ~self.restart
        log.flag(
            "w12",
            np.where(wide, mid_scan, self.restart),
            self.times,
            lambda i: (
                f"ROW is W{self.widths[i]} {'within a scan' if wide[i] else 'after VSYNC'}; "
                f"a wide pulse follows VSYNC, and falls only on line 0 ({chip.cite('')})"
            ),
        )


def _settled(trace: Trace, resolution_ns: float) -> Trace:
    """Delay CLK past the next sample, if a capture's data often changes as CLK rises.

    A NovaStar card sets its data up less than 20 ns ahead, and an analyser sees some of it late.
    """
    if not resolution_ns or "CLK" not in trace.signals:
        return trace
    clock, changed = Clock(trace), changes(trace, lanes_of(trace))
    rises = trace.times[clock.rises]
    if len(rises) < 2 or np.median(np.diff(rises)) < 4 * resolution_ns:
        return trace
    if np.isin(changed, clock.rises).sum() <= len(changed) // 10:
        return trace
    edges = trace.times[clock.edges] + 1.5 * resolution_ns
    times = np.union1d(trace.times, edges[edges < trace.end])
    bit = np.uint32(1 << trace.signals["CLK"])
    others = trace.levels[np.searchsorted(trace.times, times, "right") - 1] & ~bit
    high = (np.searchsorted(edges, times, "right") + clock.first_rise) % 2
    return replace(trace, times=times, levels=others | high.astype(np.uint32) * bit)


def run(
    trace: Trace,
    chip: str = "fm6373",
    *,
    chips: int | None = None,
    scan: int | None = None,
    row_driver: str = "binary",
    row_active_low: bool = False,
    select_active_low: bool = False,
    grey_bits: int | None = None,
    registers: Mapping[int, int] | None = None,
    resolution_ns: float = 0.0,
    from_power_up: bool = True,
) -> Result:
    """Play a trace into a panel. The arguments are those of `dp33xx.run`, and:

    ``grey_bits`` is how many low bits of a word the chips take, if not as the sources have it.
    Chips that take the top bits, however many, are 16.
    """
    choose("chip", chip, CHIPS)
    within("scan", scan, 1, 64)
    within("grey_bits", grey_bits, 1, 16)
    within("chips", chips, 1)
    table, log = CHIPS[chip], Log(resolution_ns)
    log.require(trace, "CLK", "LE")

    trace = _settled(trace, resolution_ns)
    clock, used = Clock(trace), used_lanes(trace)
    margins = Margins(trace, log, table.margin_ns, table.margin_ns, f"{table.name}, assumed")
    bus = decode(clock, margins, table, chips, from_power_up)
    last_sync = bus.times[bus.codes == VSYNC].max(initial=-np.inf)
    late = bus.latch_times > last_sync

    def read(state: dp33xx.Registers) -> Setup:
        return read_setup([state[lane] for lane in used], table, scan, grey_bits)

    history = dp33xx.History(trace, registers, bus.writes, read)
    pulses = _Scan(
        clock, bus, history.setups, history.setup_times, row_active_low, None, from_power_up
    )
    rows = dp33xx.Rows(scan, row_driver, select_active_low)
    result = dp33xx.judge(table, margins, bus, history, pulses, rows)

    waiting = None
    if late.any() and np.isfinite(last_sync):
        lines = arrange(bus.words[late], min(64, -(-int(late.sum()) // 16)))
        waiting = dict(zip(lanes_of(trace), lines, strict=True))
    return Result(**vars(replace(result, mode=None)), sent=bus.sent, waiting=waiting)
