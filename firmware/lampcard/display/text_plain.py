"""Text drawing in plain Python: the specification of text_viper."""

from .font import GLYPHS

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
    size = len(ink)
    for code in codes:
        glyph = 5 * (code - 32 if 32 <= code < 127 else 95)
        for column in range(max(x, 0), min(x + 5 * scale, width)):
            bits = GLYPHS[glyph + (column - x) // scale]
            for row in range(max(y, 0), min(y + 8 * scale, height) if bits else 0):
                if bits >> (row - y) // scale & 1:
                    at = (row * width + column) * size
                    buffer[at : at + size][:] = ink
        x += 6 * scale
