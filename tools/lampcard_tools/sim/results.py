"""The files and the report that `lampcard simulate` leaves."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from lampcard import __version__

from ..errors import UserError
from ..media import render
from . import waveform
from .families.base import Picture
from .recorder import PinRecorder, Recorder
from .runner import BaseRunner

_SUFFIXES = (".png", ".gif", ".txt", ".vcd")
_UNCHECKED = "The waveform was not checked: --quick leaves out the pins."


class Results:
    """``name`` is that of the files, or a folder for them. None may replace ``source``."""

    def __init__(self, name: str, source: Path | None, vcd: bool) -> None:
        self._vcd, output = vcd, Path(name)
        if output.is_dir() or name.endswith(("/", os.sep)):
            output /= "lampcard-sim"
        self._stem = str(output.with_suffix("") if output.suffix.lower() in _SUFFIXES else output)
        for target in (self.path(0, suffix) for suffix in _SUFFIXES):
            if source and target.exists() and target.samefile(source):
                raise UserError(f"the output would replace {source}; choose another with -o")
        output.parent.mkdir(parents=True, exist_ok=True)

    def path(self, number: int, suffix: str) -> Path:
        """Displays count from 0."""
        return Path(self._stem + (f"-{number + 1}" if number else "") + suffix)

    def draw(self, number: int, light: Picture) -> None:
        """A viewer that watches the file never finds half a picture."""
        path, draft = self.path(number, ".png"), self.path(number, ".png.new")
        render.board(light).save(draft, "PNG", compress_level=3)
        try:
            draft.replace(path)
        except OSError:
            draft.unlink()
            raise

    def write(
        self, runner: BaseRunner[Any], number: int, recorder: Any, light: Picture | None, end: float
    ) -> None:
        """``light`` is the still picture, and ``end`` the last second of the moving one."""
        suffixes = []
        if light is not None:
            self.draw(number, light)
            suffixes.append(".png")
            if recorder.film:
                if recorder.last_lit is None:
                    recorder.film.add(0, light)
                end += runner.LAG_FRAMES * recorder.frame_ns / 1e9
                recorder.film.save(end, self.path(number, ".gif"))
                suffixes.append(".gif")

        report = _report(recorder)
        board = "a simulated Pico 2" if runner.board.rp2350_ram else "an emulated RP2040"
        heading = f"lampcard {__version__} on {board}, not on hardware\n\n"
        self.path(number, ".txt").write_text(heading + report, encoding="utf-8")
        suffixes.append(".txt")
        if self._vcd:
            trace = runner.board.chip.trace(recorder.lamp.signals)
            waveform.write(trace.between(recorder.opened_ns), self.path(number, ".vcd"))
            suffixes.append(".vcd")
        written = ", ".join(str(self.path(number, suffix)) for suffix in suffixes)
        print(report + "No picture was shown.\n" * (light is None) + "\nWrote " + written)


def _report(recorder: Recorder) -> str:
    planned = f"Planned\n{recorder.driver.plan.timing}\n\n"
    if not isinstance(recorder, PinRecorder):
        return planned + _UNCHECKED + "\n"
    later = "".join(f"{v}\n" for v in recorder.violations if str(v) not in recorder.report)
    return f"{planned}Measured on the pins: {recorder.report}\n{later}"
