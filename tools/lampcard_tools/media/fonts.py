"""Reads a font with FreeType, and writes the file that display/file_font.py describes."""

from __future__ import annotations

import gzip
import io
import itertools
import re
import struct
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import freetype
import numpy as np
from numpy.typing import NDArray

from lampcard.display import file_font

from ..errors import UserError

MAX_BYTES = 200_000_000
MAX_SIZE, USUAL_SIZE = 96, 12
_MOST_BUCKETS = 65535
_MONO = freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_MONO
# X11's names for sets of two-byte codes. EUC is each of these with both top bits set.
_EUC = {"GB2312": "gb2312", "JISX0208": "euc_jp", "KSC5601": "euc_kr", "KSX1001": "euc_kr"}


@dataclass
class Glyph:
    """``left`` and ``top`` are from the pen and the top of the line."""

    advance: int
    left: int
    top: int
    dots: NDArray[np.bool_]  # [y, x]


@dataclass
class Font:
    height: int
    glyphs: dict[int, Glyph]  # by Unicode code


def read(path: Path, size: int | None, wanted: Collection[int] | None) -> Font:
    """With the ``wanted`` codes that the file has, or all."""
    try:
        data = _contents(path)
        face = freetype.Face(io.BytesIO(data))
        _choose_size(face, size)
        ascent, descent = -(-face.size.ascender // 64), -(face.size.descender // 64)
        glyphs = {
            code: _glyph(face, index, ascent)
            for code, index in _with_ascii(_indices(face, data)).items()
            if code >= 32 and (wanted is None or code in wanted)
        }
    except freetype.FT_Exception as error:
        reason = str(error).rpartition("(")[2].rstrip(")")
        raise UserError(
            f"{path}: not a whole BDF, PCF, TrueType or OpenType font: {reason}"
        ) from None
    except (ValueError, EOFError, gzip.BadGzipFile) as error:
        raise UserError(f"{path}: {error}") from None
    if not glyphs:
        raise UserError(f"{path}: it has none of the characters asked for")
    bottom = max(glyph.top + len(glyph.dots) for glyph in glyphs.values())
    return Font(ascent + descent or bottom, glyphs)


def _contents(path: Path) -> bytes:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        data = (gzip.GzipFile(fileobj=file) if packed else file).read(MAX_BYTES + 1)
    if not data or len(data) > MAX_BYTES:
        raise ValueError(f"a font must have from 1 to {MAX_BYTES:,} bytes")
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):  # a BDF file is text, and editors save it their way
        data = data.decode("utf-16").encode()
    text = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    return b"\n".join([*text.splitlines(), b""]) if text.startswith(b"STARTFONT") else data


def _choose_size(face: freetype.Face, size: int | None) -> None:
    if face.is_scalable:
        face.set_pixel_sizes(0, size or USUAL_SIZE)
        return
    sizes = [{each.height, round(each.y_ppem / 64)} for each in face.available_sizes]
    fitting = [number for number, own in enumerate(sizes) if size is None or size in own]
    if not fitting:
        known = ", ".join(str(each.height) for each in face.available_sizes)
        raise ValueError(f"a bitmap font has one size ({known}); leave out --size")
    face.select_size(fitting[0])


def _indices(face: freetype.Face, data: bytes) -> dict[int, int]:
    """The font's own number for each Unicode code."""
    unicode = any(each.encoding_name == "FT_ENCODING_UNICODE" for each in face.charmaps)
    if not face.charmaps:
        raise ValueError("it does not say which glyph is which character")
    if not unicode:
        face.set_charmap(face.charmaps[0])
    found = {code: index for code, index in face.get_chars() if index}
    if unicode:
        return found
    if face.charmaps[0].encoding_name == "FT_ENCODING_MS_SYMBOL":
        return found | {code - 0xF000: found[code] for code in found if code >> 8 == 0xF0}
    codec, top_bits = _codec(data)
    if codec is None:
        return found
    letters = {
        (code | top_bits).to_bytes(1 + (code > 255), "big").decode(codec, "ignore"): index
        for code, index in found.items()
        if code <= 0xFFFF and (code > 255 or not top_bits)
    }
    return {ord(letter): index for letter, index in letters.items() if len(letter) == 1}


