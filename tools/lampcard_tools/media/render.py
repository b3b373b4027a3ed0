"""Draws light as a board of LEDs would look."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image, ImageFilter

Picture = NDArray[np.float64]  # [y, x, channel]

# The linear RGB of an R, G, B, W and Y LED.
_TINTS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, 0.45, 0.12]])
_UNLIT, _GLOW = 0.06, 0.3
_STRIP_ROW = 60
_GIF_TICK = 0.02  # the shortest frame that viewers honour
_LONGEST_TICKS = 30_000  # a GIF's frame lasts 655 s at most


def colors(light: Picture) -> NDArray[np.uint8]:
    """The sRGB bytes of each LED. ``light`` is linear, with 1 for full scale."""
    linear = np.clip(light @ _TINTS[: light.shape[2]], 0, 1)
    return np.rint(255 * linear ** (1 / 2.2)).astype(np.uint8)


def _folded(leds: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """A long strip is folded into rows."""
    height, width = leds.shape[:2]
    if height > 1 or width <= 2 * _STRIP_ROW:
        return leds
    return np.pad(leds, ((0, 0), (0, -width % _STRIP_ROW), (0, 0))).reshape(-1, _STRIP_ROW, 3)


def _dot(leds: NDArray[np.uint8]) -> NDArray[np.float64]:
    """How much of each pixel of one LED's square it covers."""
    pitch = int(np.clip(1024 // max(leds.shape[:2]), 4, 24))
    offset = (np.arange(pitch) + 0.5) / pitch - 0.5
    return np.clip((0.42 - np.hypot(offset, offset[:, None])) * pitch + 0.5, 0, 1)


def board(light: Picture) -> Image.Image:
    """``light`` is linear, with 1 for full scale."""
    leds = _folded(colors(light))
    colour, dot = leds / 255, _dot(leds)[:, :, None]
    pitch = len(dot)
    margin = ((pitch, pitch), (pitch, pitch), (0, 0))
    dots = np.pad(np.kron(np.maximum(colour, _UNLIT), dot), margin)
    lit = Image.fromarray(np.rint(np.pad(np.kron(colour, dot), margin) * 255).astype(np.uint8))
    glow = np.asarray(lit.filter(ImageFilter.GaussianBlur(0.6 * pitch))) / 255
    return Image.fromarray(np.rint(255 * (1 - (1 - dots) * (1 - _GLOW * glow))).astype(np.uint8))


class Film:
    """A GIF that is encoded as its pictures come. Its LEDs have no glow, which would be slow.

    It begins at the first picture that is not black, and a frame holds only what has changed.
    """

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1 << 24)
        self._written: NDArray[np.uint8] | None = None
        self._waiting: Picture | None = None  # its length is known when the next one comes
        self._start, self._tick = 0.0, 0

    def add(self, seconds: float, light: Picture) -> None:
        if self._written is None and (self._waiting is None or not self._waiting.any()):
            self._start = seconds
        self._write_until(round((seconds - self._start) / _GIF_TICK))
        self._waiting = light

    def save(self, end: float, path: Path) -> None:
        """``end`` is the second at which the last picture ends."""
        self._write_until(max(round((end - self._start) / _GIF_TICK), self._tick + 1))
        with self._file, path.open("wb") as file:
            self._file.seek(0)
            shutil.copyfileobj(self._file, file)
            file.write(b";")

    def _write_until(self, tick: int) -> None:
        while self._waiting is not None and self._tick < tick:
            length = min(tick - self._tick, _LONGEST_TICKS)
            self._write(np.maximum(_folded(colors(self._waiting)), round(255 * _UNLIT)), length)
            self._tick += length

    def _write(self, leds: NDArray[np.uint8], ticks: int) -> None:
        dot = (_dot(leds) > 0.5).astype(np.uint8)
        pitch, before, self._written = len(dot), self._written, leds
        left = top = -1
        if before is not None:
            changed = Image.fromarray((leds != before).any(axis=2)).getbbox()
            left, top, right, bottom = changed or (0, 0, 1, 1)
            leds = leds[top:bottom, left:right]
        numbers, palette = _indexed(leds)
        wide = numbers.repeat(pitch, axis=1)[:, None] * np.tile(dot, numbers.shape[1])
        frame = Image.fromarray(np.pad(wide.reshape(-1, wide.shape[2]), pitch * (before is None)))
        frame.putpalette(palette)
        if before is None:
            self._file.writelines(GifImagePlugin.getheader(frame.copy(), None, {"loop": 0})[0])
        place, duration = ((left + 1) * pitch, (top + 1) * pitch), round(ticks * _GIF_TICK * 1000)
        self._file.writelines(
            GifImagePlugin.getdata(
                frame, place, duration=duration, disposal=1, include_color_table=True
            )
        )


def _indexed(leds: NDArray[np.uint8]) -> tuple[NDArray[np.uint8], bytes]:
    """Each LED's number in a palette whose entry 0 is the black between them."""
    image = Image.fromarray(np.ascontiguousarray(leds))
    exact = image.getcolors(255) is not None
    few = image.quantize(255, Image.Quantize.MAXCOVERAGE if exact else Image.Quantize.FASTOCTREE)
    return np.asarray(few) + 1, bytes(3) + bytes(few.getpalette() or ())[: 3 * 255]
