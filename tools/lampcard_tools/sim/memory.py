"""Gives the firmware's CPython buffers addresses in the emulated SRAM."""

from __future__ import annotations

import gc
import sys
from dataclasses import dataclass
from typing import Any

from .chip import Chip

_FIRST, _STACK_BYTES = 0x100, 0x1000  # the stack of called Thumb code lies at the end
_POISON = 0xA5


@dataclass
class _Mapped:
    buffer: Any
    start: int
    size: int


class Memory:
    """Copies buffers in before the chip runs, and back out afterwards.

    A buffer that the firmware has dropped is overwritten, so DMA that still reads it shows.
    """

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._mapped: dict[int, _Mapped] = {}
        self._unshared = self._references(_Mapped(bytearray(), 0, 0))

    @staticmethod
    def _references(entry: _Mapped) -> int:
        return sys.getrefcount(entry.buffer)

    def address(self, buffer: Any) -> int:
        if id(buffer) not in self._mapped:
            size = memoryview(buffer).nbytes
            start = self._gap(size)
            if start is None:
                gc.collect()
                self._sweep()
                start = self._gap(size)
            if start is None:
                raise MemoryError(f"memory allocation failed, allocating {size} bytes")
            self._mapped[id(buffer)] = _Mapped(buffer, start, size)
        return self._chip.sram_base + self._mapped[id(buffer)].start

    def used(self) -> int:
        self._sweep()
        return sum(entry.size for entry in self._mapped.values())

    def _gap(self, size: int) -> int | None:
        start = _FIRST
        for entry in sorted(self._mapped.values(), key=lambda entry: entry.start):
            if entry.start - start >= size:
                break
            start = entry.start + entry.size + 16 & ~15
        return start if start + size <= len(self._chip.sram) - _STACK_BYTES else None

    def _sweep(self) -> None:
        for key, entry in list(self._mapped.items()):
            if self._references(entry) <= self._unshared:
                end = entry.start + entry.size
                self._chip.sram[entry.start : end] = bytes([_POISON]) * entry.size
                del self._mapped[key]

    def __enter__(self) -> None:
        self._sweep()
        for entry in self._mapped.values():
            self._chip.sram[entry.start : entry.start + entry.size] = _bytes(entry)

    def __exit__(self, *exception: object) -> None:
        for entry in self._mapped.values():
            _bytes(entry)[:] = self._chip.sram[entry.start : entry.start + entry.size]


def _bytes(entry: _Mapped) -> memoryview:
    return memoryview(entry.buffer).cast("B")
