"""The painter's loops in viper."""

import micropython

from .painter import Painter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.viper_types import ptr8

RESIDENT = True

_FAR = 1 << 13  # viper's loop walks what is off the display too


class ViperPainter(Painter):
    def _box(self, first: int, width: int, height: int, ink: bytes) -> None:
        if width > 32:  # copies are faster
            return Painter._box(self, first, width, height, ink)
        size = self._size
        _box(self._buffer, ink, size, first * size, width * size, height, self._width * size)

    def _line(self, x1: int, y1: int, dx: int, dy: int, ink: bytes) -> None:
        if max(abs(x1), abs(y1), abs(dx), abs(dy)) > _FAR:
            return Painter._line(self, x1, y1, dx, dy, ink)
        steps = max(abs(dx), abs(dy))
        _line(self._buffer, ink, self._size, self._width, self._height, x1, y1, dx, dy, steps)

    def _stamp(self, columns: bytes, x: int, y: int, ink: bytes, scale: int) -> None:
        width, height = self._width, self._height
        _stamp(self._buffer, ink, self._size, width, height, columns, len(columns), x, y, scale)


@micropython.viper
def _box(
    buffer: ptr8, ink: ptr8, size: int, start: int, length: int, rows: int, stride: int
) -> int:
    while rows:
        at = start
        byte = 0
        while at < start + length:
            buffer[at] = ink[byte]
            at += 1
            byte = byte + 1 if byte + 1 < size else 0
        start += stride
        rows -= 1
    return 0


@micropython.viper
def _line(
    buffer: ptr8,
    ink: ptr8,
    size: int,
    width: int,
    height: int,
    x: int,
    y: int,
    dx: int,
    dy: int,
    steps: int,
) -> int:
    rest_x = rest_y = steps
    whole = 2 * steps
    while steps >= 0:
        if x >= 0 and x < width and y >= 0 and y < height:
            at = (y * width + x) * size
            byte = 0
            while byte < size:
                buffer[at + byte] = ink[byte]
                byte += 1
        rest_x += 2 * dx
        rest_y += 2 * dy
        if rest_x >= whole:
            rest_x -= whole
            x += 1
        elif rest_x < 0:
            rest_x += whole
            x -= 1
        if rest_y >= whole:
            rest_y -= whole
            y += 1
        elif rest_y < 0:
            rest_y += whole
            y -= 1
        steps -= 1
    return 0


@micropython.viper
def _stamp(
    buffer: ptr8,
    ink: ptr8,
    size: int,
    width: int,
    height: int,
    columns: ptr8,
    count: int,
    x: int,
    y: int,
    scale: int,
) -> int:
    n = 0
    while n < count:
        right = x + scale
        while x < right:
            bits = columns[n] if x >= 0 and x < width else 0
            row = y
            while bits:
                below = row + scale
                while row < below and (bits & 1) != 0:
                    if row >= 0 and row < height:
                        at = (row * width + x) * size
                        byte = 0
                        while byte < size:
                            buffer[at + byte] = ink[byte]
                            byte += 1
                    row += 1
                row = below
                bits >>= 1
            x += 1
        n += 1
    return 0
