"""The words that pio/spwm_rows.pio plays: ROW (10.6) and the row driver's lines."""

from array import array

from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.row_packer import Packer
from .plan import FRAME_LOCKED, SpwmPlan
from .slots import step_clocks


class RowSteps:
    """Level bit 0 is ROW; the row driver's lines follow."""

    def __init__(self, layout: Layout, plan: SpwmPlan) -> None:
        self._plan, self._packer = (
            plan,
            Packer([layout.wires.signals["oe"]] + layout.wires.row_pins),
        )
        self._rows = row_drivers.chosen(plan.settings)
        self.locked = plan.mode in FRAME_LOCKED

    def hold(self, levels: int, slots: int, pieces: int = 1) -> "array[int]":
        pieces = max(min(pieces, slots // 8), -(-slots // self._packer.longest))
        words = array("I")
        for piece in range(pieces):
            for word in self._packer.words(levels, (slots + piece) // pieces - 2):
                words.append(word)
        return words

    def selected(self, line: int) -> int:
        return self._rows.steps(line, self._plan.lines)[-1][0] << 1

    def line(self, line: int, width: int) -> "array[int]":
        """Select a line, pulse ROW for ``width`` clocks, and wait while the line is lit."""
        plan, scan, clock = self._plan, self._plan.scan, self._plan.clock
        steps = self._rows.steps(line, plan.lines)
        words, left = array("I"), scan.lead_clocks
        for levels, nanoseconds in steps[:-1]:
            clocks = step_clocks(nanoseconds, plan.clock_hz, clock.cycles)
            words.extend(self.hold(levels << 1, clocks * clock.edges))
            left -= clocks
        levels = steps[-1][0] << 1
        words.extend(self.hold(levels, left * clock.edges))
        words.extend(self.hold(levels | 1, width * clock.edges))
        # A frame of very few lines is cut finer, or DMA would run whole frames ahead.
        pieces = 32 // (plan.lines * scan.groups)
        words.extend(
            self.hold(levels, (scan.line_clocks - scan.lead_clocks - width) * clock.edges, pieces)
        )
        return words
