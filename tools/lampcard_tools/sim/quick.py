"""A board without the pins: the same canvas, gamma, plan and driver, but PIO and DMA stand still.

It knows no chip family. It changes only what they all share: a driver's waits for DMA are answered
at the plan's frame rate, and the encoder keeps grey levels instead of making a waveform of them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.chips.dma_program import TAKEN
from lampcard.encoding.encoder import Encoder
from lampcard.planning.layout import BLACK_BYTES, Layout

from .board import Board
from .chip import Chip
from .families.base import Picture
from .lamp import frame_ns, lane_pixels


class _StillChip(Chip):
    """Its registers take what is written, and nothing comes of it."""

    def _advance(self, cycles: int) -> None:
        pass


@dataclass
class _Tone:
    tables: list[NDArray[np.int64]]
    level_light: float = 0.0  # the light of one grey level


class _LightEncoder(Encoder):
    """Its tables are a `_Tone`, and it fills a `_Frame`."""

    FAST = True

    def __init__(self, layout: Layout, pixels: bytearray) -> None:
        self._form, self._pixels = layout.picture, pixels
        form = self._form
        wired = np.zeros((form.count + 1, form.channels), bool)
        for _, _, numbers, channels in lane_pixels(layout):
            wired[numbers, channels] = True
        self._wired = wired[:-1]
        self.dark = np.zeros((form.height or 1, form.width or form.count, form.channels))

    def prepare(self, tables: list[Any], old: Any = None) -> Any:
        return _Tone([np.array(table.levels(), np.int64) for table in tables])

    def encode(self, tone: Any, frame: Any) -> int:
        levels: Any = np.stack(self._levels(tone.tables), axis=1) * self._wired
        frame.light = (levels * tone.level_light).reshape(self.dark.shape)
        return -1 if levels.any() else 0

    def _levels(self, tables: list[NDArray[np.int64]]) -> list[NDArray[np.int64]]:
        form = self._form
        kind = "u1" if form.sample == 8 else "<u2"
        raw = self._pixels[BLACK_BYTES : BLACK_BYTES + form.count * form.pixel_bytes]
        values: Any = np.frombuffer(raw, kind).reshape(form.count, -1).T
        if form.sample == 565:
            values = values[0] >> 11, values[0] >> 5 & 63, values[0] & 31
        look_up = _between_knots if form.sample == 16 else np.take
        return [look_up(table, channel) for table, channel in zip(tables, values, strict=True)]


def _between_knots(knots: NDArray[np.int64], values: NDArray[np.uint16]) -> NDArray[np.int64]:
    low, high = knots[values >> 8], knots[(values >> 8) + 1]
    return low + ((high - low) * (values & 255) >> 8) >> 8


class _Frame:
    light: Picture | None = None

    def fill(self, pattern: bytes) -> None:
        """Drivers fill a frame only with black."""
        self.light = None


class _Engine:
    starved = False

    def start(self: Any, *arguments: Any) -> None:
        self.starved = False
        super().start(*arguments)  # type: ignore[misc]

    def stalled(self: Any) -> bool:
        return self.starved or not self.running()


class _Driver:
    board: QuickBoard
    taken_ns = -np.inf  # when DMA takes, or took, the frame that was last handed to it
    _noticed: Picture | None = None

    def open(self: Any) -> None:
        super().open()  # type: ignore[misc]
        self.board.drivers.append(self)
        stop = self.stop

        def starve_and_stop() -> None:
            """Each family has its own way to stop feeding PIO, and then waits for it to stall."""
            self.engine.starved = True
            stop()

        self.stop = starve_and_stop

    def _best_encoder(self: Any) -> _LightEncoder:
        self.board.memory.address(self.pixels)  # so that they count against the free RAM
        return _LightEncoder(self.layout, self.pixels)

    def prepare(self: Any, plan: Any, settings: Any, old: Any = None) -> _Tone:
        """Some of the brightness may be in the levels, and the rest in the time they are lit."""
        tone = super().prepare(plan, settings)  # type: ignore[misc]
        full = self.full_level(plan, settings)
        tone.level_light = settings.get("brightness", 1) / full if full else 0
        return tone

    def wait(self: Any, word: int, value: int) -> bool:
        if self.shared[word] != value:
            if self.stalled():
                return False
            self.notice()
            if word == TAKEN and self.taken_ns > self.board.now_ns:
                self.board.wait_ns(self.taken_ns - self.board.now_ns)
            self.shared[word] = value
        return True

    def taken(self: Any) -> bool:
        self.notice()
        return self.stalled() or self.taken_ns <= self.board.now_ns

    def uploading(self) -> bool:
        return False

    def notice(self: Any) -> None:
        """Report a frame that has been handed over since the last call."""
        light = self.frames[self.front].light
        if light is not self._noticed:
            self._noticed = light
            self.taken_ns = max(self.board.now_ns, self.taken_ns + frame_ns(self.plan))
            self.board.on_picture(
                self, self.taken_ns, self.encoder.dark if light is None else light
            )


def _mix_in(module: ModuleType, name: str, changes: type, **attributes: Any) -> None:
    setattr(module, name, type(name, (changes, getattr(module, name)), attributes))


class QuickBoard(Board):
    """``on_picture`` is given a driver, a time in ns, and the light that it shows from then on."""

    CHIP = _StillChip

    def _start(self) -> None:
        self.drivers: list[Any] = []
        self.on_picture: Callable[[Any, float, Picture], None] = lambda *_: None
        super()._start()
        self.patches["lampcard.ports"] = self._use_plain_twins
        for module, name, changes in (
            ("ports.engine", "Engine", _Engine),
            ("encoding.frame", "Frame", _Frame),
            ("chips.driver", "Driver", _Driver),
        ):
            self.patches[f"lampcard.{module}"] = partial(
                _mix_in, name=name, changes=changes, board=self
            )

    @staticmethod
    def _use_plain_twins(ports: Any) -> None:
        """CPython runs them faster than the emulator runs Thumb code."""
        ports.port.thumb_caller, ports.port.VIPER = lambda: None, False

    def light(self, display: Any) -> Picture:
        """What a display shows: [y, x, channel], linear, with 1 for full scale."""
        driver = display._driver
        light = driver.frames[driver.front].light
        return driver.encoder.dark if light is None else light

    def notice(self) -> None:
        self.drivers = [driver for driver in self.drivers if driver.frames]
        for driver in self.drivers:
            driver.notice()

    def wait_ns(self, nanoseconds: float) -> None:
        self.notice()
        self.skipped_ns += nanoseconds
        self.on_wait()