def _with_ascii(indices: dict[int, int]) -> dict[int, int]:
    """Some Chinese and Japanese fonts have Latin letters only in their full-width forms."""
    wide = {code: code + 0xFEE0 for code in range(33, 127)} | {32: 0x3000}
    return {code: indices[form] for code, form in wide.items() if form in indices} | indices


def _codec(data: bytes) -> tuple[str | None, int]:
    """Python's name for an X11 font's set of characters, and the bits to set in a code first."""

    def named(key: bytes) -> str:  # in BDF or in PCF
        found = re.search(rb"CHARSET_" + key + rb'(?:[ \t]+"?|\0)([\w.-]+)', data)
        return found[1].decode().upper() if found else ""

    registry, encoding = named(b"REGISTRY"), named(b"ENCODING")
    if euc := _EUC.get(registry.partition(".")[0]):
        return euc, 0x8080
    for codec in (f"{registry}-{encoding}", registry.partition(".")[0], encoding):
        try:
            b"A".decode(codec, "ignore")
            return codec, 0
        except LookupError:
            pass
    return None, 0


def _glyph(face: freetype.Face, index: int, ascent: int) -> Glyph:
    face.load_glyph(index, _MONO)
    slot = face.glyph
    bitmap = slot.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    depth = {freetype.FT_PIXEL_MODE_MONO: 1, freetype.FT_PIXEL_MODE_GRAY2: 2}
    depth |= {freetype.FT_PIXEL_MODE_GRAY4: 4, freetype.FT_PIXEL_MODE_GRAY: 8}
    if bitmap.pixel_mode not in depth and bitmap.rows:
        raise ValueError("its glyphs are coloured pictures; text has one colour")
    top_bits = np.unpackbits(rows, axis=1)[:, :: depth.get(bitmap.pixel_mode, 1)]
    dots = top_bits[:, : bitmap.width].astype(bool)
    advance = max(round(slot.advance.x / 64), 0)
    if not dots.any():
        return Glyph(advance, 0, 0, dots[:0, :0])
    ys, xs = np.nonzero(dots)
    dots = dots[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1]
    left, top = slot.bitmap_left + int(xs.min()), ascent - slot.bitmap_top + int(ys.min())
    return Glyph(advance, left, top, dots)


def _missing(height: int) -> Glyph:
    """A chequered block. The usual empty box reads as a zero."""
    rows, columns = max(height * 3 // 4, 2), max(height // 2, 2)
    dots = np.indices((rows, columns)).sum(axis=0) % 2 == 0
    return Glyph(columns + 1, 0, (height - rows) // 2, dots)


def _record(code: int, glyph: Glyph) -> bytes:
    bands = np.packbits(glyph.dots, axis=0, bitorder="little")
    sizes = glyph.advance, glyph.left, glyph.top, bands.shape[1], len(bands)
    return struct.pack(file_font.GLYPH, code, *sizes) + bands.tobytes()


def packed(font: Font) -> bytes:
    glyphs = font.glyphs | {file_font.MISSING: _missing(font.height)}
    buckets = [b""] * min(len(glyphs) | 1, _MOST_BUCKETS)
    try:
        for code, glyph in sorted(glyphs.items()):
            buckets[code % len(buckets)] += _record(code, glyph)
        facts = file_font.MAGIC, file_font.VERSION, font.height, len(buckets)
        header = struct.pack(file_font.HEADER, *facts)
    except struct.error:
        raise UserError("a glyph is too large; give a lower --size, or name --chars") from None
    first = len(header) + 4 * (len(buckets) + 1)
    offsets = list(itertools.accumulate(map(len, buckets), initial=first))
    return header + struct.pack(f"<{len(offsets)}I", *offsets) + b"".join(buckets)
