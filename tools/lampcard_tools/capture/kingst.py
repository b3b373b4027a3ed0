"""KingstVIS sessions: XML settings, then for each channel the samples at which it changes.

The layout is unpublished. It was read from files of KingstVIS 3.6, and agrees with their exports.
"""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np

from .. import safe_xml
from ..errors import UserError
from ..models.base import Floats
from .recording import MAX_CHANGES, Choose, Collector, Progress, Recording

MAX_SETTINGS = 1 << 20
_MARK = b"kvdat\0\0\0"
_HEAD = struct.Struct("<4Q")  # samples, sample rate, trigger position, channels
_CHANNEL = struct.Struct("<4xBB2xQ")  # index, first level, entries
_ENTRY = np.dtype([("low", "<u4"), ("high", "u1")])
_MAX_CHANNELS = 256
_CUT_SHORT = "the KingstVIS file is damaged or cut short"


def recognises(start: bytes) -> bool:
    return _MARK in start


def _names(settings: bytes) -> dict[str, str]:
    """What the user called the channels, by tag. The samples are of use without them."""
    try:
        return {item.tag: (item.text or "").strip() for item in safe_xml.parse(settings).iter()}
    except UserError:
        return {}


def _changes(file: BinaryIO, place: int, count: int, samples: int) -> Floats:
    file.seek(place)
    entries = np.frombuffer(file.read(count * _ENTRY.itemsize), _ENTRY)
    at = entries["low"] + entries["high"] * float(1 << 32)
    if (np.diff(at) < 0).any():
        raise UserError(f"{_CUT_SHORT}: a channel's changes are out of order")
    return at[at < samples]  # The last entry marks the end.


def read(file: BinaryIO, size: int, choose: Choose, progress: Progress) -> Recording:
    settings, _, rest = file.read(MAX_SETTINGS + _HEAD.size).partition(_MARK)
    if len(rest) < _HEAD.size:
        raise UserError(_CUT_SHORT)
    samples, rate, _, _ = _HEAD.unpack_from(rest)
    if not 1 <= rate <= 1e12 or not 0 < samples <= 1 << 40:
        raise UserError(f"{_CUT_SHORT}: it claims {samples:,} samples at {rate:,} Hz")

    # Channels that were switched off are counted in the head, but not stored.
    stored: dict[int, tuple[bool, int, int]] = {}
    place = len(settings) + len(_MARK) + _HEAD.size
    while place + _CHANNEL.size <= size and len(stored) < _MAX_CHANNELS:
        file.seek(place)
        index, level, count = _CHANNEL.unpack(file.read(_CHANNEL.size))
        place += _CHANNEL.size
        if index in stored or place + count * _ENTRY.itemsize > size:
            raise UserError(_CUT_SHORT)
        stored[index] = (bool(level), place, count)
        place += count * _ENTRY.itemsize
    given = _names(settings)
    names = [given.get(f"chnShowName{index}") or f"Channel {index}" for index in stored]
    collector = Collector(names, choose)
    kept = [list(stored.values())[index] for index in collector.indexes]
    if sum(count for _, _, count in kept) > MAX_CHANGES:
        raise UserError(f"it has over {MAX_CHANGES:,} changes, the limit; export a part of it")

    step, channels = 1e9 / rate, []
    for level, place, count in kept:
        channels.append((level, _changes(file, place, count, samples) * step))
        progress(len(channels) / len(kept))
    collector.add_channels(0.0, channels)
    collector.extend(samples * step)
    return collector.finish("KingstVIS session", step)
