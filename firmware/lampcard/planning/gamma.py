"""Tables from pixel values to grey levels, with brightness and white balance folded in."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from .layout import PixelFormat

    Curves = dict[tuple[float, int], list[array[int]]]

RESIDENT = True

_PIECE = 16  # points; a full heap still has gaps for so many


class Table:
    """A curve that runs from 0 to 2**30, scaled to reach level ``top`` / 2**14.

    With ``drop`` 8 it gives whole levels. With 0 it gives knots for `interpolate`: 256ths of a
    level, with the half for rounding already added.
    """

    def __init__(self, curve: "list[array[int]]", top: int, drop: int) -> None:
        self.curve, self.top, self.drop = curve, top, drop

    def levels(self) -> "array[int]":
        """The twin of kernels/levels.py."""
        top, drop = self.top, self.drop
        return array("I", (((v * top >> 36) + 128) >> drop for piece in self.curve for v in piece))


def tables(
    picture: "PixelFormat", settings: "Settings", full: float, curves: "Curves | None" = None
) -> "list[Table]":
    """A table for each channel, which reaches level ``full`` before white balance.

    8-bit and RGB565 samples index their table. 16-bit samples go through `interpolate`.
    Channels that come out alike share one table. ``curves`` keeps the slow part for the next call.
    """
    gamma = settings.get("gamma", picture.gamma)
    balance = tuple(settings.get("white_balance", ())) + (1,) * picture.channels
    if curves is None:
        curves = {}
    elif any(key[0] != gamma for key in curves):
        curves.clear()
    made: dict[tuple[float, int], Table] = {}
    result = []
    for channel in range(picture.channels):
        top = full * balance[channel]
        last = (31, 63, 31)[channel] if picture.sample == 565 else (1 << picture.sample) - 1
        if (gamma, last) not in curves:
            curves[gamma, last] = _curve(gamma, last)
        if (top, last) not in made:
            scaled = (int(top + 0.5) << 14, 0) if last > 255 else (int(top * 16384), 8)
            made[top, last] = Table(curves[gamma, last], *scaled)
        result.append(made[top, last])
    return result


def _curve(gamma: float, last: int) -> "list[array[int]]":
    """The light of each value up to ``last``; for 16 bits, that of every 256th."""
    step, pieces = last // 256 + 1, []
    for first in range(0, last + 1, _PIECE * step):
        piece = array("I", range(first, first + _PIECE * step, step))
        for n in range(_PIECE):
            piece[n] = int((piece[n] / last) ** gamma * 1073741824.0)
        pieces.append(piece)
    if last > 255:  # a knot one past 65535, placed so that 65535 gives exactly the top
        pieces[-1].append(pieces[-1][-1] + ((1 << 30) - pieces[-1][-1]) * 256 // 255)
    return pieces


def interpolate(knots: "array[int]", value: int) -> int:
    """The grey level of a 16-bit value."""
    low = knots[value >> 8]
    return (low + ((knots[(value >> 8) + 1] - low) * (value & 255) >> 8)) >> 8
