"""Writes pictures in the format that lampcard.content.animation reads."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lampcard.content.animation import HEADER, MAGIC, VERSION

_LONGEST_MS = (1 << 24) - 1
_GAP = 64  # the board reads this many unchanged bytes sooner than it starts a new span


class Shape(NamedTuple):
    width: int
    height: int
    channels: int
    sample: int


class Frame(NamedTuple):
    buffer: bytes
    seconds: float


def pack(picture: NDArray[np.uint16], shape: Shape) -> bytes:
    """A display's buffer for a 16-bit RGB picture. White channels stay dark."""
    tops = {565: (31, 63, 31), 8: (255,), 16: (65535,)}[shape.sample]
    values = (picture.astype(np.int64) * tops + 32767) // 65535
    if shape.sample == 565:
        return (values @ (1 << 11, 1 << 5, 1)).astype("<u2").tobytes()
    values = np.pad(values, ((0, 0), (0, 0), (0, shape.channels - 3)))
    return values.astype("<u2" if shape.sample == 16 else "u1").tobytes()


def _pair(first: int, second: int) -> bytes:
    return first.to_bytes(3, "little") + second.to_bytes(3, "little")


def encode_frame(buffer: bytes, before: bytes | None, milliseconds: int = 0) -> bytes:
    """What turns the buffer ``before`` into this one."""
    spans = [(0, len(buffer))]
    if before is not None:
        changed = np.flatnonzero(np.frombuffer(buffer, "u1") != np.frombuffer(before, "u1"))
        runs = np.split(changed, np.flatnonzero(np.diff(changed) > _GAP) + 1)
        spans = [(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]
    parts = [_pair(start, end - start) + buffer[start:end] for start, end in spans]
    return _pair(min(milliseconds, _LONGEST_MS), len(spans)) + b"".join(parts)


def encode_frames(frames: Sequence[Frame]) -> list[bytes]:
    # Rounding the moments, and not the lengths, keeps the total right.
    moments = np.round(np.cumsum([0, *(1000 * frame.seconds for frame in frames)]))
    befores = [None, *(frame.buffer for frame in frames)]
    return [
        encode_frame(frame.buffer, before, int(length))
        for frame, before, length in zip(frames, befores, np.diff(moments), strict=False)
    ]


def file(encoded: Sequence[bytes], shape: Shape) -> bytes:
    head = struct.pack(HEADER, MAGIC, VERSION, *shape, len(encoded), 0)[:-4]
    body = b"".join(encoded)
    return head + struct.pack("<I", zlib.crc32(head + body)) + body
