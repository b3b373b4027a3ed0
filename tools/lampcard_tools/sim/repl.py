"""A prompt on a simulated board, which keeps a picture file up to date."""

from __future__ import annotations

import code
import contextlib
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from .families.base import Picture
from .real_time import Pace
from .runner import BaseRunner
from .scripts import Scripts

_RENEW_S = 0.25  # between two pictures, while code runs
_NAP_NS = 20e6


class Repl(code.InteractiveConsole):
    """``renew`` is given an open display's number and its light, whenever that has changed."""

    def __init__(
        self, runner: BaseRunner[Any], scripts: Scripts, renew: Callable[[int, Picture], None]
    ) -> None:
        super().__init__(runner.board.globals, "<stdin>")
        self._runner, self._scripts, self._renew = runner, scripts, renew
        self._pace = Pace(runner.board)
        self._drawn: dict[int, object] = {}
        self._told: set[str] = set()
        self._renewed_at = 0.0
        self._sleep, runner.board.sleep_ns = runner.board.sleep_ns, self._sleep_in_real_time
        runner.progress = self._keep_pace

    def run(self, action: Callable[[], object]) -> None:
        """Run some of the user's code, and show what came of it."""
        self._pace.restart()
        self._guarded(action)
        self._guarded(self._look)

    def converse(self) -> None:
        """Until Ctrl-D or exit()."""
        if sys.stdin.isatty():
            with contextlib.suppress(ImportError):
                import readline
                import rlcompleter

                readline.set_completer(rlcompleter.Completer(self._runner.board.globals).complete)
                readline.parse_and_bind("tab: complete")
        self._runner.board.builtins["exit"] = self._runner.board.builtins["quit"] = sys.exit
        with contextlib.suppress(SystemExit):
            self.interact(banner="", exitmsg="")
            self.push("")  # a block that the input ends in

    def runsource(self, source: str, filename: str = "<stdin>", symbol: str = "single") -> bool:
        with contextlib.suppress(SyntaxError, ValueError, OverflowError):  # reported below
            if self.compile(source, filename, symbol) is None:
                return True
        if any(line.strip() and line.strip()[0] != "#" for line in source.splitlines()):
            self.run(
                lambda: exec(self._scripts.compile(source + "\n", filename, symbol), self.locals)
            )
        return False

    def raw_input(self, prompt: object = "") -> str:
        """Meanwhile the board's time passes, and its timers run."""
        if not sys.stdin.isatty():
            return input(prompt)
        typed = threading.Event()

        def idle() -> None:
            while not typed.wait(_NAP_NS / 1e9):
                self._guarded(self._pace.catch_up)
                if self._pace.lag_ns() > 10 * _NAP_NS:  # through the pins, it cannot keep up
                    self._pace.restart()

        self._pace.restart()
        thread = threading.Thread(target=idle, daemon=True)
        thread.start()
        try:
            return input(prompt)
        finally:
            typed.set()
            thread.join()

    def _guarded(self, action: Callable[[], object]) -> None:
        try:
            action()
        except (Exception, KeyboardInterrupt) as error:
            steps = traceback.format_list(self._scripts.steps(error))
            heading = ["Traceback (most recent call last):\n"] if steps else []
            self.write("".join(heading + steps + traceback.format_exception_only(error)))

    def _sleep_in_real_time(self, nanoseconds: float) -> None:
        while nanoseconds > 0:
            self._sleep(min(nanoseconds, _NAP_NS))
            nanoseconds -= _NAP_NS

    def _keep_pace(self, seconds: float) -> None:
        self._pace.hold_back()
        if time.monotonic() - self._renewed_at > _RENEW_S:
            self._draw()

    def _look(self) -> None:
        self._runner.look()
        self._draw()

    def _draw(self) -> None:
        for number, recorder in enumerate(self._runner.present()):
            if recorder.now is not self._drawn.get(number):
                self._drawn[number] = recorder.now
                self._renew(number, recorder.now)
                self._renewed_at = time.monotonic()
            for violation in recorder.violations:
                if violation.message not in self._told:
                    self._told.add(violation.message)
                    self.write(f"On the pins: {violation}\n")
