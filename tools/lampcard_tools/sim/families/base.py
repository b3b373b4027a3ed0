"""What the simulator needs to know of a family. Each one's module has a subclass, ``Adapter``."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.planning.layout import Layout
from lampcard.planning.plan import Plan

from ...trace import Trace

Picture = NDArray[np.float64]  # [y, x, channel]; a strip has one row
Shots = list[tuple[float, Picture]]  # each with its time in ns, as light with 1 for full scale


class Family:
    """``arrange`` makes a picture of a model's values, given for each lane as [line, column]."""

    OE_NAME = "OE"  # what the model calls that pin
    PASSES_ARE_COLUMNS = False  # whether a layout's passes share lines, or each is a run of them
    NEEDS_HISTORY = False  # whether the model must see the pins from the very start

    def __init__(
        self, layout: Layout, plan: Plan, arrange: Callable[[Mapping[str, Any]], Picture]
    ) -> None:
        self.layout, self.plan, self.settings, self.arrange = layout, plan, plan.settings, arrange

    def watch(self, trace: Trace, **more: Any) -> Any:
        """What the model makes of these pins: a result, or a list of them."""
        raise NotImplementedError

    def seen(self, result: Any) -> Picture | None:
        """The grey levels last shown, from the light that the model saw. None if it saw none."""
        raise NotImplementedError

    def shots(self, result: Any) -> Shots:
        """Every whole picture in a result."""
        raise NotImplementedError

    def learnt(self, result: Any) -> dict[str, Any]:
        """The arguments of `watch` that carry the chips' state on to the next stretch."""
        return {"from_power_up": False}

    def rows(self) -> dict[str, Any]:
        """A panel model's arguments for its row driver."""
        return {
            "scan": self.layout.frame.lines,
            "row_driver": self.settings.get("row_driver", "binary"),
            "select_active_low": self.settings.get("select_polarity") == "low",
        }
