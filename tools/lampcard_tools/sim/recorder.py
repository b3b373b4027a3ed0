"""Follows one display's pins through its chip model, a stretch at a time."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..models.base import Violation
from ..trace import Trace
from .families.base import Picture
from .lamp import Lamp

_STRETCH_FRAMES, _OVERLAP_FRAMES = 10, 3.5


class Recorder:
    """``shots`` has each new picture and its time in ns, as light with 1 for full scale."""

    def __init__(self, display: Any, start_ns: float) -> None:
        self.driver = display._driver
        self.shots: list[tuple[float, Picture]] = []
        self.violations: list[Violation] = []
        self.opened_ns = start_ns
        self._read_until = -1.0
        self.begin(start_ns)

    def begin(self, start_ns: float) -> None:
        """The waveform starts afresh here, by the driver's present plan."""
        self.lamp = Lamp(self.driver.plan.settings, self.driver.plan.clock_hz)
        self.report = ""
        self.needed_from = start_ns
        self._known: dict[str, Any] = {}

    @property
    def frame_ns(self) -> float:
        timing = self.driver.plan.timing
        return 1e9 / (getattr(timing, "fps", 0) or timing.refresh_hz)

    @property
    def open(self) -> bool:
        return bool(self.driver.frames)

    def due(self, now_ns: float) -> bool:
        """A string's model needs its whole history, so it is read once, at the end."""
        long = now_ns - self.needed_from > _STRETCH_FRAMES * self.frame_ns
        return long and not self.lamp.adapter.NEEDS_HISTORY

    def read(self, trace: Trace) -> None:
        trace = trace.between(self.needed_from)
        result = self.lamp.watch(trace, **self._known)
        parts = result if isinstance(result, list) else [result]
        self.report = self.report or "\n\n".join(part.report() for part in parts)
        self.violations += [violation for part in parts for violation in part.violations]
        for time, picture in self.lamp.adapter.shots(result):
            if time <= self._read_until:
                continue
            self._read_until = time
            if not self.shots or not np.allclose(picture, self.shots[-1][1], rtol=0, atol=1e-6):
                self.shots.append((time, picture))
        self._known = self.lamp.adapter.learnt(result)
        self.needed_from = max(trace.end - _OVERLAP_FRAMES * self.frame_ns, self.needed_from)
