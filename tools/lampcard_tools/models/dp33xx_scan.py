"""The display side of a DP33xx: ROW pulses and the line and group counter (10.6 and 10.7)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from . import rows
from .base import Floats, Ints, Log, pulses
from .dp33xx_bus import VSYNC, Bus, Clock
from .dp33xx_chips import FRAME_LOCKED, FREE_RUNNING, Chip, Setup


def _hex(addresses: tuple[int, ...]) -> str:
    return ", ".join(f"{address:02X}" for address in addresses)


class Scan:
    """Every ROW pulse, and the chip's state at it. Each array has one item per pulse."""

    def __init__(
        self,
        clock: Clock,
        bus: Bus,
        setups: list[Setup],
        setup_times: Floats,
        row_active_low: bool,
        repeats: int | None,
        from_power_up: bool,
    ) -> None:
        """``setups[i + 1]`` comes into force at ``setup_times[i]``."""
        self.clock, self.setups, self.from_power_up = clock, setups, from_power_up
        self.vsyncs = bus.times[bus.codes == VSYNC]
        self.vsync_clocks = clock.rises_until(bus.ends[bus.codes == VSYNC])
        starts, ends = pulses(clock.trace, "ROW", row_active_low)
        clocks = clock.rises_until(starts)
        widths = np.append(clock.rises_until(ends), len(clock.rises))[: len(starts)] - clocks
        keep = (starts > 0) | (from_power_up & (widths > 0))
        keep[len(ends) :] &= widths[len(ends) :] > 12  # Cut off, unless it is too long already.
        self.times = clock.trace.times[starts[keep]]
        self.clocks, self.widths = clocks[keep], widths[keep]

        self.setup = np.searchsorted(setup_times, self.times, "right")
        self.lines = np.array([s.lines for s in setups])[self.setup]
        self.cycle = np.array([s.cycle for s in setups])[self.setup]
        self.line_clocks = np.array([s.line_clocks for s in setups])[self.setup]
        self.locked = np.array([s.mode in FRAME_LOCKED for s in setups])[self.setup]
        self.free = np.array([s.mode in FREE_RUNNING for s in setups])[self.setup]

        self.frame = np.searchsorted(self.vsyncs, self.times, "right") - 1
        vsyncs_since = np.diff(self.frame, prepend=-1)
        # Two VSYNCs between pulses enclose a dark frame: a burst of register writes.
        self.restart = vsyncs_since >= np.where(self.locked, 1, 2)
        self.restart[:1] |= from_power_up
        index = np.arange(len(self.times))
        origin = np.maximum.accumulate(np.where(self.restart | (self.widths == 12), index, -1))
        self.counted = origin >= 0
        self.position = index - origin
        self.ends_cycle = (self.position + 1) % np.maximum(self.cycle, 1) == 0
        self.ends_cycle |= ~self.counted | (self.cycle == 0)

        # How many cycles a VSYNC pays for; 0 if there is no limit.
        shown = {"frame_sync": 1, "low_grey": repeats or 0}
        self.allowed = np.array([shown.get(s.mode, 0) for s in setups])[self.setup]
        in_frame = index - np.searchsorted(self.frame, self.frame)
        limit = self.allowed * self.cycle
        self.lit = (limit == 0) | (in_frame < limit) | (self.frame < 0)
        self.on = np.zeros(len(index), np.uint64)

    def check_pulses(self, log: Log, chip: Chip) -> None:
        """The rules that need only ROW, CLK and the registers."""
        times, widths = self.times, self.widths
        setups, setup = self.setups, self.setup
        log.flag(
            "row_width",
            ~np.isin(widths, chip.row_widths),
            times,
            lambda i: f"ROW is {widths[i]} clocks wide, not 4 or 12 ({chip.cite('10.6')})",
        )
        log.flag(
            "unconfigured",
            np.array([bool(s.missing) and self.from_power_up for s in setups])[setup],
            times,
            lambda i: (
                f"ROW pulses before register {_hex(setups[setup[i]].missing)} is written "
                f"({chip.cite('10.8')})"
            ),
        )
        log.flag(
            "lanes_disagree",
            np.array([bool(s.disputed) for s in setups])[setup],
            times,
            lambda i: (
                f"lanes share ROW but differ in register {_hex(setups[setup[i]].disputed)} "
                f"({chip.cite('10.8')})"
            ),
        )
        log.flag(
            "scan_limit",
            self.lines > chip.max_lines,
            times,
            lambda i: (
                f"{self.lines[i]} lines are set, over {chip.max_lines} ({chip.cite('10.8.1')})"
            ),
        )
        self.check_wide(log, chip)
        period = np.diff(self.clocks)
        log.flag(
            "line_period",
            period < self.line_clocks[:-1],
            times,
            lambda i: (
                f"a line lasts {period[i]} clocks; "
                f"the registers need {self.line_clocks[i]:.1f} ({chip.cite('10.7')})"
            ),
        )
        left = np.append(self.vsync_clocks, np.inf)[self.frame + 1] - self.clocks
        log.flag(
            "line_cut",
            self.locked & self.lit & (left < self.line_clocks),
            times,
            lambda i: (
                f"VSYNC comes {left[i]:.0f} clocks into a line "
                f"that needs {self.line_clocks[i]:.1f} ({chip.cite('10.7')})"
            ),
        )
        if self.free.any():
            self._check_free_running(log, chip, period)

    def check_wide(self, log: Log, chip: Chip) -> None:
        times, widths = self.times, self.widths
        due = self.restart | np.append(False, self.ends_cycle[:-1])
        sure = self.restart | np.append(False, (self.counted & (self.cycle > 0))[:-1])
        log.flag(
            "w12",
            sure & np.where(due, widths == 4, widths == 12),
            times,
            lambda i: (
                f"ROW is W{widths[i]} {'on' if due[i] else 'away from'} line 0 of group 0, which "
                f"alone takes W12, once in {self.cycle[i]} pulses ({chip.cite('10.6')})"
            ),
        )

    def _check_free_running(self, log: Log, chip: Chip, period: Ints) -> None:
        broken = (np.diff(self.setup) != 0) | self.restart[1:]
        usual = period.copy()
        cuts = [-1, *np.flatnonzero(broken).tolist(), len(period)]
        for before, stop in zip(cuts, cuts[1:], strict=False):
            if stop > before + 1:
                usual[before + 1 : stop] = np.median(period[before + 1 : stop])
        log.flag(
            "row_period",
            self.free[:-1] & (period != usual),
            self.times,
            lambda i: (
                f"ROW pulses are {period[i]} clocks apart, not the usual {usual[i]}; "
                f"high-grey modes need an unbroken rhythm ({chip.cite('10.7.2')})"
            ),
        )
        idle = len(self.clock.rises) - self.clocks[-1]
        stops = np.append(self.restart[1:], len(period) > 0 and idle > 2 * usual[-1] + 12)
        log.flag(
            "row_period",
            self.free & stops & ~self.ends_cycle,
            self.times,
            lambda i: (
                f"ROW stops {self.position[i] % self.cycle[i] + 1} pulses into "
                f"a cycle of {self.cycle[i]} ({chip.cite('10.7.2')})"
            ),
        )

    def check_rows(self, log: Log, chip: Chip, driver: rows.Result, period_ns: float) -> None:
        """Compare the chip's line with the driver's row, and note which rows each pulse lights."""
        # Without the registers, a line is known to last as long as its pulse.
        lit_ns = np.where(self.line_clocks > 0, self.line_clocks, self.widths) * period_ns
        ends = np.minimum(self.times + lit_ns, np.append(self.times[1:], self.clock.trace.end))
        driver.check_lit(log, self.times[self.lit], ends[self.lit], chip.cite("10.7"))
        state = driver.index((self.times + ends) / 2)
        line = self.position % np.where(self.lines > 0, self.lines, driver.scan)
        wanted = np.uint64(1) << line.astype(np.uint64)
        on = driver.on[state]
        # A row that cannot be known gets the benefit of the doubt.
        self.on = np.where(on == 0, wanted & driver.unknown[state], on)
        log.flag(
            "wrong_row",
            self.lit & self.counted & (self.lines > 0) & (self.on != wanted),
            self.times,
            lambda i: (
                f"the chip shows line {line[i]}, but the rows on are "
                f"{rows.members(int(on[i])) or 'none'} ({chip.cite('10.6')})"
            ),
        )

    def light(self, span: slice, data: NDArray[np.uint16], height: int) -> Floats:
        """GCLKs lit, as [lane, row, column], when these pulses show [lane, line, column]."""
        light = np.zeros((data.shape[0], height, data.shape[2]))
        playing = self.lit[span] & self.counted[span]
        for number in np.unique(self.setup[span][playing]):
            setup = self.setups[number]
            chosen = playing & (self.setup[span] == number)
            position, on = self.position[span][chosen], self.on[span][chosen]
            lines = setup.lines or data.shape[1]
            groups = setup.groups or int(position.max()) // lines + 1
            line, group = position % lines, position // lines % groups
            values = data.astype(np.int64) % (setup.line_gclks * groups or 1 << 16)
            # Every group shows an equal share, and the first few one GCLK of the remainder each.
            share, remainder = np.divmod(values, groups)
            for row in range(height):
                here = ((on >> np.uint64(row)) & np.uint64(1) != 0) & (line < data.shape[1])
                for n in np.unique(line[here]):
                    played = np.bincount(group[here & (line == n)] + 1, minlength=groups + 1)
                    below = np.cumsum(played)
                    light[:, row] += share[:, n] * below[-1] + below[remainder[:, n]]
        return light
