"""Draws light as a board of LEDs would look."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

Picture = NDArray[np.float64]  # [y, x, channel]

# The linear RGB of an R, G, B, W and Y LED.
_TINTS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, 0.45, 0.12]])
_UNLIT, _GLOW = 0.06, 0.3
_STRIP_ROW = 60
_GIF_TICK = 0.02  # the shortest frame that viewers honour


def colors(light: Picture) -> NDArray[np.uint8]:
    """The sRGB bytes of each LED. ``light`` is linear, with 1 for full scale."""
    linear = np.clip(light @ _TINTS[: light.shape[2]], 0, 1)
    return np.rint(255 * linear ** (1 / 2.2)).astype(np.uint8)


def board(light: Picture) -> Image.Image:
    """``light`` is linear, with 1 for full scale. A long strip is folded into rows."""
    height, width, channels = light.shape
    if height == 1 and width > 2 * _STRIP_ROW:
        light = np.pad(light, ((0, 0), (0, -width % _STRIP_ROW), (0, 0)))
        light = light.reshape(-1, _STRIP_ROW, channels)
        height, width = light.shape[:2]
    pitch = int(np.clip(1024 // max(width, height), 4, 24))
    colour = colors(light) / 255

    offset = (np.arange(pitch) + 0.5) / pitch - 0.5
    dot = np.clip((0.42 - np.hypot(offset, offset[:, None])) * pitch + 0.5, 0, 1)[:, :, None]
    margin = ((pitch, pitch), (pitch, pitch), (0, 0))
    dots = np.pad(np.kron(np.maximum(colour, _UNLIT), dot), margin)
    lit = Image.fromarray(np.rint(np.pad(np.kron(colour, dot), margin) * 255).astype(np.uint8))
    glow = np.asarray(lit.filter(ImageFilter.GaussianBlur(0.6 * pitch))) / 255
    return Image.fromarray(np.rint(255 * (1 - (1 - dots) * (1 - _GLOW * glow))).astype(np.uint8))


def animation(shots: Sequence[tuple[float, Picture]], end: float, path: Path) -> None:
    """Write a GIF of pictures, each given with the second at which it appeared."""
    ticks = {round((time - shots[0][0]) / _GIF_TICK): picture for time, picture in shots}
    starts = [*ticks, max(round((end - shots[0][0]) / _GIF_TICK), max(ticks) + 1)]
    images = (board(picture) for picture in ticks.values())
    durations = [round(n * _GIF_TICK * 1000) for n in np.diff(starts).tolist()]
    next(images).save(path, "GIF", save_all=True, append_images=images, duration=durations, loop=0)
