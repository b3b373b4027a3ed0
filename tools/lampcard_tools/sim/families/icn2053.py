"""Panels of chips that take GCLK on the OE pin."""

from __future__ import annotations

from typing import Any

from lampcard.chips.icn2053.plan import GclkPlan

from ...models import icn2053
from ...trace import Trace
from .base import Family, Picture, Shots


class Adapter(Family):
    def watch(self, trace: Trace, **more: Any) -> Any:
        chips = self.layout.chains[0] // 16
        return icn2053.run(trace, self.settings["chip"], chips=chips, **self.rows() | more)

    def seen(self, result: Any) -> Picture | None:
        shown = self._shown(result)
        return shown[-1][1] if shown else None

    def shots(self, result: Any) -> Shots:
        return [(time, levels / self.plan.ceiling) for time, levels in self._shown(result)]

    def _shown(self, result: icn2053.Result) -> Shots:
        """The levels of every frame that had a whole scan, on chips with the plan's grey_bits."""
        assert isinstance(self.plan, GclkPlan)
        step = (1 << self.plan.grey_bits) // self.plan.timing.levels
        return [
            (frame.start_ns, self.arrange(frame.words) / step)
            for frame in result.frames
            if frame.lit and frame.words and frame.scans >= 1
        ]
