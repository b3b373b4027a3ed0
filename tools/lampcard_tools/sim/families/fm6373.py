"""Panels of the FM6373 family."""

from __future__ import annotations

from typing import Any

from ...models import fm6373
from ...trace import Trace
from . import dp33xx


class Adapter(dp33xx.Adapter):
    def watch(self, trace: Trace, **more: Any) -> Any:
        wiring = self.wiring()
        wiring["grey_bits"] = self.settings.get("grey_bits")
        return fm6373.run(trace, self.settings["chip"], **wiring | more)

    def learnt(self, result: Any) -> dict[str, Any]:
        return {key: value for key, value in super().learnt(result).items() if key != "double_edge"}
