"""Time as a script on a simulated board knows it: sleeping, alarms, the calendar, and asyncio."""

from __future__ import annotations

import asyncio
import calendar
import math
import selectors
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .board import Board

_POWER_UP = (2021, 1, 1, 0, 0, 0)  # what MicroPython sets a Pico's RTC to
_TICKS = 1 << 30  # the period of ticks_ms and ticks_us
_SLACK_NS = 100  # the chip waits in whole cycles
_READ_NS = 1000  # or a loop that polls the time would never end
_TURN_NS = 10_000  # of asyncio's loop


class Clock:
    """Every wait of a script comes here. Once it reaches ``limit_ns``, ``on_limit`` is called."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.limit_ns = math.inf
        self.on_limit: Callable[[], None] = lambda: None
        self.alarms: dict[Callable[[], object], float] = {}  # each is called once, at its time
        self._ringing = False
        self.set_date(_POWER_UP)

    def sleep(self, nanoseconds: float, wake: bool = False) -> None:
        """With ``wake``, an alarm ends the wait."""
        board = self._board
        while True:
            start, event = board.now_ns, self.limit_ns
            if self.alarms and not self._ringing:
                event = min(event, *self.alarms.values())
            if start + nanoseconds < event:
                return board.sleep_ns(max(nanoseconds, 0))
            board.sleep_ns(max(event - start, 0))
            if board.now_ns + _SLACK_NS >= self.limit_ns:
                self.on_limit()
            self._ring()
            nanoseconds -= board.now_ns - start
            if wake or nanoseconds <= _SLACK_NS:
                return

    def _ring(self) -> None:
        """As on a board, one callback does not interrupt another."""
        if self._ringing:
            return
        self._ringing, now = True, self._board.now_ns + _SLACK_NS
        try:
            for alarm, _ in sorted(self.alarms.items(), key=lambda entry: entry[1]):
                if self.alarms.get(alarm, math.inf) <= now:
                    del self.alarms[alarm]
                    alarm()
        finally:
            self._ringing = False

    def switch_off(self) -> None:
        """CPython closes unfinished tasks. Their `finally` blocks end at the first statement."""

        def leave() -> None:
            raise GeneratorExit

        self.limit_ns, self.on_limit = 0, leave

    def set_date(self, date: Sequence[int]) -> None:
        """From year, month, day, hour, minute and second."""
        self._epoch_ns = _mktime(date) * 10**9 - int(self._board.now_ns)

    def read_ns(self) -> int:
        self.sleep(_READ_NS)
        return int(self._board.now_ns)

    def time_ns(self) -> int:
        return self.read_ns() + self._epoch_ns

    def localtime(self, seconds: float | None = None) -> tuple[int, ...]:
        """A board knows no time zone, and gives eight numbers."""
        return tuple(time.gmtime(self.time_ns() // 10**9 if seconds is None else seconds))[:8]

    def time_module(self) -> dict[str, Any]:
        """MicroPython's, with the two monotonic clocks that CircuitPython's libraries read."""
        board = self._board
        return {
            "sleep": lambda seconds: self.sleep(seconds * 1e9),
            "sleep_ms": lambda ms: self.sleep(ms * 1e6),
            "sleep_us": lambda us: (board.wait_ns if us < 5000 else self.sleep)(us * 1e3),
            "ticks_ms": lambda: self.read_ns() // 10**6 % _TICKS,
            "ticks_us": lambda: self.read_ns() // 10**3 % _TICKS,
            "ticks_cpu": lambda: self.read_ns() * board.chip.clock_hz // 10**9 % _TICKS,
            "ticks_add": lambda start, delta: (start + delta) % _TICKS,
            "ticks_diff": lambda end, start: (end - start + _TICKS // 2) % _TICKS - _TICKS // 2,
            "time": lambda: self.time_ns() // 10**9,
            "time_ns": self.time_ns,
            "localtime": self.localtime,
            "gmtime": self.localtime,
            "mktime": _mktime,
            "monotonic": lambda: self.read_ns() / 1e9,
            "monotonic_ns": self.read_ns,
        }


def _mktime(date: Sequence[int]) -> int:
    """Any field may overflow into the one before it."""
    years, month = divmod(date[1] - 1, 12)
    return calendar.timegm((date[0] + years, month + 1, *date[2:6]))


class _ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


class EventLoop(asyncio.SelectorEventLoop):
    """asyncio by the board's clock. An exception that no task takes up ends the program."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._fault: BaseException | None = None
        selector: Any = selectors.SelectSelector()
        selector.select = self._wait
        super().__init__(selector)

    def time(self) -> float:
        return self._board.now_ns / 1e9

    def _wait(self, seconds: float | None) -> list[Any]:
        if self._fault:
            fault, self._fault = self._fault, None
            raise fault
        self._board.clock.sleep(max(1e9 if seconds is None else seconds * 1e9, _TURN_NS), True)
        return []

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        self._fault = self._fault or context.get("exception")

    def asyncio_module(self) -> dict[str, Any]:
        """With MicroPython's additions. There, tasks may be made before the loop runs."""
        return vars(asyncio) | {
            "run": self.run_until_complete,
            "create_task": self.create_task,
            "get_event_loop": lambda: self,
            "new_event_loop": lambda: self,
            "sleep_ms": lambda ms: asyncio.sleep(ms / 1000),
            "wait_for_ms": lambda awaitable, ms: asyncio.wait_for(awaitable, ms / 1000),
            "ThreadSafeFlag": _ThreadSafeFlag,
        }
