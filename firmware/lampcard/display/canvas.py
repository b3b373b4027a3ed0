"""A display with a width and a height. Drawing is clipped to it."""

from ..config.errors import bad
from ..ports import port
from .device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..chips.driver import Driver

RESIDENT = True

_MAX_SCALE = 256  # Ctrl-C cannot stop the viper loop, whose time grows with the scale


def _text_drawer() -> "Callable[..., None]":
    if port.VIPER:
        from .text_viper import draw
    else:
        from .text_plain import draw
    return draw


class Canvas(Device):
    def __init__(self, driver: "Driver") -> None:
        self._width, self._height = driver.layout.picture.width, driver.layout.picture.height
        self._draw_text: Callable[..., None] | None = None  # loaded with the first text
        super().__init__(driver)

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    @property
    def framebuf(self) -> object:
        """A framebuf.FrameBuffer over the pixels, for pixel_format="rgb565"."""
        if self._sample != 565:
            raise ValueError('framebuf needs a display opened with pixel_format="rgb565"')
        return port.frame_buffer(self.buffer, self._width, self._height)

    def fill(self, color: object) -> None:
        self._repeat(self._pack(color), 0, len(self._buffer))

    def pixel(self, x: int, y: int, color: object = None) -> "tuple[int, ...] | None":
        """Set a pixel or, with no colour, return it."""
        if not (isinstance(x, int) and isinstance(y, int)):  # spares the usual case a call
            self._whole(x, y)
        inside = 0 <= x < self._width and 0 <= y < self._height
        if color is None:
            return self._unpack(y * self._width + x) if inside else None
        ink = self._pack(color)
        if inside:
            at = (y * self._width + x) * self._size
            self._buffer[at : at + self._size][:] = ink
        return None

    def hline(self, x: int, y: int, width: int, color: object) -> None:
        self.fill_rect(x, y, width, 1, color)

    def vline(self, x: int, y: int, height: int, color: object) -> None:
        self.fill_rect(x, y, 1, height, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        self._whole(x1, y1, x2, y2)
        ink, buffer, size = self._pack(color), self._buffer, self._size
        width, height = self._width, self._height
        dx, dy = x2 - x1, y2 - y1
        steps = max(abs(dx), abs(dy), 1)
        # Walk only the part of the longer axis that is on the display.
        start, way, extent = (x1, dx, width) if abs(dx) >= abs(dy) else (y1, dy, height)
        first = -start if way >= 0 else start - extent + 1
        for n in range(max(first, 0), min(first + extent, steps + 1)):
            x, y = (
                x1 + (2 * n * dx + steps) // (2 * steps),
                y1 + (2 * n * dy + steps) // (2 * steps),
            )
            if 0 <= x < width and 0 <= y < height:
                at = (y * width + x) * size
                buffer[at : at + size][:] = ink

    def rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        """A rectangle's outline."""
        self._whole(x, y, width, height)
        across, down = min(width, 1), min(height, 1)
        self.fill_rect(x, y, width, down, color)
        self.fill_rect(x, y + height - 1, width, down, color)
        self.fill_rect(x, y, across, height, color)
        self.fill_rect(x + width - 1, y, across, height, color)

    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        self._whole(x, y, width, height)
        ink = self._pack(color)
        left, right = max(x, 0), min(x + width, self._width)
        top, bottom = max(y, 0), min(y + height, self._height)
        if left < right and top < bottom:
            stride, length = self._width * self._size, (right - left) * self._size
            start = top * stride + left * self._size
            self._repeat(ink, start, start + length)
            buffer = self._buffer
            row = buffer[start : start + length]
            for at in range(start + stride, bottom * stride, stride):
                buffer[at : at + length][:] = row

    def text(self, text: str, x: int, y: int, color: object = 0xFFFFFF, *, scale: int = 1) -> None:
        """One line of ASCII, in cells of 6x8 pixels times ``scale``, with no background."""
        if not isinstance(text, str):
            raise bad("text", text, "must be a str")
        if not isinstance(scale, int) or not 1 <= scale <= _MAX_SCALE:
            raise bad("scale", scale, "must be a whole number from 1 to %d" % _MAX_SCALE)
        self._whole(x, y)
        ink, width, height = self._pack(color), self._width, self._height
        cell = 6 * scale
        if not (-cell * len(text) < x < width and -8 * scale < y < height):
            return
        skipped = max(-x // cell, 0)
        end = (width - x) // cell + 1
        codes = text.encode()
        if len(codes) == len(text):
            codes = codes[skipped:end]  # slicing a str is slow: MicroPython looks the result up
        else:
            codes = bytes(min(ord(letter), 127) for letter in text[skipped:end])
        draw = self._draw_text = self._draw_text or _text_drawer()
        draw(self._buffer, width, height, ink, codes, x + skipped * cell, y, scale)

    def blit(self, source: "Any", x: int, y: int, width: int, height: int) -> None:
        """Copy a picture: bytes row by row, in the display's own format or in RGB888."""
        self._whole(x, y, width, height)
        buffer, size = self.buffer, self._size
        upwards = source is buffer and y > 0  # scrolling down: read each row before it is written
        try:
            source = memoryview(source)
        except TypeError:
            raise bad("source", type(source), "must be bytes, a bytearray or an array")
        if len(bytes(source[:1])) > 1:  # its items are wider than a byte
            source = memoryview(bytes(source))
        if (
            width < 0
            or height < 0
            or len(source) not in (width * height * size, width * height * 3)
        ):
            wanted = "%d bytes a pixel of %dx%d" % (size, width, height)
            raise bad("len(source)", len(source), "must be %s, or 3 for RGB888" % wanted)
        native = len(source) == width * height * size
        left, right = max(x, 0), min(x + width, self._width)
        top, bottom = max(y, 0), min(y + height, self._height)
        if left >= right or top >= bottom:
            return
        for row in range(bottom - 1, top - 1, -1) if upwards else range(top, bottom):
            at, first = (row * self._width + left) * size, (row - y) * width + left - x
            if native:
                length = (right - left) * size
                buffer[at : at + length][:] = source[first * size : first * size + length]
                continue
            for n in range(3 * first, 3 * (first + right - left), 3):
                buffer[at : at + size][:] = self._pack(
                    source[n] << 16 | source[n + 1] << 8 | source[n + 2]
                )
                at += size

    def pattern(self, name: str = "card", step: "int | None" = None) -> None:
        """Draw and show a test pattern. See `help()` for their names."""
        from .patterns import run

        run(self, name, step)

    def _test_card(self) -> None:
        self.pattern("card")

    def _whole(self, *values: int) -> None:
        for value in values:
            if not isinstance(value, int):
                raise ValueError("%r: positions and sizes must be int" % (value,))
