"""SM16705PD strings. A result is a list, with an entry for each."""

from __future__ import annotations

from typing import Any

from lampcard.chips.sm16705pd.plan import StringPlan

from ...models import sm16705pd
from ...trace import Trace
from .base import Family, Picture, Shots


class Adapter(Family):
    NEEDS_HISTORY = True

    def watch(self, trace: Trace, **more: Any) -> Any:
        assert isinstance(self.plan, StringPlan)
        more.setdefault("trailer_bits", 8 * len(self.plan.trailer or self.plan.standby))
        return [
            sm16705pd.run(trace, count=count, signal=f"D{n}", **more)
            for n, count in enumerate(self.layout.chains)
        ]

    def seen(self, result: Any) -> Picture | None:
        return self.arrange({f"D{n}": string.shown for n, string in enumerate(result)})

    def shots(self, result: Any) -> Shots:
        shots = []
        for frames in zip(*(string.frames for string in result), strict=False):
            shown = {f"D{n}": frame.shown for n, frame in enumerate(frames)}
            shots.append((frames[0].end_ns, self.arrange(shown) / 65535))
        return shots
