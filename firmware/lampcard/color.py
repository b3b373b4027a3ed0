"""Helpers that turn RGB and a colour temperature into R, G, B, W, Y.

W is taken to be the cool white and Y the warm one.
"""

from .config.checks import integer, number

__all__ = ["rgbwy", "white"]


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
