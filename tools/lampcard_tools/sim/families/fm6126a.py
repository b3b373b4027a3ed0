"""Boards of shift registers with registers."""

from __future__ import annotations

from typing import Any

from ...models import fm6126a
from ...trace import Trace
from . import cyt5024


class Adapter(cyt5024.Adapter):
    def watch(self, trace: Trace, **more: Any) -> Any:
        return fm6126a.run(trace, self.settings["chip"], **self.wiring() | more)
