"""Puts the frames of a GIF or an animated PNG together, as a browser does.

Such a file holds layers, each drawn over what the one before has left. Pillow decodes each layer
here, but does not stack them: it clears to a colour, where it should clear to nothing.
"""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image

_KEEP, _CLEAR, _RESTORE = range(3)  # what becomes of a layer; numbered as in APNG
_GIF_DISPOSALS = {2: _CLEAR, 3: _RESTORE, 4: _RESTORE}  # some old encoders wrote 4 for 3


@dataclass
class Layer:
    file: bytes  # a still image
    place: tuple[int, int]
    milliseconds: float
    disposal: int
    blends: bool = True  # or else it replaces what is under it


@dataclass
class Stack:
    size: tuple[int, int]
    layers: list[Layer]
    ended: bool  # False if the file breaks off

    def frames(self) -> Iterator[tuple[Image.Image, float]]:
        """Each whole picture, which lasts until the next is asked for, and its milliseconds."""
        canvas = Image.new("RGBA", self.size)
        for layer in self.layers:
            image: Image.Image = Image.open(io.BytesIO(layer.file))
            if image.mode.startswith("I"):
                image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
            image, (x, y) = image.convert("RGBA"), layer.place
            box = (x, y, x + image.width, y + image.height)
            under = canvas.crop(box)
            canvas.paste(Image.alpha_composite(under, image) if layer.blends else image, box)
            canvas.info = {k: v for k, v in image.info.items() if k in ("icc_profile", "exif")}
            yield canvas, layer.milliseconds
            if layer.disposal != _KEEP:
                canvas.paste(under if layer.disposal == _RESTORE else (0, 0, 0, 0), box)


def _palette_bytes(flags: int) -> int:
    return 6 << (flags & 7) if flags & 0x80 else 0


def _after_blocks(data: bytes, at: int) -> int:
    while at < len(data) and data[at]:
        at += 1 + data[at]
    return at + 1


def of_gif(data: bytes) -> Stack:
    """GIF89a, sections 18 to 23."""
    width, height, flags = struct.unpack_from("<HHB", data, 6)
    at = 13 + _palette_bytes(flags)
    screen, control, layers = data[10:at], b"", list[Layer]()
    while at + 10 < len(data) and data[at] != ord(";"):
        if data[at] == ord("!"):
            if data[at + 1] == 0xF9:  # of the next image only
                control = data[at + 3 : at + 7]
            at = _after_blocks(data, at + 2)
        elif data[at] == ord(","):
            x, y, w, h, own = struct.unpack_from("<HHHHB", data, at + 1)
            end = _after_blocks(data, at + 11 + _palette_bytes(own))
            how, delay, clear = struct.unpack("<BHB", control or bytes(4))
            head = b"GIF89a" + data[at + 5 : at + 9] + screen
            head += b"!\xf9\x04" + bytes([how & 1, 0, 0, clear, 0]) + b",\0\0\0\0"
            if not layers:  # browsers make room for the first image, and crop the others
                width, height = max(width, x + w), max(height, y + h)
            if w and h:
                disposal = _GIF_DISPOSALS.get(how >> 2 & 7, _KEEP)
                layers.append(Layer(head + data[at + 5 : end], (x, y), 10 * delay, disposal))
            at, control = end, b""
        else:
            at += 1
    return Stack((width, height), layers, b";" in data[at : at + 10])


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 8
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        yield kind, data[at + 8 : at + 8 + length]
        at += 12 + length


def _png(chunks: Iterable[tuple[bytes, bytes]]) -> bytes:
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks
    )


def of_png(data: bytes) -> Stack:
    """PNG, third edition, section 11.3.6."""
    (_, header), *chunks = _png_chunks(data)
    shared = [chunk for chunk in chunks if chunk[0] in (b"PLTE", b"tRNS", b"iCCP", b"eXIf")]
    frames: list[tuple[bytes, list[tuple[bytes, bytes]]]] = []
    for kind, body in chunks:
        if kind == b"fcTL" and len(body) == 26:
            frames.append((body, []))
        elif kind in (b"IDAT", b"fdAT") and frames:  # before any frame, it is only a stand-in
            frames[-1][1].append((b"IDAT", body[4:] if kind == b"fdAT" else body))
    layers = []
    for control, pixels in frames:
        x, y, delay, unit, disposal, blend = struct.unpack_from(">IIHHBB", control, 12)
        file = _png([(b"IHDR", control[4:12] + header[8:]), *shared, *pixels])
        layers.append(Layer(file, (x, y), 1000 * delay / (unit or 100), disposal, bool(blend)))
    width, height = struct.unpack_from(">II", header)
    return Stack((width, height), layers, any(kind == b"IEND" for kind, _ in chunks))


def whole_webp(data: bytes) -> bytes:
    """A WebP animation up to its last whole frame. libwebp refuses one that breaks off."""
    end = 12
    while end + 8 <= len(data):
        length = struct.unpack_from("<I", data, end + 4)[0]
        if end + 8 + length > len(data):
            break
        end += 8 + length + length % 2
    return b"RIFF" + struct.pack("<I", end - 8) + data[8:end].ljust(end - 8, b"\0")
