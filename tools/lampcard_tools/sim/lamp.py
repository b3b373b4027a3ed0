"""A lamp board built as a profile describes it: a chip model, and where each of its LEDs sits."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.chips import catalog
from lampcard.planning.layout import Layout
from lampcard.planning.plan import Plan

from .. import options
from ..trace import Trace
from .families.base import Family, Picture


def frame_ns(plan: Plan) -> float:
    """The time from one picture to the next."""
    return 1e9 / (getattr(plan.timing, "fps", 0) or plan.timing.refresh_hz)


def lane_pixels(layout: Layout) -> Iterator[tuple[int, Any, Any, Any]]:
    """For each lane of each pass: its bit, its columns' places, its pixels and their channels."""
    for each in layout.frame.passes:
        columns = np.array(each.columns, np.int64).reshape(-1, 2 + 2 * each.sources)
        for bit, source, channel in each.lanes:
            first, step = columns[:, 2 + 2 * source], columns[:, 3 + 2 * source]
            pixels: Any = first + np.arange(each.lines)[:, None] * step
            if layout.frame.index:
                pixels = np.array(layout.frame.index, np.int64)[pixels]
            yield bit, columns[:, 0], pixels, np.broadcast_to(columns[:, 1] + channel, pixels.shape)


class Lamp:
    def __init__(self, settings: options.Settings, clock_hz: int = options.CLOCK_HZ) -> None:
        self.settings = settings
        self.layout, self.plan = options.design(settings, clock_hz)
        self.family: str = catalog.find(settings["chip"]).family
        adapter = importlib.import_module(f"{__package__}.families.{self.family}").Adapter
        self.adapter: Family = adapter(self.layout, self.plan, self.picture)
        self.signals = {  # named as the chip models name them
            self.adapter.OE_NAME if name == "oe" else name.upper(): gpio
            for name, gpio in self.layout.wires.signals.items()
        }
        self.width: int = self.layout.picture.width or self.layout.picture.count
        self.height: int = self.layout.picture.height or 1

    def watch(self, trace: Trace, **more: Any) -> Any:
        """What the model makes of these pins: a result, or for strings a list of them."""
        return self.adapter.watch(trace, **more)

    @cached_property
    def leds(self) -> dict[str, tuple[NDArray[np.int64], NDArray[np.int64]]]:
        """For each lane, the pixel (-1 for none) and the channel of each [line, column].

        Column 0 is shifted first. On a string, a line is a chip and a column is one of its five.
        """
        layout = self.layout
        names = {gpio - layout.wires.data[0]: name for name, gpio in self.signals.items()}
        found: dict[str, Any] = {}
        for bit, *part in lane_pixels(layout):
            found.setdefault(names[bit], []).append(part)
        return {name: self._join(parts) for name, parts in found.items()}

    def _join(self, parts: list[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        places, pixels, channels = zip(*parts, strict=True)
        if not self.adapter.PASSES_ARE_COLUMNS:  # each pass is a run of lines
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
        return self.adapter.seen(result)
