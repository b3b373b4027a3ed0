"""A decoded picture as a PNG, one pixel to an LED."""

from __future__ import annotations

import io

import numpy as np
from PIL import Image

from ..models.base import Floats
from ..options import Settings
from ..sim.lamp import Lamp

_GAMMA = 2.2  # Levels are amounts of light, and a PNG's values are not.


def _plain(lanes: dict[str, Floats]) -> Floats:
    """A panel's lanes as they come, for when there is no profile to place them."""
    lines, columns = next(iter(lanes.values())).shape
    picture = np.zeros((max(int(lane[1]) for lane in lanes), lines, columns, 3))
    for lane, values in lanes.items():
        picture[int(lane[1]) - 1, :, :, "RGB".index(lane[0])] = values
    return picture.reshape(-1, columns, 3)


def _strings(lanes: dict[str, Floats]) -> Floats:
    picture = np.full((len(lanes), max(map(len, lanes.values())), 5), np.nan)
    for row, values in zip(picture, lanes.values(), strict=True):
        row[: len(values)] = values
    return picture


def _arrange(lanes: dict[str, Floats], settings: Settings | None) -> Floats:
    if settings:
        lamp = Lamp(settings)
        shapes = {name: pixels.shape for name, (pixels, _) in lamp.leds.items()}
        if all(shapes.get(name, values.shape) == values.shape for name, values in lanes.items()):
            return lamp.picture(lanes)
    return _strings(lanes) if "D0" in lanes else _plain(lanes)


def png(lanes: dict[str, Floats], settings: Settings | None) -> bytes:
    """What was not captured is transparent. A string's W and Y go below its colours, in grey."""
    light = _arrange(lanes, settings)
    if light.shape[2] == 5:
        light = np.vstack([light[..., :3], light[..., [3] * 3], light[..., [4] * 3]])
    gamma = np.ravel((settings or {}).get("gamma", _GAMMA))[0]
    unseen = np.isnan(light).any(axis=2)
    pixels = np.rint(255 * np.nan_to_num(light).clip(0, 1) ** (1 / gamma))
    if unseen.any():
        pixels = np.dstack([pixels, np.where(unseen, 0, 255)])
    file = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(file, "PNG")
    return file.getvalue()
