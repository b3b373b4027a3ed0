"""Drawing in plain Python.

Assigning to a slice makes MicroPython move all that follows it as well. So here the slice is taken
first, and assigned whole.
"""

from ..config.errors import bad
from . import font
from .arguments import check_text, whole
from .inks import from_rgb565, pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..planning.layout import PixelFormat

RESIDENT = True


class Painter:
    """It keeps nothing between calls, so a Timer may draw in the middle of one."""

    def __init__(self, buffer: memoryview, picture: "PixelFormat") -> None:
        self._buffer, self._picture, self._size = buffer, picture, picture.pixel_bytes
        self._width, self._height = picture.width or picture.count, picture.height or 1

    def pack(self, color: object) -> bytes:
        return pack(self._picture, color)

    def read(self, x: int, y: int) -> "tuple[int, ...] | None":
        whole(x, y)
        inside = 0 <= x < self._width and 0 <= y < self._height
        return unpack(self._picture, self._buffer, y * self._width + x) if inside else None

    def fill(self, color: object) -> None:
        self.fill_rect(0, 0, self._width, self._height, color)

    def pixel(self, x: int, y: int, color: object) -> None:
        whole(x, y)
        ink = pack(self._picture, color)
        if 0 <= x < self._width and 0 <= y < self._height:
            at = (y * self._width + x) * self._size
            self._buffer[at : at + self._size][:] = ink

    def fill_rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        whole(x, y, width, height)
        self._clipped_box(x, y, width, height, pack(self._picture, color))

    def rect(self, x: int, y: int, width: int, height: int, color: object) -> None:
        whole(x, y, width, height)
        ink = pack(self._picture, color)
        if width > 0 and height > 0:
            for far in (0, 1):
                self._clipped_box(x, y + far * (height - 1), width, 1, ink)
                self._clipped_box(x + far * (width - 1), y, 1, height, ink)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: object) -> None:
        whole(x1, y1, x2, y2)
        self._line(x1, y1, x2 - x1, y2 - y1, pack(self._picture, color))

    def text(self, text: str, x: int, y: int, color: object, scale: int) -> None:
        check_text(text, scale)
        whole(x, y)
        ink, cell = pack(self._picture, color), 6 * scale
        first, end = max(-x // cell, 0), max((self._width - x) // cell + 1, 0)
        for line in text.replace("\r", "").split("\n"):
            if -8 * scale < y < self._height and first < min(end, len(line)):
                columns = b"\0".join([font.glyph(ord(letter)) for letter in line[first:end]])
                self._stamp(columns, x + first * cell, y, ink, scale)
            y += 8 * scale

    def stamp(self, columns: bytes, x: int, y: int, color: object, scale: int) -> None:
        """A band of eight rows: a byte for each column, with the top row in bit 0."""
        whole(x, y)
        ink = pack(self._picture, color)
        if -len(columns) * scale < x < self._width and -8 * scale < y < self._height:
            self._stamp(columns, x, y, ink, scale)

    def blit(
        self,
        source: "bytes | memoryview",
        x: int,
        y: int,
        width: int,
        height: int,
        key: object,
        palette: "Sequence[object] | None",
    ) -> None:
        whole(x, y, width, height)
        buffer, size = self._buffer, self._size
        upwards = source is buffer and y > 0  # scrolling down: read each row before it is written
        source = _bytes_of(source)
        step = _pixel_bytes(len(source), width, height, (size, 3, 2) if palette is None else (1,))
        inks: dict[bytes, bytes | None] = {}  # by the source's pixel; None to leave it out
        if palette is not None:
            inks = self._palette_inks(source, palette, key)
        left_out = None if key is None or palette is not None else pack(self._picture, key)
        left, right = max(x, 0), min(x + width, self._width)
        top, bottom = max(y, 0), min(y + height, self._height)
        if left >= right or top >= bottom:
            return
        for row in range(bottom - 1, top - 1, -1) if upwards else range(top, bottom):
            at, first = (row * self._width + left) * size, ((row - y) * width + left - x) * step
            pixels = source[first : first + (right - left) * step]
            if step == size and key is None:
                buffer[at : at + len(pixels)][:] = pixels
                continue
            copied = bytes(pixels)  # the source may be this very row
            for n in range(0, len(copied), step):
                pixel = copied[n : n + step]
                ink = inks[pixel] if step == 1 else self._converted(pixel)
                if ink is not None and ink != left_out:
                    buffer[at : at + size][:] = ink
                at += size

    def _palette_inks(
        self, indices: memoryview, palette: "Sequence[object]", key: object
    ) -> "dict[bytes, bytes | None]":
        if not isinstance(palette, (list, tuple)) or not 1 <= len(palette) <= 256:
            raise bad("palette", palette, "must be a list of 1 to 256 colours")
        if key is not None and not (isinstance(key, int) and 0 <= key < len(palette)):
            raise bad("key", key, "must be an index of the palette, 0 to %d" % (len(palette) - 1))
        highest = max(index & 255 for index in indices) if len(indices) else 0
        if highest >= len(palette):
            raise bad("len(palette)", len(palette), "the source has index %d" % highest)
        inks = [pack(self._picture, color) for color in palette]
        return {bytes([n]): None if n == key else ink for n, ink in enumerate(inks)}

    def _converted(self, pixel: bytes) -> bytes:
        if len(pixel) == self._size:
            return pixel
        red, green, blue = pixel if len(pixel) == 3 else from_rgb565(pixel)
        return pack(self._picture, red << 16 | green << 8 | blue)

    def _clipped_box(self, x: int, y: int, width: int, height: int, ink: bytes) -> None:
        left, right = max(x, 0), min(x + width, self._width)
        top, bottom = max(y, 0), min(y + height, self._height)
        if left < right and top < bottom:
            self._box(top * self._width + left, right - left, bottom - top, ink)

    # painter_viper has the three loops below in viper.

    def _box(self, first: int, width: int, height: int, ink: bytes) -> None:
        """From pixel number ``first``. The top row doubles with each copy."""
        buffer, done = self._buffer, self._size
        start, length, stride = first * done, width * done, self._width * done
        row = buffer[start : start + length]
        row[:done][:] = ink
        while done < length:
            more = min(done, length - done)
            row[done : done + more][:] = row[:more]
            done += more
        for at in range(start + stride, start + height * stride, stride):
            buffer[at : at + length][:] = row

    def _line(self, x1: int, y1: int, dx: int, dy: int, ink: bytes) -> None:
        buffer, size, width, height = self._buffer, self._size, self._width, self._height
        steps = max(abs(dx), abs(dy), 1)
        # Walk only the part of the longer axis that is on the display.
        start, way, extent = (x1, dx, width) if abs(dx) >= abs(dy) else (y1, dy, height)
        first = -start if way >= 0 else start - extent + 1
        for n in range(max(first, 0), min(first + extent, steps + 1)):
            x = x1 + (2 * n * dx + steps) // (2 * steps)
            y = y1 + (2 * n * dy + steps) // (2 * steps)
            if 0 <= x < width and 0 <= y < height:
                at = (y * width + x) * size
                buffer[at : at + size][:] = ink

    def _stamp(self, columns: bytes, x: int, y: int, ink: bytes, scale: int) -> None:
        buffer, size, width = self._buffer, self._size, self._width
        for bits in columns:
            left, right = max(x, 0), min(x + scale, width)
            if bits and left < right:
                dots = ink * (right - left)
                for row in range(max(y, 0), min(y + 8 * scale, self._height)):
                    if bits >> (row - y) // scale & 1:
                        at = (row * width + left) * size
                        buffer[at : at + len(dots)][:] = dots
            x += scale


def _bytes_of(source: "bytes | memoryview") -> memoryview:
    try:
        if not isinstance(source, str):
            view = memoryview(source)
            wide = len(bytes(view[:1])) > 1  # its items are wider than a byte
            return memoryview(bytes(view)) if wide else view
    except TypeError:
        pass
    raise bad("source", type(source), "must be bytes, a bytearray or an array")


def _pixel_bytes(length: int, width: int, height: int, allowed: "tuple[int, ...]") -> int:
    for step in allowed:
        if width >= 0 and height >= 0 and length == width * height * step:
            return step
    others = " with a palette" if allowed == (1,) else ", or 3 for RGB888, or 2 for RGB565"
    wanted = "must be %d bytes a pixel of %dx%d%s" % (allowed[0], width, height, others)
    raise bad("len(source)", length, wanted)
