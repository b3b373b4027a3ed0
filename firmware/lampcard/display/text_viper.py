"""Text drawing in viper."""

import micropython

from .font import GLYPHS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.viper_types import ptr8

RESIDENT = True


def draw(
    buffer: memoryview,
    width: int,
    height: int,
    ink: bytearray,
    codes: bytes,
    x: int,
    y: int,
    scale: int,
) -> None:
    _draw(buffer, ink, len(ink), width, height, GLYPHS, codes, len(codes), x, y, scale)


@micropython.viper
def _draw(
    buffer: ptr8,
    ink: ptr8,
    size: int,
    width: int,
    height: int,
    glyphs: ptr8,
    codes: ptr8,
    count: int,
    x: int,
    y: int,
    scale: int,
) -> int:
    stride = width * size
    simple = scale == 1 and size == 3 and y >= 0 and y + 8 <= height
    red, green, blue = ink[0], ink[1], ink[size - 1]
    n = 0
    while n < count:
        glyph = codes[n] - 32
        if glyph < 0 or glyph > 95:
            glyph = 95
        glyph *= 5
        end = glyph + 5
        if simple and x >= 0 and x + 5 <= width:  # the usual case, with nothing to clip
            top = y * stride + x * 3
            while glyph < end:
                bits = glyphs[glyph]
                at = top
                while bits:
                    if bits & 1:
                        buffer[at] = red
                        buffer[at + 1] = green
                        buffer[at + 2] = blue
                    at += stride
                    bits >>= 1
                top += 3
                glyph += 1
            x += 5
        while glyph < end:
            right = x + scale
            while x < right:
                bits = glyphs[glyph] if x >= 0 and x < width else 0
                row = y
                while bits:
                    below = row + scale
                    if bits & 1:
                        while row < below:
                            if row >= 0 and row < height:
                                at = row * stride + x * size
                                buffer[at] = ink[0]
                                buffer[at + 1] = ink[1]
                                byte = 2
                                while byte < size:
                                    buffer[at + byte] = ink[byte]
                                    byte += 1
                            row += 1
                    row = below
                    bits >>= 1
                x += 1
            glyph += 1
        x += scale
        n += 1
    return 0
