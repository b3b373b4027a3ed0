"""MicroPython's framebuf for previews.

Text is in lampcard's font, and the edge of an ellipse or a filled polygon may be a pixel off.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from lampcard.display import font

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
MVLSB = MONO_VLSB
_BITS = {MONO_VLSB: 1, RGB565: 16, GS4_HMSB: 4, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS8: 8}
_LEFT_IS_HIGH = (MONO_HLSB, GS4_HMSB)


class FrameBuffer:
    def __init__(self, buffer: Any, width: int, height: int, format: int, stride: int = 0) -> None:
        if format not in _BITS or not 0 < width <= (stride or width) or height < 1:
            raise ValueError("invalid format or size")
        bits, stride = _BITS[format], stride or width
        y, x = np.indices((height, width))
        # Each pixel is some bits of one item of the buffer.
        if format == MONO_VLSB:
            self._item, self._shift = y // 8 * stride + x, y % 8
        else:
            per_item = max(8 // bits, 1)
            self._item, self._shift = (
                y * -(-stride // per_item) + x // per_item,
                x % per_item * bits,
            )
            if format in _LEFT_IS_HIGH:
                self._shift = 8 - bits - self._shift
        kind = np.dtype("<u2" if format == RGB565 else "u1")
        self._items = np.frombuffer(buffer, kind, int(self._item.max()) + 1)
        self._full, self._width, self._height = (1 << bits) - 1, width, height
        self.__buffer = buffer

    def __buffer__(self, flags: int) -> memoryview:
        return memoryview(self.__buffer).cast("B")

    def __bytes__(self) -> bytes:
        return bytes(self.__buffer)

    def _get(self, where: Any) -> Any:
        return self._items[self._item[where]] >> self._shift[where] & self._full

    def _set(self, where: Any, color: Any) -> None:
        if not isinstance(color, np.ndarray):
            color = operator.index(color)
        color = color != 0 if self._full == 1 else color & self._full
        item, shift = self._item[where], self._shift[where]
        if self._full >= 255:
            self._items[item] = color
        else:
            np.bitwise_and.at(self._items, item, (~(self._full << shift)).astype(np.uint8))
            np.bitwise_or.at(self._items, item, (color << shift).astype(np.uint8))

    def _mask(self, draw: Callable[[ImageDraw.ImageDraw], None]) -> Any:
        mask = Image.new("L", (self._width, self._height))
        draw(ImageDraw.Draw(mask))
        return np.asarray(mask) > 0

    def fill(self, color: int) -> None:
        self._set(..., color)

    def pixel(self, x: int, y: int, color: int | None = None) -> int | None:
        if color is not None:
            self.fill_rect(x, y, 1, 1, color)
        elif 0 <= x < self._width and 0 <= y < self._height:
            return int(self._get((y, x)))
        return None

    def fill_rect(self, x: int, y: int, w: int, h: int, color: int) -> None:
        self._set(np.s_[max(y, 0) : max(y + h, 0), max(x, 0) : max(x + w, 0)], color)

    def hline(self, x: int, y: int, w: int, color: int) -> None:
        self.fill_rect(x, y, w, 1, color)

    def vline(self, x: int, y: int, h: int, color: int) -> None:
        self.fill_rect(x, y, 1, h, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: int) -> None:
        ends = [operator.index(value) for value in (x1, y1, x2, y2)]
        self._set(self._mask(lambda draw: draw.line(ends, 1)), color)

    def rect(self, x: int, y: int, w: int, h: int, color: int, fill: bool = False) -> None:
        sides = (x, y, w, 1), (x, y + h - 1, w, 1), (x, y, 1, h), (x + w - 1, y, 1, h)
        for part in [(x, y, w, h)] if fill else sides:
            self.fill_rect(*part, color)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, color: int, fill: bool = False, quarters: int = 15
    ) -> None:
        box = (x - xr, y - yr, x + xr, y + yr)
        mask = self._mask(lambda draw: draw.ellipse(box, 1 if fill else None, 1))
        if not xr or not yr:
            mask = self._mask(lambda draw: draw.line(box, 1))
        rows, columns = np.indices(mask.shape)
        up, down, left, right = rows <= y, rows >= y, columns <= x, columns >= x
        for bit, quarter in enumerate((up & right, up & left, down & left, down & right)):
            if quarters >> bit & 1:
                self._set(mask & quarter, color)

    def poly(self, x: int, y: int, coords: Sequence[int], color: int, fill: bool = False) -> None:
        points = [(x + coords[n], y + coords[n + 1]) for n in range(0, len(coords) - 1, 2)]
        if fill and len(points) > 2:
            self._set(self._mask(lambda draw: draw.polygon(points, 1)), color)
            return
        for n, point in enumerate(points):
            self.line(*point, *points[n - 1], color)

    def text(self, text: str, x: int, y: int, color: int = 1) -> None:
        columns = b"".join(b"\0" + font.glyph(min(code, 127)) + b"\0\0" for code in text.encode())
        down, across = np.nonzero(np.frombuffer(columns, np.uint8) >> np.arange(8)[:, None] & 1)
        self._set(
            self._mask(lambda draw: draw.point(np.c_[across + x, down + y].ravel().tolist(), 1)),
            color,
        )

    def scroll(self, dx: int, dy: int) -> None:
        self.blit(self, dx, dy)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None) -> None:
        pixels = _as_frame_buffer(source)._get(...)
        if palette is not None:
            pixels = _as_frame_buffer(palette)._get(0)[pixels]
        rows, columns = np.indices(pixels.shape) + np.reshape((y, x), (2, 1, 1))
        kept = (rows >= 0) & (rows < self._height) & (columns >= 0) & (columns < self._width)
        kept &= pixels != key
        self._set((rows[kept], columns[kept]), pixels[kept])


def _as_frame_buffer(source: Any) -> FrameBuffer:
    return source if isinstance(source, FrameBuffer) else FrameBuffer(*source)
