"""MicroPython's serial lines: the REPL's own USB port, or a second one."""

import io
import os
import select
import sys

import machine
import micropython

from .second_port import second_port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ["ReplLine", "second_port"]

_TICK_MS, _TICKS = 50, 7  # a read gives up after 300 to 350 ms


class ReplLine:
    """MicroPython's one port, with Ctrl-C turned off while it is open.

    Its `readinto` blocks until it has every byte, and polling for each is several times slower.
    When it finds no byte, though, it asks os.dupterm's stream for one. So a timer ends a read
    that takes too long by lending it a stream of zeros, and counts how many it took.
    """

    def __init__(self) -> None:
        self._one = bytearray(1)
        stdin: Any = sys.stdin.buffer
        self._readinto = stdin.readinto
        self._poll: Any = select.poll()
        self._poll.register(sys.stdin, select.POLLIN)
        self._ticks = -1  # of the read in progress
        self._count = 0
        self._zeros: io.BytesIO | None = None
        self._terminal: object = None

    def __enter__(self) -> "ReplLine":
        self._timer = machine.Timer(period=_TICK_MS, callback=self._tick)
        micropython.kbd_intr(-1)
        return self

    def __exit__(self, *exception: object) -> None:
        try:
            self._timer.deinit()
        finally:
            micropython.kbd_intr(3)

    def second(self) -> None:
        return None

    def waiting(self) -> int:
        return 0  # it cannot tell

    def write(self, data: bytes) -> None:
        sys.stdout.buffer.write(data)

    def byte(self, milliseconds: int) -> int:
        for _ in self._poll.ipoll(milliseconds):
            self._readinto(self._one)
            return self._one[0]
        return -1

    def read(self, buffer: "bytearray | memoryview", count: int) -> int:
        self._count, self._ticks = count, 0
        self._readinto(buffer, count)
        self._ticks = -1
        if self._zeros:
            os.dupterm(self._terminal)  # type: ignore[attr-defined]
            count -= self._zeros.tell()
            self._zeros = self._terminal = None
        return count

    def _tick(self, timer: object) -> None:
        if self._ticks >= 0:
            self._ticks += 1
            if self._ticks >= _TICKS and not self._zeros:
                self._zeros = io.BytesIO(bytes(self._count))
                self._terminal = os.dupterm(self._zeros)  # type: ignore[attr-defined]
