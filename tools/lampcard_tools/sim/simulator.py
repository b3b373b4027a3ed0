"""What a user's test holds: a simulated board whose clock moves only when it is told to."""

from __future__ import annotations

import datetime
import math
import os
import threading
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lampcard.chips import profile as profiles

from .. import options
from ..media import render
from . import real_time, runner
from .board import Board, pico_for
from .clock import Clock
from .families.base import Picture
from .runner import BaseRunner, TimeIsUp
from .scripts import Scripts

_HIGH_VOLTS = 3.3


class _Script:
    """Runs in a thread of its own, by turns with the test, so that it can stand still anywhere."""

    def __init__(self, clock: Clock, body: Callable[[], None]) -> None:
        self._clock, self._body = clock, body
        self._go, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._error: BaseException | None = None
        self._stopping = self.ended = False
        clock.on_limit = self._pause
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def run_until(self, time_ns: float) -> None:
        """Raises what the script raises."""
        self._clock.limit_ns = time_ns
        self._go.release()
        self._paused.acquire()
        self._clock.limit_ns = math.inf
        if self._error:
            raise self._error

    def stop(self) -> None:
        self._stopping, self._clock.limit_ns = True, 0
        self._go.release()
        self._thread.join()
        self._clock.limit_ns = math.inf

    def _pause(self) -> None:
        if not self._stopping:
            self._paused.release()
            self._go.acquire()
        if self._stopping:
            raise TimeIsUp

    def _run(self) -> None:
        self._go.acquire()
        try:
            self._body()
        except (TimeIsUp, SystemExit):
            pass
        except BaseException as error:
            self._error = error
        self.ended = True
        self._paused.release()


class Simulator:
    """Scripts and modules are looked for in ``folder``. docs/simulate.md describes each method."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._settings = options.read_profile(options.SIMULATED_PROFILE)
        self._pins, self._pico = False, 1
        self._script: _Script | None = None
        self._target_ns = 0.0
        self._reported = 0  # violations

    def use(
        self, profile: Any = None, *, pins: bool = False, pico: int | None = None, **settings: Any
    ) -> None:
        """Choose the saved profile and the kind of board, before anything else."""
        if "_runner" in vars(self):
            raise RuntimeError("call use() first: the board has already started")
        if pico not in (None, 1, 2):
            raise ValueError(f"pico={pico!r}: must be 1 or 2")
        if isinstance(profile, os.PathLike) or str(profile).lower().endswith(".json"):
            profile = profiles.parse(self._find(profile).read_bytes())
        elif profile is None and "chip" not in settings:
            profile = options.SIMULATED_PROFILE
        self._settings = profiles.resolve(profile, settings)
        needed = pico_for(*profiles.design(self._settings, options.CLOCK_HZ))
        self._pins, self._pico = pins, pico or needed

    @cached_property
    def _runner(self) -> BaseRunner[Any]:
        started = runner.start(quick=not self._pins, pico=self._pico)
        board = started.board
        board.library = self._folder
        board.path("lampcard.json").write_text(options.profile_text(self._settings), "utf-8")
        Scripts(board)
        real_time.refuse_streams(board)
        return started

    @property
    def _board(self) -> Board:
        return self._runner.board

    def _find(self, path: str | os.PathLike[str]) -> Path:
        beside = self._folder / path
        return beside if beside.exists() or not Path(path).exists() else Path(path)

    def open(self, profile: object = None, **settings: object) -> Any:
        return self._board.lampcard.open(profile, **settings)

    def release(self) -> None:
        self._board.lampcard.release()

    def load(self, name: str) -> Any:
        """Import a module on the board, where it has `machine` and the board's clock."""
        return self._board.builtins["__import__"](name, None, None, ["*"])

    def run(self, script: str | os.PathLike[str], seconds: float = 0.1) -> None:
        """Start a script, in place of any that is running, and let it run for a time."""
        path, board = self._find(script), self._board
        source = path.read_bytes()
        self._stop_script()
        board.library, self._target_ns = path.parent, board.now_ns
        self._script = _Script(board.clock, lambda: board.run(source, str(path)))
        self.advance(seconds)

    def advance(self, seconds: float) -> None:
        if not 0 <= seconds < math.inf:
            raise ValueError(f"seconds={seconds!r}: must be 0 or more")
        board, script = self._board, self._script
        running = script and not script.ended
        # A script may stand still a frame late, which must not add up.
        self._target_ns = (self._target_ns if running else board.now_ns) + seconds * 1e9
        if script and running:
            script.run_until(self._target_ns)
        if not script or script.ended:
            board.clock.sleep(self._target_ns - board.now_ns)

    @property
    def variables(self) -> dict[str, Any]:
        return self._board.globals

    def set_time(self, moment: datetime.datetime) -> None:
        self._board.clock.set_date(moment.timetuple())

    def set_pin(self, gpio: int, level: int | None) -> None:
        self._board.inputs.connect(gpio, None if level is None else _HIGH_VOLTS * bool(level))

    def set_volts(self, gpio: int, volts: float) -> None:
        self._board.inputs.connect(gpio, volts)

    def light(self, display: Any = None) -> Picture:
        """[y, x, channel], linear, with 1 for full scale. By default, of the latest display."""
        self._runner.look()
        self._check_pins()
        driver = getattr(display, "_hardware", None)
        found = [r for r in self._runner.recorders if display is None or r.driver is driver]
        if not found:
            raise AssertionError(f"{display or 'a display'} has not been opened on this board")
        return found[-1].now.copy()

    def pixels(self, display: Any = None) -> NDArray[np.uint8]:
        """[y, x, colour], as a screen would show that light."""
        return render.colors(self.light(display))

    def pixel(self, x: int, y: int = 0) -> tuple[int, ...]:
        return tuple(self.pixels()[y, x].tolist())

    def save_picture(self, path: str | os.PathLike[str]) -> None:
        render.board(self.light()).save(path)

    def _check_pins(self) -> None:
        found = [str(v) for recorder in self._runner.recorders for v in recorder.violations]
        reported, self._reported = self._reported, len(found)
        if len(found) > reported:
            raise AssertionError("the waveform breaks the chip's limits:\n" + "\n".join(found))

    def _stop_script(self) -> None:
        if self._script:
            self._script.stop()
            self._script = None

    def __enter__(self) -> Simulator:
        return self

    def __exit__(self, *exception: object) -> None:
        if "_runner" in vars(self):
            try:
                self._stop_script()
                self._runner.look()
                self._check_pins()
            finally:
                self._runner.finish()
                self._board.close()
