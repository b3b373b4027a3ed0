"""The painter's longer loops in viper, for cores with no Thumb: RISC-V builds of the RP2350."""

import micropython

from .painter_plain import PlainPainter, x_of, y_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.viper_types import ptr8
    from .painter import Ink


class ViperPainter(PlainPainter):
    def _rows(self, start: int, length: int, rows: int, pixel: bytes) -> None:
        if length > 100:  # copies are faster
            return PlainPainter._rows(self, start, length, rows, pixel)
        _box(self.buffer, pixel, self.size, start, length, rows, self.width * self.size)

    def _line(self, start: int, end: int, ink: "Ink") -> None:
        x, y = x_of(start), y_of(start)
        dx, dy = x_of(end) - x, y_of(end) - y
        pixel, steps = self.pixel_bytes(ink), max(abs(dx), abs(dy))
        _line(self.buffer, pixel, self.size, self.width, self.height, x, y, dx, dy, steps)

    def _columns(self, columns: bytes, x: int, y: int, pixel: bytes, scale: int) -> None:
        width, height = self.width, self.height
        _stamp(self.buffer, pixel, self.size, width, height, columns, len(columns), x, y, scale)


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
