"""Tables from pixel values to grey levels, with brightness and white balance folded in."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from .layout import PixelFormat


def tables(picture: "PixelFormat", settings: "Settings", full: float) -> "list[array[int]]":
    """A table for each channel, which reaches level ``full`` before white balance.

    8-bit and RGB565 samples index their table. 16-bit samples go through `interpolate`.
    Channels that come out alike share one table.
    """
    gamma = settings.get("gamma", picture.gamma)
    balance = tuple(settings.get("white_balance", ())) + (1,) * picture.channels
    made: dict[tuple[float, int], array[int]] = {}
    result = []
    for channel in range(picture.channels):
        top = full * balance[channel]
        last = (31, 63, 31)[channel] if picture.sample == 565 else 255
        if (top, last) not in made:
            if picture.sample == 16:
                table = _knots(top, gamma)
            else:
                table = array("H", [int(top * (v / last) ** gamma + 0.5) for v in range(last + 1)])
            made[top, last] = table
        result.append(made[top, last])
    return result


def _knots(top: float, gamma: float) -> "array[int]":
    """The level at every 256th value, in 256ths, with the half for rounding already added."""
    full = int(top + 0.5) << 8
    knots = array("I", [int(full * (v * 256 / 65535) ** gamma) + 128 for v in range(256)])
    # The last knot lies one past 65535, placed so that 65535 gives exactly the top.
    knots.append(knots[255] + (full + 128 - knots[255]) * 256 // 255)
    return knots


def interpolate(knots: "array[int]", value: int) -> int:
    """The grey level of a 16-bit value."""
    low = knots[value >> 8]
    return (low + ((knots[(value >> 8) + 1] - low) * (value & 255) >> 8)) >> 8
