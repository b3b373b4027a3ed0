"""Boards of plain shift registers."""

from __future__ import annotations

from typing import Any

from lampcard.chips.cyt5024.plan import PlanePlan

from ...models import cyt5024
from ...trace import Trace
from .base import Family, Picture, Shots


class Adapter(Family):
    PASSES_ARE_COLUMNS = True

    def watch(self, trace: Trace, **more: Any) -> Any:
        return cyt5024.run(trace, **self.wiring() | more)

    def wiring(self) -> dict[str, Any]:
        s, wiring = self.settings, self.rows()
        wiring["columns"] = self.layout.chains[0]
        wiring["oe_active_low"] = s.get("oe_polarity", "low") == "low"
        wiring["data_active_low"] = s.get("data_polarity") == "low"
        wiring["le_active_low"] = s.get("le_polarity") == "low"
        return wiring

    def seen(self, result: Any) -> Picture | None:
        return self.arrange(result.frames[-1].levels) if result.frames else None

    def shots(self, result: Any) -> Shots:
        plan = self.plan
        assert isinstance(plan, PlanePlan)
        full = plan.unit * plan.ceiling * 1e9 / plan.clock_hz
        return [(frame.start_ns, self.arrange(frame.light) / full) for frame in result.frames]
