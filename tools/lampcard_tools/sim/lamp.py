"""A lamp board built as a profile describes it: a chip model, and where each of its LEDs sits."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.chips import catalog
from lampcard.chips.sm16705pd.plan import StringPlan
from lampcard.planning.layout import Layout

from .. import options
from ..models import cyt5024, dp33xx, sm16705pd
from ..trace import Trace

Picture = NDArray[np.float64]  # [y, x, channel]; a strip has one row


def signals(layout: Layout, family: str) -> dict[str, int]:
    """A layout's pins, named as the chip models name them."""
    named = {name.upper(): gpio for name, gpio in layout.wires.signals.items()}
    if family == "dp33xx":
        named["ROW"] = named.pop("OE")
    return named


class Lamp:
    def __init__(self, settings: options.Settings, clock_hz: int = options.CLOCK_HZ) -> None:
        self.settings = settings
        self.layout, self.plan = options.design(settings, clock_hz)
        self.family: str = catalog.find(settings["chip"]).family
        self.signals = signals(self.layout, self.family)
        self.width: int = self.layout.picture.width or self.layout.picture.count
        self.height: int = self.layout.picture.height or 1

    def watch(self, trace: Trace, **more: Any) -> Any:
        """What the model makes of these pins: a result, or for strings a list of them."""
        s, layout = self.settings, self.layout
        if isinstance(self.plan, StringPlan):
            more.setdefault("trailer_bits", 8 * len(self.plan.trailer or self.plan.standby))
            return [
                sm16705pd.run(trace, count=count, signal=f"D{n}", **more)
                for n, count in enumerate(layout.chains)
            ]
        wiring = {
            "scan": layout.frame.lines,
            "row_driver": s.get("row_driver", "binary"),
            "select_active_low": s.get("select_polarity") == "low",
        }
        if self.family == "cyt5024":
            wiring["columns"] = layout.chains[0]
            wiring["oe_active_low"] = s.get("oe_polarity", "low") == "low"
            wiring["data_active_low"] = s.get("data_polarity") == "low"
            wiring["le_active_low"] = s.get("le_polarity") == "low"
            return cyt5024.run(trace, **wiring | more)
        wiring["chips"] = layout.chains[0] // 16
        wiring["row_active_low"] = s.get("row_polarity") == "low"
        wiring["ddr_counts"] = s.get("ddr_counts", "edges")
        wiring["line_cap"] = s.get("line_cap")
        wiring["mode"] = s["mode"] if "mode_code" in s else None
        return dp33xx.run(trace, s["chip"], **wiring | more)

    @cached_property
    def leds(self) -> dict[str, tuple[NDArray[np.int64], NDArray[np.int64]]]:
        """For each lane, the pixel (-1 for none) and the channel of each [line, column].

        Column 0 is shifted first. On a string, a line is a chip and a column is one of its five.
        """
        layout = self.layout
        names = {gpio - layout.wires.data[0]: name for name, gpio in self.signals.items()}
        found: dict[str, Any] = {}
        for each in layout.frame.passes:
            columns = np.array(each.columns, np.int64).reshape(-1, 2 + 2 * each.sources)
            for bit, source, channel in each.lanes:
                first, step = columns[:, 2 + 2 * source], columns[:, 3 + 2 * source]
                pixels: Any = first + np.arange(each.lines)[:, None] * step
                if layout.frame.index:
                    pixels = np.array(layout.frame.index, np.int64)[pixels]
                channels = np.broadcast_to(columns[:, 1] + channel, pixels.shape)
                found.setdefault(names[bit], []).append((columns[:, 0], pixels, channels))
        return {name: self._join(parts) for name, parts in found.items()}

    def _join(self, parts: list[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        places, pixels, channels = zip(*parts, strict=True)
        if self.family != "cyt5024":  # each pass is a run of lines
            return np.vstack(pixels), np.vstack(channels)
        order = np.argsort(np.concatenate(places))
        return np.hstack(pixels)[:, order], np.hstack(channels)[:, order]

    def picture(self, lanes: Mapping[str, Any]) -> Picture:
        """Arrange a model's values, given for each lane as [line, column]."""
        flat = np.zeros((self.width * self.height + 1, self.layout.picture.channels))
        for name, (pixels, channels) in self.leds.items():
            if name in lanes:
                values = np.asarray(lanes[name])[: len(pixels)]
                flat[pixels[: len(values)], channels[: len(values)]] = values
        return flat[:-1].reshape(self.height, self.width, -1)

    def seen(self, result: Any) -> Picture | None:
        """The grey levels last shown, from the light that the model saw. None if it saw none."""
        if self.family == "sm16705pd":
            return self.picture({f"D{n}": string.shown for n, string in enumerate(result)})
        if self.family == "cyt5024":
            return self.picture(result.frames[-1].levels) if result.frames else None
        for frame in reversed(result.frames):
            if (picture := self.levels(frame)) is not None:
                return picture
        return None

    def levels(self, frame: dp33xx.Frame) -> Picture | None:
        """The grey levels of a DP33xx frame that was lit from end to end."""
        if not frame.complete or frame.light is None:
            return None
        if frame.mode == "high_grey_async":  # no whole number of cycles fits between two VSYNCs
            return self.picture(frame.levels) if frame.levels and len(frame.row_times) else None
        return self.picture(frame.light) / frame.repeats if frame.repeats else None
