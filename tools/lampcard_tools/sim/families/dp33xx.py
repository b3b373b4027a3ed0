"""DP33xx panels."""

from __future__ import annotations

from typing import Any

from ...models import dp33xx
from ...trace import Trace
from .base import Family, Picture, Shots


class Adapter(Family):
    OE_NAME = "ROW"

    def wiring(self) -> dict[str, Any]:
        """The model's arguments for how the board is built."""
        low = self.settings.get("row_polarity") == "low"
        return self.rows() | {"chips": self.layout.chains[0] // 16, "row_active_low": low}

    def watch(self, trace: Trace, **more: Any) -> Any:
        s, wiring = self.settings, self.wiring()
        wiring["ddr_counts"] = s.get("ddr_counts", "edges")
        wiring["line_cap"] = s.get("line_cap")
        wiring["mode"] = s["mode"] if "mode_code" in s else None
        return dp33xx.run(trace, s["chip"], **wiring | more)

    def seen(self, result: Any) -> Picture | None:
        for frame in reversed(result.frames):
            if (picture := self.levels(frame)) is not None:
                return picture
        return None

    def levels(self, frame: dp33xx.Frame) -> Picture | None:
        """The grey levels of a frame that was lit from end to end."""
        if not frame.complete or frame.light is None:
            return None
        if frame.mode == "high_grey_async":  # no whole number of cycles fits between two VSYNCs
            return self.arrange(frame.levels) if frame.levels and len(frame.row_times) else None
        return self.arrange(frame.light) / frame.repeats if frame.repeats else None

    def shots(self, result: Any) -> Shots:
        return [
            (frame.start_ns, levels / frame.ceiling)
            for frame in result.frames
            if frame.ceiling and (levels := self.levels(frame)) is not None
        ]

    def learnt(self, result: Any) -> dict[str, Any]:
        state = {"registers": result.registers["R1"], "double_edge": result.double_edge}
        return super().learnt(result) | state
