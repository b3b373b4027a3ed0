"""Colours to the bytes of a pixel, and back."""

from ..config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..planning.layout import PixelFormat

RESIDENT = True


def pack(picture: "PixelFormat", color: "Any") -> bytes:
    sample, channels = picture.sample, picture.channels
    top = 65535 if sample == 16 else 255
    if isinstance(color, int) and 0 <= color <= 0xFFFFFF:
        if picture.pixel_bytes == 3:
            return color.to_bytes(3, "big")
        parts = [part * (top // 255) for part in color.to_bytes(3, "big")]
    else:
        try:
            parts = [int(part) for part in color if 0 <= part <= top]
            good = 3 <= len(parts) == len(color) <= channels
        except TypeError:
            good = False
        if not good:
            size = "3" if channels == 3 else "3 to %d" % channels
            raise bad("color", color, "must be 0xRRGGBB, or %s numbers from 0 to %d" % (size, top))
    if sample == 565:
        return (parts[0] >> 3 << 11 | parts[1] >> 2 << 5 | parts[2] >> 3).to_bytes(2, "little")
    parts += [0] * (channels - len(parts))
    return bytes(parts) if sample == 8 else b"".join([part.to_bytes(2, "little") for part in parts])


def unpack(picture: "PixelFormat", buffer: memoryview, index: int) -> "tuple[int, ...]":
    raw = buffer[index * picture.pixel_bytes : (index + 1) * picture.pixel_bytes]
    if picture.sample == 565:
        return from_rgb565(raw)
    if picture.sample == 8:
        return tuple(raw)
    return tuple(raw[n] | raw[n + 1] << 8 for n in range(0, len(raw), 2))


def from_rgb565(raw: "bytes | memoryview") -> "tuple[int, ...]":
    value = raw[0] | raw[1] << 8
    return (value >> 11) * 255 // 31, (value >> 5 & 63) * 255 // 63, (value & 31) * 255 // 31
