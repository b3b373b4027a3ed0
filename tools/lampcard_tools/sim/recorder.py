"""What one display has shown: as it was handed over, or as its chip model sees it on the pins."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..media import render
from ..models.base import Violation
from ..trace import Trace
from .families.base import Picture
from .lamp import Lamp, frame_ns

_STRETCH_FRAMES, _OVERLAP_FRAMES = 10, 3.5


class Recorder:
    """Pictures are light, with 1 for full scale. ``film`` is given each new one, if it is set."""

    def __init__(self, display: Any) -> None:
        self.driver = display._driver
        form = self.driver.layout.picture
        self._dark = np.zeros((form.height or 1, form.width or form.count, form.channels))
        self.last: Picture | None = None
        self.last_lit: Picture | None = None
        self.film: render.Film | None = None
        self.violations: list[Violation] = []
        self.shows = 0  # the program's calls of show()

    @property
    def frame_ns(self) -> float:
        return frame_ns(self.driver.plan)

    @property
    def open(self) -> bool:
        return bool(self.driver.frames)

    @property
    def now(self) -> Picture:
        """What is lit, as far as it has been recorded."""
        return self.last if self.open and self.last is not None else self._dark

    def add(self, seconds: float, picture: Picture) -> None:
        if self.last is None or np.abs(picture - self.last).max() > 1e-6:
            self.last = picture
            if picture.any():
                self.last_lit = picture
            if self.film:
                self.film.add(seconds, picture)


class PinRecorder(Recorder):
    """It reads a stretch at a time. ``seconds`` gives the program's time at a time of the chip."""

    def __init__(self, display: Any, start_ns: float, seconds: Callable[[float], float]) -> None:
        super().__init__(display)
        self.opened_ns, self._seconds = start_ns, seconds
        self._read_until = -1.0
        self.begin(start_ns)

    def begin(self, start_ns: float) -> None:
        """The waveform starts afresh here, by the driver's present plan."""
        self.lamp = Lamp(self.driver.plan.settings, self.driver.plan.clock_hz)
        self.report = ""
        self.needed_from = start_ns
        self._known: dict[str, Any] = {}

    def due(self, now_ns: float) -> bool:
        """A string's model needs its whole history, so it is read once, at the end."""
        long = now_ns - self.needed_from > _STRETCH_FRAMES * self.frame_ns
        return long and not self.lamp.adapter.NEEDS_HISTORY

    def peek(self, trace: Trace) -> Any:
        """Take the pictures and violations so far, and leave the stretch to be read again."""
        result = self.lamp.watch(trace.between(self.needed_from), **self._known)
        seen = {(violation.rule, violation.time_ns) for violation in self.violations}
        for part in _parts(result):
            self.violations += [v for v in part.violations if (v.rule, v.time_ns) not in seen]
        for time, picture in self.lamp.adapter.shots(result):
            if time > self._read_until:
                self._read_until = time
                self.add(self._seconds(time), picture)
        return result

    def read(self, trace: Trace) -> None:
        result = self.peek(trace)
        self.report = self.report or "\n\n".join(part.report() for part in _parts(result))
        self._known = self.lamp.adapter.learnt(result)
        self.needed_from = max(trace.end - _OVERLAP_FRAMES * self.frame_ns, self.needed_from)


def _parts(result: Any) -> list[Any]:
    return result if isinstance(result, list) else [result]
