"""The painter's loops in plain Python: the specification of kernels/drawing.py.

Assigning to a slice makes MicroPython move all that follows it as well. So here the slice is taken
first, and assigned whole.
"""

from . import font
from .painter import Painter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..planning.layout import PixelFormat
    from .painter import Ink


def x_of(point: int) -> int:
    return (point + 0x8000 & 0xFFFF) - 0x8000


def y_of(point: int) -> int:
    return point + 0x8000 >> 16


def _run(loop: "Callable[[int, int, Ink], None]", first: int, second: int, ink: "Ink") -> None:
    loop(first, second, ink)


class PlainPainter(Painter):
    def __init__(self, buffer: memoryview, picture: "PixelFormat") -> None:
        super().__init__(buffer, picture)
        self.run, self.dot, self.box, self.line = _run, self._dot, self._box, self._line

    def _dot(self, point: int, _: int, ink: "Ink") -> None:
        x, y = point & 0xFFFF, point >> 16
        if x < self.width and y < self.height:
            at = (y * self.width + x) * self.size
            self.buffer[at : at + self.size][:] = self.pixel_bytes(ink)

    def _box(self, point: int, size: int, ink: "Ink") -> None:
        x, y = point & 0xFFFF, point >> 16
        width, height = min(size & 0xFFFF, self.width - x), min(size >> 16, self.height - y)
        if width > 0 and height > 0:
            start = (y * self.width + x) * self.size
            self._rows(start, width * self.size, height, self.pixel_bytes(ink))

    def _rows(self, start: int, length: int, rows: int, pixel: bytes) -> None:
        """The top row doubles with each copy."""
        buffer, done, stride = self.buffer, self.size, self.width * self.size
        row = buffer[start : start + length]
        row[:done][:] = pixel
        while done < length:
            more = min(done, length - done)
            row[done : done + more][:] = row[:more]
            done += more
        for at in range(start + stride, start + rows * stride, stride):
            buffer[at : at + length][:] = row

    def _line(self, start: int, end: int, ink: "Ink") -> None:
        self.long_line(x_of(start), y_of(start), x_of(end), y_of(end), self.pixel_bytes(ink))

    def text(self, text: "str | bytes", x: int, y: int, ink: "Ink", scale: int) -> None:
        pixel, cell = self.pixel_bytes(ink), 6 * scale
        if not isinstance(text, str):
            return self._columns(text, x, y, pixel, scale)
        first, end = max(-x // cell, 0), max((self.width - x) // cell + 1, 0)
        for line in text.replace("\r", "").split("\n"):
            if -8 * scale < y < self.height:
                columns = b"\0".join([font.glyph(ord(letter)) for letter in line[first:end]])
                self._columns(columns, x + first * cell, y, pixel, scale)
            y += 8 * scale

    def _columns(self, columns: bytes, x: int, y: int, pixel: bytes, scale: int) -> None:
        buffer, size, width = self.buffer, self.size, self.width
        for bits in columns:
            left, right = max(x, 0), min(x + scale, width)
            if bits and left < right:
                dots = pixel * (right - left)
                for row in range(max(y, 0), min(y + 8 * scale, self.height)):
                    if bits >> (row - y) // scale & 1:
                        at = (row * width + left) * size
                        buffer[at : at + len(dots)][:] = dots
            x += scale

    def blit(
        self,
        source: "bytes | memoryview",
        first: int,
        stride: int,
        start: int,
        count: int,
        rows: int,
        key: "Ink | None",
        palette: "bytes | None",
    ) -> None:
        """Each row is read whole before it is written, so its direction does not matter."""
        buffer, size, view = self.buffer, self.size, memoryview(source)
        step = 1 if palette else size
        left_out = None if key is None else self.pixel_bytes(key)[:step]
        if count < 0:
            first, start, count = first + count + 1, start + count + 1, -count
        for row in range(0, rows, 1 if rows > 0 else -1):
            at, offset = (start + row * self.width) * size, (first + row * stride) * step
            if left_out is None and not palette:
                buffer[at : at + count * size][:] = view[offset : offset + count * size]
                continue
            pixels = bytes(view[offset : offset + count * step])
            for n in range(0, len(pixels), step):
                pixel = pixels[n : n + step]
                if pixel != left_out:
                    if palette:
                        pixel = palette[pixel[0] * size : (pixel[0] + 1) * size]
                    buffer[at : at + size][:] = pixel
                at += size
