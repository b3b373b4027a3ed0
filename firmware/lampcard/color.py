"""Helpers that make colours: from a hue, and with white at a colour temperature.

In R, G, B, W, Y, the W is taken to be the cool white and Y the warm one.
"""

from .config.checks import integer, number

__all__ = ["hsv", "rgbwy", "white"]


def hsv(hue: float, saturation: float = 1, value: float = 1) -> int:
    """0xRRGGBB. All three go from 0 to 1, and the hue on round the circle: red, green, blue."""
    try:
        good = 0 <= saturation <= 1 and 0 <= value <= 1
        sector, part = divmod(int(hue % 1 * 6144 + 0.5), 1024)
    except (TypeError, ValueError, OverflowError):
        good = False
    if not good:  # the checks are too slow to run for every pixel
        saturation, value = number("saturation", saturation, 0, 1), number("value", value, 0, 1)
        return hsv(number("hue", hue, -1e9, 1e9), saturation, value)
    top = int(value * 4080) + 8  # in sixteenths, with the half that rounds them
    span = int(value * saturation * 4080)
    high, low = top >> 4, top - span >> 4
    between = top - (span * (part if sector & 1 else 1024 - part) >> 10) >> 4
    first, second = (between, high) if sector & 1 else (high, between)
    turned = first << 16 | second << 8 | low  # then rotated, by a channel for each two sectors
    shift = sector // 2 % 3 * 8
    return turned >> shift | (turned & (1 << shift) - 1) << 24 - shift


def white(
    kelvin: float, level: float = 255, *, warm: float = 2700, cool: float = 6500, gamma: float = 2.2
) -> "tuple[int, ...]":
    """White light at a temperature from ``warm`` to ``cool``, those of the Y and W LEDs.

    The two are mixed by reciprocal temperature, and together give the light of one at ``level``.
    ``gamma`` is the strip's; give 1 with depth=16.
    """
    warm = number("warm", warm, 1000, 20000)
    cool = number("cool", cool, warm + 1, 40000)
    share = (1 / warm - 1 / number("kelvin", kelvin, warm, cool)) / (1 / warm - 1 / cool)
    level, root = number("level", level, 0, 65535), 1 / number("gamma", gamma, 0.2, 5)
    return 0, 0, 0, int(level * share**root + 0.5), int(level * max(1 - share, 0) ** root + 0.5)


def rgbwy(
    color: "int | tuple[float, ...]",
    kelvin: float = 6500,
    *,
    warm: float = 2700,
    cool: float = 6500,
    gamma: float = 2.2,
) -> "tuple[int, ...]":
    """An RGB colour, with the light that all three share moved to white at ``kelvin``."""
    if isinstance(color, int):
        color = integer("color", color, 0, 0xFFFFFF)
        color = (color >> 16, color >> 8 & 255, color & 255)
    red, green, blue = (number("color", part, 0, 65535) for part in color)
    shared = min(red, green, blue)
    whites = white(kelvin, shared, warm=warm, cool=cool, gamma=gamma)[3:]
    rest = (int((v**gamma - shared**gamma) ** (1 / gamma) + 0.5) for v in (red, green, blue))
    return tuple(rest) + whites
