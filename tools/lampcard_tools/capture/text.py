"""Text files in blocks of whole lines, however they were saved, and numbers cut from them."""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..errors import UserError
from ..models.base import Ints
from .recording import MAX_BYTES, Progress

Bytes = NDArray[np.uint8]

BLOCK = 1 << 20
MAX_LINE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
HEX = np.full(256, 255, np.uint8)
HEX[list(b"0123456789abcdefABCDEF")] = [*range(16), *range(10, 16)]


def _wide_encoding(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:200:2].count(0), start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) // 4 > 2 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def blocks(file: BinaryIO, size: int, progress: Progress) -> Iterator[bytes]:
    """Lines that end in LF alone, save perhaps the last. Only ASCII is sure to be ASCII."""
    raw = file.read(BLOCK)
    done, rest = len(raw), b""
    encoding = _wide_encoding(raw)
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    while raw:
        data = rest + (decoder.decode(raw).encode() if decoder else raw)
        if b"\0" in data:
            raise UserError(
                "it is not a VCD, sigrok .sr, .kvdat or CSV file; export it as one of these"
            )
        # A CR at the very end may be half of a CRLF.
        cut = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        data, rest = data[:cut], data[cut:]
        if len(rest) > MAX_LINE:
            raise UserError(f"it has a line of over {MAX_LINE} bytes, the limit")
        if done > MAX_BYTES:
            raise UserError(f"it has over {MAX_BYTES >> 30} GiB, the limit; export a part of it")
        if data:
            yield _line_feeds(data)
        progress(done / max(size, done))
        raw = file.read(BLOCK)
        done += len(raw)
    if rest:
        yield _line_feeds(rest)


def _line_feeds(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def cells(data: Bytes, starts: Ints, lengths: Ints, width: int) -> Bytes:
    """Pieces of the text as the rows of a table, padded with zeros or cut to ``width``."""
    table = sliding_window_view(np.append(data, np.zeros(width + 1, np.uint8)), width)[starts]
    table *= np.arange(width) < lengths[:, None]
    return table


def integers(data: Bytes, starts: Ints, ends: Ints, base: int = 10) -> Ints:
    """The whole numbers in pieces of the text, or -1 for each that is none, or too long."""
    most = 18 if base == 10 else 15
    lengths = ends - starts
    values = np.zeros(len(starts), np.int64)
    wrong = (lengths < 1) | (lengths > most)
    for place in range(min(int(lengths.max(initial=0)), most), 0, -1):
        digits = HEX[data.take(ends - place, mode="clip")] * (lengths >= place)
        wrong |= digits >= base
        values = values * base + digits
    return np.where(wrong, -1, values)
