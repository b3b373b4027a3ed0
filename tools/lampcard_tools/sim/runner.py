"""Runs a program on a Board and records every display that it opens.

A panel's waveform takes about a hundred times its own length to emulate, so the time in which
nothing changes is passed over. The program's clock and the recording include it.
"""

from __future__ import annotations

import ast
import asyncio
import selectors
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

import numpy as np

from .board import Board
from .recorder import Recorder

_SETTLE_FRAMES = 2.1  # from show() until the picture is lit
_LINE_NS = 10_000  # roughly a line of MicroPython; it also ends a loop that never waits
_TICK = "__tick__"


class TimeIsUp(BaseException):
    """Ends the program. If that catches it, its next statement raises it again."""


class _Ticking(ast.NodeTransformer):
    """Puts a call of _TICK before every statement."""

    def visit(self, node: ast.AST) -> Any:
        self.generic_visit(node)
        if not isinstance(node, ast.stmt) or _must_be_first(node):
            return node
        tick = ast.Expr(ast.Call(ast.Name(_TICK, ast.Load()), [], []))
        return [ast.copy_location(tick, node), node]


def _compile_ticking(source: str | bytes, name: str) -> CodeType:
    tree = _Ticking().visit(ast.parse(source, name))
    return compile(ast.fix_missing_locations(tree), name, "exec", dont_inherit=True)


def _must_be_first(node: ast.stmt) -> bool:
    if isinstance(node, ast.ImportFrom):
        return node.module == "__future__"
    return isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str)


class _Loop(asyncio.SelectorEventLoop):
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
            raise self._fault
        self._board.sleep_ns(max(1e9 if seconds is None else seconds * 1e9, _LINE_NS))
        return []

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        self._fault = self._fault or context.get("exception")

    def as_module(self) -> Any:
        """With MicroPython's additions. There, tasks may be made before the loop runs."""
        own = {
            "run": self.run_until_complete,
            "create_task": self.create_task,
            "get_event_loop": lambda: self,
            "new_event_loop": lambda: self,
            "sleep_ms": lambda ms: asyncio.sleep(ms / 1000),
        }
        return SimpleNamespace(**vars(asyncio) | own)


class Runner:
    """``progress`` is given the program's time in seconds. ``keep`` holds on to the waveform."""

    def __init__(
        self, board: Board, seconds: float, progress: Callable[[float], object], keep: bool
    ) -> None:
        self.board = board
        self.recorders: list[Recorder] = []
        self._active: list[Recorder] = []
        self._limit_ns, self._progress, self._keep = seconds * 1e9, progress, keep
        self._skips: dict[float, float] = {-1.0: 0.0}  # the chip's time: all skipped by then
        self._state: object = None
        self._settled_ns = self._owed_ns = 0.0
        board.on_wait, board.sleep_ns = self._on_wait, self._sleep
        self._open, board.lampcard.open = board.lampcard.open, self._open_and_record

    def seconds(self, chip_ns: float) -> float:
        """The program's time at a time of the chip."""
        skips = [skipped for at, skipped in self._skips.items() if at < chip_ns]
        return (chip_ns + skips[-1]) / 1e9

    def run_script(self, source: bytes, path: Path) -> None:
        board = self.board
        board.compile = _compile_ticking
        code = board.compile(source, str(path))
        board.builtins[_TICK] = partial(self._sleep, _LINE_NS)
        loop = _Loop(board)
        board.stand_ins["asyncio"] = board.stand_ins["uasyncio"] = loop.as_module()
        try:
            exec(code, board.globals)
        finally:
            loop.close()

    def finish(self) -> None:
        """Let the last picture come up and stay for a whole frame."""
        self._limit_ns = np.inf
        self._collect()
        if self._active:
            self._notice_change()
            frame_ns = max(recorder.frame_ns for recorder in self._active)
            self.board.wait_ns(max(self._settled_ns - self.board.chip.now_ns, 0) + frame_ns)
        self._collect(everything=True)

    def _open_and_record(self, *arguments: Any, **settings: Any) -> Any:
        self._collect()
        display = self._open(*arguments, **settings)
        self._collect()
        recorder = Recorder(display, self._halted_ns)
        self.recorders.append(recorder)
        self._active.append(recorder)
        chip, start = self.board.chip, recorder.driver.start

        def start_again() -> None:
            """Some changes stop the waveform and start another, which is no fault of either."""
            recorder.read(chip.trace(recorder.lamp.signals))
            recorder.begin(chip.now_ns)
            start()

        recorder.driver.start = start_again
        return display

    _halted_ns = 0.0  # when a display was last released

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
        self._progress(self.board.now_ns / 1e9)
        if self.board.now_ns > self._limit_ns:
            raise TimeIsUp

    def _notice_change(self) -> None:
        drivers = [recorder.driver for recorder in self._active]
        state = [(driver.serial, driver.plan.settings) for driver in drivers]
        if state and state != self._state:
            frame_ns = max(recorder.frame_ns for recorder in self._active)
            self._state = state
            self._settled_ns = self.board.chip.now_ns + _SETTLE_FRAMES * frame_ns

    def _sleep(self, nanoseconds: float) -> None:
        self._owed_ns += nanoseconds
        board = self.board
        if board.now_ns > self._limit_ns:
            raise TimeIsUp
        if self._owed_ns < 500_000:
            return
        owed, self._owed_ns = min(self._owed_ns, self._limit_ns - board.now_ns + 1000), 0
        self._notice_change()
        real = min(owed, max(self._settled_ns - board.chip.now_ns, 0))
        board.wait_ns(real)
        board.skipped_ns += owed - real
        self._skips[board.chip.now_ns] = board.skipped_ns
        self._on_wait()
