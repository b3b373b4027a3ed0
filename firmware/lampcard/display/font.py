"""The built-in font, in cells of 6x8. It is drawn in kernels/font.txt.

A glyph is five columns, with the top row in bit 0. Twelve pages hold 16 each: ASCII from the space
on, the sign for a missing glyph, and Latin-1 from 0xA0 on. The last page has the others, each
after its code in two bytes. Pages are small so that they fit the gaps of a full heap.
"""

from .glyphs import PAGES

_MISSING = 95


def glyph(code: int) -> bytes:
    if code > 255:
        others = PAGES[-1]
        for at in range(0, len(others), 7):
            if others[at] << 8 | others[at + 1] == code:
                return others[at + 2 : at + 7]
    place = code - 32 if 32 <= code < 127 else code - 64 if 160 <= code < 256 else _MISSING
    at = 5 * (place & 15)
    return PAGES[place >> 4][at : at + 5]
