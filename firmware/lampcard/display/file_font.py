"""A font that `lampcard font` wrote. It stays in flash, and is read a glyph at a time.

After the HEADER come the offset of each bucket and of the file's end, four bytes each. A glyph lies
in bucket ``code % buckets``: a GLYPH, then bands of eight rows from the top. A band has a byte for
each column, with its top row in bit 0. Every font has the glyph MISSING.
"""

import struct

from ..config.errors import bad
from ..ports.file_reader import reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAGIC, VERSION = b"LCFT", 1
HEADER = "<4sBBH"  # MAGIC, VERSION, the height of a line, buckets
GLYPH = "<IBbbBB"  # code, advance, left, top, columns, bands
MISSING = 0xFFFD
_HEADER_BYTES, _GLYPH_BYTES, _MOST_BYTES = 8, 9, 1 << 16


class FileFont:
    """Each call makes its own, so a Timer may draw in the middle of one."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._file = reader("font", path)

    def __enter__(self) -> "FileFont":
        header = self._file.read(_HEADER_BYTES)
        if len(header) == _HEADER_BYTES:
            magic, version, self._height, self._buckets = struct.unpack(HEADER, header)
            if magic == MAGIC and version == VERSION and self._buckets:
                return self
        self._file.close()
        newer = header[:4] == MAGIC and header[4:5] > bytes([VERSION])
        advice = "update lampcard to read it" if newer else "convert it with lampcard font"
        raise bad("font", self._path, advice)

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def width(self, text: str) -> int:
        """That of the longest line."""
        return max(sum(self._glyph(ord(letter))[0] for letter in line) for line in _lines(text))

    def draw(
        self, text: str, left: int, y: int, scale: int, edge: int,
        stamp: "Callable[[bytes, int, int], None]",
    ) -> None:  # fmt: skip
        """``stamp`` draws a band at an x and a y. No glyph is read far beyond the x of ``edge``."""
        for line in _lines(text):
            x = left
            for letter in line:
                if x >= edge + self._height * scale:  # a glyph may reach back
                    break
                advance, dx, dy, columns, bands = self._glyph(ord(letter))
                for at in range(0, len(bands), columns or 1):
                    stamp(bands[at : at + columns], x + dx * scale, y + dy * scale)
                    dy += 8
                x += advance * scale
            y += self._height * scale

    def _glyph(self, code: int) -> "tuple[int, int, int, int, bytes]":
        """Its advance, left, top, columns and bands."""
        start, end = struct.unpack("<II", self._read(_HEADER_BYTES + code % self._buckets * 4, 8))
        bucket, at = self._read(start, end - start), 0
        while at + _GLYPH_BYTES <= len(bucket):
            found, advance, left, top, columns, bands = struct.unpack_from(GLYPH, bucket, at)
            first = at + _GLYPH_BYTES
            at = first + columns * bands
            if found == code:
                return advance, left, top, columns, bucket[first:at]
        if code == MISSING:
            raise self._damaged()
        return self._glyph(MISSING)

    def _read(self, at: int, length: int) -> bytes:
        if at >> 28 or not 0 <= length < _MOST_BYTES:
            raise self._damaged()
        self._file.seek(at)
        data = self._file.read(length)
        if len(data) < length:
            raise self._damaged()
        return data

    def _damaged(self) -> ValueError:
        return bad("font", self._path, "the file is cut short or damaged; copy it again")


def _lines(text: str) -> "list[str]":
    return text.replace("\r", "").split("\n")
