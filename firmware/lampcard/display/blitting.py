"""blit(): its checks, its clipping, and the conversion of sources in another format."""

from builtins import int, len, min, type  # noqa: UP029

from ..config.errors import bad
from .painter import from_rgb565

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .painter import Ink, Painter

_BYTES = (bytes, bytearray)


# @micropython.native
def blit(
    painter: "Painter",
    source: "bytes | memoryview",
    x: int,
    y: int,
    width: int,
    height: int,
    key: object,
    palette: "Sequence[object] | None",
) -> None:
    if not type(x) is type(y) is type(width) is type(height) is int:
        painter.refuse(x, y, width, height)
    own = source is painter.buffer
    viewed = not (own or type(source) in _BYTES)
    if viewed:
        source = _bytes_of(source)
    step = wanted = painter.size if palette is None else 1
    if width < 0 or height < 0 or len(source) != width * height * step:
        step = _other_step(len(source), width, height, wanted)
    if palette is None:
        inks, left_out = None, None if key is None else painter.ink(key)
    else:
        inks = _packed(painter, palette)
        left_out = _checked_index(painter, source, len(inks) // painter.size, key)

    left, top = x if x > 0 else 0, y if y > 0 else 0
    count, rows = min(x + width, painter.width) - left, min(y + height, painter.height) - top
    if count <= 0 or rows <= 0:
        return
    first, start = (top - y) * width + left - x, top * painter.width + left
    if step != wanted:
        for row in range(rows):
            pixels = _converted(painter, source, first + row * width, count, step)
            painter.blit(pixels, 0, 0, start + row * painter.width, count, 1, left_out, None)
        return
    # In a scroll, each pixel must be read before it is written. Any view may be of the display.
    if own and y > 0:
        first, start, rows = first + (rows - 1) * width, start + (rows - 1) * painter.width, -rows
    elif x > 0 and (viewed or own and y == 0):
        first, start, count = first + count - 1, start + count - 1, -count
    painter.blit(source, first, width, start, count, rows, left_out, inks)


def _bytes_of(source: "bytes | memoryview") -> "bytes | memoryview":
    try:
        if not isinstance(source, str):
            view = memoryview(source)
            return bytes(view) if len(bytes(view[:1])) > 1 else view  # its items may be wider
    except TypeError:
        pass
    raise bad("source", type(source), "must be bytes, a bytearray or an array")


def _other_step(length: int, width: int, height: int, wanted: int) -> int:
    """The bytes of a pixel, in a source that is not in the format ``wanted``."""
    for step in (3, 2) if wanted > 1 else ():
        if width >= 0 and height >= 0 and length == width * height * step:
            return step
    others = ", or 3 for RGB888, or 2 for RGB565" if wanted > 1 else ", with a palette"
    raise bad(
        "len(source)", length, "must be %d a pixel of %dx%d%s" % (wanted, width, height, others)
    )


def _converted(
    painter: "Painter", source: "bytes | memoryview", first: int, count: int, step: int
) -> bytes:
    """Pixels of RGB888 or RGB565, in the display's format."""
    raw, pixels = bytes(source[first * step : (first + count) * step]), bytearray()
    for at in range(0, len(raw), step):
        red, green, blue = raw[at : at + 3] if step == 3 else from_rgb565(raw[at : at + 2])
        pixels += painter.pixel_bytes(painter.ink(red << 16 | green << 8 | blue))
    return bytes(pixels)


def _packed(painter: "Painter", palette: "Any") -> bytes:
    if type(palette) in _BYTES:
        if 3 <= len(palette) <= 768 and not len(palette) % 3:
            if painter.size == 3:
                return palette
            return _converted(painter, palette, 0, len(palette) // 3, 3)
    elif isinstance(palette, (list, tuple)) and 1 <= len(palette) <= 256:
        return b"".join(list(map(painter.pixel_bytes, map(painter.ink, palette))))
    raise bad("palette", palette, "must be a list of 1 to 256 colours, or their bytes: R, G, B")


def _checked_index(
    painter: "Painter", indices: "bytes | memoryview", colors: int, key: object
) -> "Ink | None":
    """``key`` as an ink, once it and all the indices are known to be in the palette."""
    if colors < 256 and indices:
        highest = painter.highest(indices)
        if highest >= colors:
            raise bad("len(palette)", colors, "the source has index %d" % highest)
    if key is None:
        return None
    if not (isinstance(key, int) and 0 <= key < colors):
        raise bad("key", key, "must be an index of the palette, from 0 to %d" % (colors - 1))
    return key << 16
