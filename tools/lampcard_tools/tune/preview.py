"""The picture that the panel should be showing: the firmware's own pattern, in its tone."""

from __future__ import annotations

import base64
import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.display.patterns import PATTERNS

from ..media import render
from ..sim.lamp import Lamp
from ..sim.quick import QuickBoard


def patterns(lamp: Lamp) -> list[str]:
    """A strip has only its card."""
    return list(PATTERNS) if lamp.layout.picture.width else ["card"]


@functools.lru_cache(32)
def _drawn(pattern: str, width: int, height: int, count: int, channels: int) -> NDArray[np.float64]:
    """Pixel values from 0 to 1. They do not depend on the chip, so the plainest one draws them."""
    lampcard = QuickBoard(heap_bytes=1 << 24).lampcard
    if width:
        display = lampcard.open(
            chip="cyt5024", width=width, height=height, scan=1, lane_sets=1, bits=1
        )
        display.pattern(pattern, 0)
        values = np.array(display.buffer).reshape(height, width, 3)
    else:
        wiring = {"chip": "cyt5024"} if channels == 3 else {"chip": "sm16705pd", "pin": 0}
        display = lampcard.open(count=count, **wiring)
        display._test_card()
        values = np.array(display.buffer).reshape(1, count, channels)
    return values / 255


def picture(lamp: Lamp, pattern: str) -> dict[str, Any]:
    """Its size, and each LED's sRGB bytes in base64."""
    form, settings = lamp.layout.picture, lamp.settings
    values = _drawn(pattern, form.width, form.height, form.count, form.channels)
    balance = [*settings.get("white_balance", ()), 1, 1, 1, 1, 1][: values.shape[2]]
    light = values ** settings.get("gamma", form.gamma) * settings.get("brightness", 1) * balance
    leds = base64.b64encode(render.colors(light).tobytes()).decode()
    return {"width": values.shape[1], "height": values.shape[0], "leds": leds}
