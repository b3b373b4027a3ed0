"""What lies between a display's methods and the loops that write its pixels.

A point is (y << 16) + x. An ink is the bytes of one pixel or, as an int, the first three of them
with 0 for the rest: so on most displays 0xRRGGBB is an ink already.

This module and its neighbours import the built-ins that they use at every call: MicroPython finds a
global in 2 microseconds, and a built-in in 8.
"""

import struct
from builtins import int, isinstance, len, max, min, str, type  # noqa: UP029

from ..config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, NoReturn

    from ..planning.layout import PixelFormat

    Ink = int | bytes

_MAX_SCALE = 256  # Ctrl-C cannot stop a loop, whose time grows with the scale


class Painter:
    """A subclass supplies the loops, which clip. No two calls share state, so a Timer may draw.

    ``run(dot, point, 0, ink)``, ``run(box, point, size, ink)`` and ``run(line, start, end, ink)``
    draw. A box has no negative number, and the ends of a line lie within 8192 of the origin.
    """

    run: "Callable[..., object]"
    dot: object
    box: object
    line: object

    def __init__(self, buffer: memoryview, picture: "PixelFormat") -> None:
        self.buffer, self.size = buffer, picture.pixel_bytes
        self.width, self.height = picture.width or picture.count, picture.height or 1
        self._sample, self._channels = picture.sample, picture.channels
        self.not_ink = ~0xFFFFFF if picture.sample == 8 else -1  # the bits that need `ink`

    def text(self, text: "str | bytes", x: int, y: int, ink: "Ink", scale: int) -> None:
        """Lines in the built-in font. Bytes are columns instead, with the top row in bit 0."""
        raise NotImplementedError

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
        """Copy to pixel number ``start``, from pixel ``first`` of a source ``stride`` pixels wide.

        This loop does not clip. A negative ``count`` goes leftwards, and negative ``rows`` go up.
        A source's pixel is one of the display's or, with a palette of those, an index.
        """
        raise NotImplementedError

    def highest(self, data: "bytes | memoryview") -> int:
        """Of one or more bytes."""
        return max(bytes(data))

    # @micropython.native
    def ink(self, color: "Any") -> "Ink":
        try:
            if type(color) is int:
                red, green, blue = color >> 16, color >> 8 & 255, color & 255
            elif len(color) == 3 and self._sample != 16:
                red, green, blue = color
            else:
                return self.pack(color)
            if not (red | green | blue) >> 8:
                if self._sample == 8:
                    return red << 16 | green << 8 | blue
                if self._sample == 565:  # low byte first
                    return (green << 3 & 0xE0 | blue >> 3) << 16 | (red & 0xF8 | green >> 5) << 8
        except TypeError:
            pass
        return self.pack(color)

    def pack(self, color: "Any") -> bytes:
        """Any colour, as the bytes of one pixel."""
        sample, channels = self._sample, self._channels
        top = 65535 if sample == 16 else 255
        if isinstance(color, int) and 0 <= color <= 0xFFFFFF:
            color = [(color >> shift & 255) * (top // 255) for shift in (16, 8, 0)]
        try:
            parts = [int(part) for part in color if 0 <= part <= top]
            good = 3 <= len(parts) == len(color) <= channels
        except TypeError:
            good = False
        if not good:
            size = "3" if channels == 3 else "3 to %d" % channels
            raise bad("color", color, "must be 0xRRGGBB, or %s numbers from 0 to %d" % (size, top))
        if sample == 565:
            parts = [parts[0] >> 3 << 11 | parts[1] >> 2 << 5 | parts[2] >> 3]
        else:
            parts += [0] * (channels - len(parts))
        return bytes(parts) if sample == 8 else struct.pack("<%dH" % len(parts), *parts)

    def pixel_bytes(self, ink: "Ink") -> bytes:
        if isinstance(ink, int):
            return (ink.to_bytes(3, "big") + bytes(self.size))[: self.size]
        return ink

    def read(self, x: int, y: int) -> "tuple[int, ...] | None":
        if not (isinstance(x, int) and isinstance(y, int)):
            self.refuse(x, y)
        if not (0 <= x < self.width and 0 <= y < self.height):
            return None
        at = (y * self.width + x) * self.size
        raw = self.buffer[at : at + self.size]
        if self._sample == 8:
            return tuple(raw)
        return from_rgb565(raw) if self.size == 2 else struct.unpack("<%dH" % self._channels, raw)

    def refuse(self, *positions: object) -> "NoReturn":
        wrong = [value for value in positions if not isinstance(value, int)]
        raise ValueError("%r: positions and sizes must be int" % ((wrong or positions)[0],))

    def fill(self, color: object) -> None:
        self.run(self.box, 0, self.height << 16 | self.width, self.ink(color))

    # @micropython.native
    def clipped_box(self, x: int, y: int, width: int, height: int, ink: object) -> None:
        left, top = max(x, 0), max(y, 0)
        width, height = min(x + width, self.width) - left, min(y + height, self.height) - top
        if width > 0 and height > 0:
            self.run(self.box, top << 16 | left, height << 16 | width, ink)

    def outline(self, x: int, y: int, width: int, height: int, color: object) -> None:
        ink = self.ink(color)
        if not type(x) is type(y) is type(width) is type(height) is int:
            self.refuse(x, y, width, height)
        if width > 0 and height > 0:
            for far in (0, 1):
                self.clipped_box(x, y + far * (height - 1), width, 1, ink)
                self.clipped_box(x + far * (width - 1), y, 1, height, ink)

    def long_line(self, x1: int, y1: int, x2: int, y2: int, ink: object) -> None:
        """The nearest pixel at each step of the longer axis, where that is on the display."""
        dx, dy = x2 - x1, y2 - y1
        steps = max(abs(dx), abs(dy), 1)
        start, way, extent = (x1, dx, self.width) if abs(dx) >= abs(dy) else (y1, dy, self.height)
        first = -start if way >= 0 else start - extent + 1
        first, end = max(first, 0), min(first + extent, steps + 1)
        for n in range(max(end - first, 0)):  # a board's range() takes no large numbers
            n += first
            x = x1 + (2 * n * dx + steps) // (2 * steps)
            y = y1 + (2 * n * dy + steps) // (2 * steps)
            if not (x | y) >> 13:
                self.run(self.dot, y << 16 | x, 0, ink)

    def check_text(self, text: object, scale: object) -> None:
        if not isinstance(text, str):
            raise bad("text", text, "must be a str")
        if type(scale) is not int or not 1 <= scale <= _MAX_SCALE:
            raise bad("scale", scale, "must be a whole number from 1 to %d" % _MAX_SCALE)


def from_rgb565(raw: "bytes | memoryview") -> "tuple[int, ...]":
    value = raw[0] | raw[1] << 8
    return (value >> 11) * 255 // 31, (value >> 5 & 63) * 255 // 63, (value & 31) * 255 // 31
