"""Runs a program on a simulated board for a time, and records every display that it opens."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from ..media import render
from .board import Board
from .families.base import Picture
from .quick import QuickBoard
from .recorder import PinRecorder, Recorder

_SETTLE_FRAMES = 2.1  # from show() until the picture is lit
_STEP_NS = 500_000  # shorter waits are added up

AnyRecorder = TypeVar("AnyRecorder", bound=Recorder)


class TimeIsUp(BaseException):
    """Ends the program. If that catches it, its next statement raises it again."""


def _time_is_up() -> None:
    raise TimeIsUp


class BaseRunner(Generic[AnyRecorder]):
    """``progress`` is given the program's time in seconds. With ``films``, recorders make GIFs."""

    LAG_FRAMES = 0  # by which a recorded picture follows its show()

    def __init__(self, board: Board, seconds: float, progress: Callable[[float], object]) -> None:
        self.board, self.progress = board, progress
        self.recorders: list[AnyRecorder] = []
        self.films = False
        self._owed_ns = 0.0
        board.clock.limit_ns, board.clock.on_limit = seconds * 1e9, _time_is_up
        board.on_wait, board.sleep_ns = self._on_wait, self._sleep
        self._open, board.lampcard.open = board.lampcard.open, self._open_and_record

    def present(self) -> list[AnyRecorder]:
        """The recorders of the open displays, or else that of the last."""
        return [recorder for recorder in self.recorders if recorder.open] or self.recorders[-1:]

    def look(self) -> None:
        """Bring the recorders up to the last show(). The program's clock stands still."""
        raise NotImplementedError

    def finish(self) -> None:
        self.board.clock.limit_ns = math.inf
        self.board.clock.alarms.clear()

    def _record(self, open_display: Callable[[], Any]) -> tuple[Any, AnyRecorder]:
        raise NotImplementedError

    def _spend(self, nanoseconds: float) -> None:
        raise NotImplementedError

    def _open_and_record(self, *arguments: Any, **settings: Any) -> Any:
        display, recorder = self._record(lambda: self._open(*arguments, **settings))
        self.recorders.append(recorder)
        if self.films:
            recorder.film = render.Film()
        show = recorder.driver.show

        def count_and_show() -> None:
            recorder.shows += 1
            show()

        recorder.driver.show = count_and_show
        return display

    def _on_wait(self) -> None:
        self.progress(self.board.now_ns / 1e9)

    def _sleep(self, nanoseconds: float) -> None:
        self._owed_ns += nanoseconds
        self.board.skipped_ns += nanoseconds
        if self._owed_ns >= _STEP_NS:
            owed, self._owed_ns = self._owed_ns, 0
            self.board.skipped_ns -= owed
            self._spend(owed)


class QuickRunner(BaseRunner[Recorder]):
    board: QuickBoard

    def __init__(
        self, board: QuickBoard, seconds: float, progress: Callable[[float], object]
    ) -> None:
        super().__init__(board, seconds, progress)
        board.on_picture = self._on_picture

    def look(self) -> None:
        self.board.notice()

    def finish(self) -> None:
        super().finish()
        self.look()

    def _record(self, open_display: Callable[[], Any]) -> tuple[Any, Recorder]:
        self.look()
        display = open_display()
        recorder = Recorder(display)
        recorder.add(0, self.board.light(display))
        return display, recorder

    def _on_picture(self, driver: Any, time_ns: float, light: Picture) -> None:
        for recorder in self.recorders:
            if recorder.driver is driver:
                recorder.add(time_ns / 1e9, light)

    def _spend(self, nanoseconds: float) -> None:
        self.board.wait_ns(nanoseconds)


class Runner(BaseRunner[PinRecorder]):
    """Through the pins. ``keep`` holds on to the waveform.

    A panel's waveform takes about a hundred times its own length to emulate, so the time in which
    nothing changes is passed over. The program's clock and the recording include it.
    """

    LAG_FRAMES = 2

    def __init__(
        self, board: Board, seconds: float, progress: Callable[[float], object], keep: bool
    ) -> None:
        super().__init__(board, seconds, progress)
        self._active: list[PinRecorder] = []
        self._keep = keep
        self._skip_times, self._skips = [-1.0], [0.0]  # the chip's time, and all skipped by then
        self._state: object = None
        self._settled_ns = self._halted_ns = 0.0  # the latter: when a display was last released

    def seconds(self, chip_ns: float) -> float:
        """The program's time at a time of the chip."""
        return (chip_ns + self._skips[bisect_left(self._skip_times, chip_ns) - 1]) / 1e9

    def look(self) -> None:
        chip, start = self.board.chip, self.board.chip.now_ns
        self._let_picture_come_up()
        self.board.skipped_ns -= chip.now_ns - start
        for recorder in self._active:
            recorder.peek(chip.trace(recorder.lamp.signals))

    def finish(self) -> None:
        super().finish()
        self._let_picture_come_up()
        self._collect(everything=True)

    def _let_picture_come_up(self) -> None:
        """It then stays for a whole frame."""
        self._collect()
        if self._active:
            self._notice_change()
            frame_ns = max(recorder.frame_ns for recorder in self._active)
            self.board.wait_ns(max(self._settled_ns + frame_ns - self.board.chip.now_ns, 0))

    def _record(self, open_display: Callable[[], Any]) -> tuple[Any, PinRecorder]:
        self._collect()
        display = open_display()
        self._collect()
        recorder = PinRecorder(display, self._halted_ns, self.seconds)
        self._active.append(recorder)
        chip, start = self.board.chip, recorder.driver.start

        def start_again() -> None:
            """Some changes stop the waveform and start another, which is no fault of either."""
            recorder.read(chip.trace(recorder.lamp.signals))
            recorder.begin(chip.now_ns)
            self._state = None
            start()

        recorder.driver.start = start_again
        return display, recorder

    def _collect(self, everything: bool = False) -> None:
        chip = self.board.chip
        for recorder in list(self._active):
            if everything or not recorder.open or recorder.due(chip.now_ns):
                recorder.read(chip.trace(recorder.lamp.signals))
                if not recorder.open:
                    self._active.remove(recorder)
                    self._halted_ns = chip.now_ns
                if self._active and not self._keep:
                    chip.forget(min(other.needed_from for other in self._active))

    def _on_wait(self) -> None:
        self._collect()
        super()._on_wait()

    def _notice_change(self) -> None:
        drivers = [recorder.driver for recorder in self._active]
        state = [(driver, driver.serial, driver.plan.settings) for driver in drivers]
        if state and state != self._state:
            frame_ns = max(recorder.frame_ns for recorder in self._active)
            self._state = state
            self._settled_ns = self.board.chip.now_ns + _SETTLE_FRAMES * frame_ns

    def _spend(self, nanoseconds: float) -> None:
        board, end_ns = self.board, self.board.now_ns + nanoseconds
        self._notice_change()
        board.wait_ns(min(nanoseconds, max(self._settled_ns - board.chip.now_ns, 0)))
        board.skipped_ns += end_ns - board.now_ns
        if self._skip_times[-1] != board.chip.now_ns:
            self._skip_times.append(board.chip.now_ns)
            self._skips.append(0)
        self._skips[-1] = board.skipped_ns
        self._on_wait()


def start(
    *,
    quick: bool,
    pico: int,
    seconds: float = math.inf,
    progress: Callable[[float], object] = lambda seconds: None,
    keep: bool = False,
) -> BaseRunner[Any]:
    """A runner on a new board."""
    if quick:
        return QuickRunner(QuickBoard.pico(pico), seconds, progress)
    return Runner(Board.pico(pico), seconds, progress, keep)
