"""The longer drawing methods of a Canvas, which take no RAM until they are used."""

from ..config.errors import bad
from ..ports import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

RESIDENT = True

_MAX_SCALE = 256  # Ctrl-C cannot stop the viper loop, whose time grows with the scale


def _text_drawer() -> "Callable[..., None]":
    if port.VIPER:
        from .text_viper import draw
    else:
        from .text_plain import draw
    return draw


class Painter:
    """``pack`` turns a colour into the bytes of a pixel. Positions are already known to be int."""

    def __init__(
        self, buffer: memoryview, width: int, height: int, pack: "Callable[[object], bytearray]"
    ) -> None:
        self._buffer, self._width, self._height, self._pack = buffer, width, height, pack
        self._size = len(buffer) // (width * height)
        self._draw_text: Callable[..., None] | None = None  # loaded with the first text

    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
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

    def text(self, text: str, x: int, y: int, color: object, scale: int) -> None:
        if not isinstance(text, str):
            raise bad("text", text, "must be a str")
        if not isinstance(scale, int) or not 1 <= scale <= _MAX_SCALE:
            raise bad("scale", scale, "must be a whole number from 1 to %d" % _MAX_SCALE)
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
        buffer, size = self._buffer, self._size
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
