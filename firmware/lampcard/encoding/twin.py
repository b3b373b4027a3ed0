"""The plain Python encoder: the specification of the fast ones."""

import struct
from array import array

from ..planning.gamma import Table, interpolate
from ..planning.layout import BLACK_BYTES, Layout
from .encoder import TABLE_WORDS, Encoder
from .frame import Frame


class TwinEncoder(Encoder):
    def __init__(self, layout: Layout, pixels: bytearray) -> None:
        self._picture, self._format, self._pixels = layout.picture, layout.frame, pixels

    def prepare(self, tables: "list[Table]", old: "array[int] | None" = None) -> "array[int]":
        words = array("I", bytes(4 * TABLE_WORDS * len(tables)))
        for channel, table in enumerate(tables):
            for value, level in enumerate(table.levels()):
                words[channel * TABLE_WORDS + value] = level
        return words

    def encode(self, tables: "array[int]", frame: Frame) -> int:
        index, lit = self._format.index, 0
        for each in self._format.passes:
            columns = each.columns
            for line in range(each.lines):
                target = frame.line(each.first_line + line)
                for at in range(0, len(columns), 2 + 2 * each.sources):
                    slots = [0] * self._format.planes
                    for bit, source, channel in each.lanes:
                        pixel = columns[at + 2 + 2 * source] + line * columns[at + 3 + 2 * source]
                        pixel = index[pixel] if index else pixel
                        level = self._level(tables, pixel, channel + columns[at + 1])
                        for t in range(len(slots)):  # the highest bit goes first
                            slots[t] |= (level >> len(slots) - 1 - t & 1) << bit
                        lit |= (level > 0) << bit
                    self._store(slots, target, columns[at])
        return lit

    def _level(self, tables: "array[int]", pixel: int, channel: int) -> int:
        pixels, sample, table = self._pixels, self._picture.sample, channel * TABLE_WORDS
        at = BLACK_BYTES + pixel * self._picture.pixel_bytes
        if sample == 8:
            return tables[table + pixels[at + channel]]
        if sample == 16:
            at += 2 * channel
            return interpolate(tables, (table + pixels[at + 1]) << 8 | pixels[at])
        value = pixels[at] | pixels[at + 1] << 8
        return tables[table + (value >> 11, value >> 5 & 63, value & 31)[channel]]

    def _store(self, slots: "list[int]", line: memoryview, place: int) -> None:
        if self._format.packed:
            for n in range(3):
                word = sum(slots[5 * n + t] << 6 * t for t in range(5))
                struct.pack_into("<I", line, place + 4 * n, word)
        else:
            for t, slot in enumerate(slots):
                line[place + t * self._format.plane_stride] = slot
