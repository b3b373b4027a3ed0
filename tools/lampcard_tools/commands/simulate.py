"""lampcard simulate"""

from __future__ import annotations

import argparse
import os
import sys
import traceback
from pathlib import Path

from tqdm import tqdm

from lampcard import __version__

from .. import options
from ..errors import UserError
from ..media import pictures, render
from ..sim import waveform
from ..sim.board import Board
from ..sim.recorder import Recorder
from ..sim.runner import Runner, TimeIsUp

_SCRIPT_SECONDS, _MOST_SECONDS = 2.0, 60.0
_SUFFIXES = (".png", ".gif", ".txt", ".vcd")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="an image, an animation, or a .py script for the board (default: the test card)",
    )
    options.add_profile(parser, "dp3364s-128x64")
    pictures.add_fit(parser)
    parser.add_argument(
        "-o",
        "--output",
        default="lampcard-sim",
        metavar="NAME",
        help="the outputs' name, or a folder for them (default: lampcard-sim)",
    )
    parser.add_argument("--vcd", action="store_true", help="write the waveform as well")
    parser.add_argument(
        "--seconds",
        type=float,
        help=f"stop after this much of the board's time (default for a script: {_SCRIPT_SECONDS})",
    )


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    picture = options.design(settings)[0].picture
    if arguments.seconds is not None and not 0 < arguments.seconds <= _MOST_SECONDS:
        raise UserError(f"--seconds must be above 0 and at most {_MOST_SECONDS:g}")
    source: Path | None = arguments.file

    script, frames = None, []
    if source and source.suffix.lower() == ".py":
        script = source.read_bytes()
        if b"\0" in script:
            raise UserError(f"{source}: a board cannot read this; save it as UTF-8, not UTF-16")
    elif source:
        size = picture.width or picture.count, picture.height or 1
        frames = pictures.frames(source, *size, arguments.fit)
    stem = _stem(arguments.output, source)
    length = _SCRIPT_SECONDS if script is not None else sum(seconds for _, seconds in frames)
    moving = script is not None or len(frames) > 1
    length = min(arguments.seconds or length, _MOST_SECONDS) if moving else _MOST_SECONDS

    board = Board(library=source.parent if source and script is not None else None)
    board.path("lampcard.json").write_text(options.profile_text(settings))
    shape = "{l_bar}{bar}| {n:.2f} of {total:.2f} s [{elapsed}<{remaining}]" if moving else ""
    with tqdm(
        desc="emulating",
        total=length,
        bar_format=shape or "{desc}: {n:.3f} s of waveform [{elapsed}]",
        leave=False,
        disable=None,
    ) as bar:
        runner = Runner(board, length, lambda s: bar.update(min(s, length) - bar.n), arguments.vcd)
        try:
            if source and script is not None:
                _run_script(runner, script, source)
            else:
                _play(board, frames)
        except TimeIsUp:
            pass
        except KeyboardInterrupt:
            if not moving:
                raise
            bar.write("Stopped. Writing what was recorded.", file=sys.stderr)
        end = board.now_ns / 1e9
        runner.finish()

    if not runner.recorders:
        if end >= length:
            raise UserError(f"{source} opened no display in {length:g} s; raise --seconds")
        raise UserError(f"{source} opened no display; it should call lampcard.open()")
    for n, recorder in enumerate(runner.recorders):
        name = f"{stem}-{n + 1}" if n else stem
        _write(runner, recorder, name, end if moving else None, arguments.vcd)
    return int(any(recorder.violations for recorder in runner.recorders))


def _stem(name: str, source: Path | None) -> str:
    output = Path(name)
    if output.is_dir() or name.endswith(("/", os.sep)):
        output /= "lampcard-sim"
    stem = str(output.with_suffix("") if output.suffix.lower() in _SUFFIXES else output)
    for target in (Path(stem + suffix) for suffix in _SUFFIXES):
        if source and target.exists() and target.samefile(source):
            raise UserError(f"the output would replace {source}; choose another with -o")
    output.parent.mkdir(parents=True, exist_ok=True)
    return stem


def _play(board: Board, frames: list[tuple[pictures.Pixels, float]]) -> None:
    """With no frames, the test card that main.py shows."""
    try:
        display = board.lampcard.open()
    except MemoryError as error:
        raise UserError(f"too big for the emulated Pico: {error}") from None
    if not frames:
        display._test_card()
    for pixels, seconds in frames:
        due = board.now_ns + seconds * 1e9
        display.buffer[:] = pictures.to_buffer(pixels, display._picture)
        display.show()
        if len(frames) > 1:
            board.sleep_ns(max(due - board.now_ns, 0))


def _run_script(runner: Runner, script: bytes, path: Path) -> None:
    try:
        runner.run_script(script, path)
    except SystemExit:
        pass
    except Exception as error:
        steps = traceback.extract_tb(error.__traceback__)
        lines = [step.lineno for step in steps if step.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise UserError(f"{place}: {type(error).__name__}: {error}") from None


def _write(runner: Runner, recorder: Recorder, stem: str, end: float | None, vcd: bool) -> None:
    """``end`` is the last second of a moving picture."""
    written = []

    def output(suffix: str) -> Path:
        written.append(stem + suffix)
        return Path(written[-1])

    shots = [(runner.seconds(time), picture) for time, picture in recorder.shots]
    lit = [n for n, (_, picture) in enumerate(shots) if picture.any()] or [len(shots) - 1]
    if shots:
        render.board(shots[lit[-1]][1]).save(output(".png"), "PNG")
        if end is not None:  # without the black of start-up
            render.animation(shots[lit[0] :], end + 2 * recorder.frame_ns / 1e9, output(".gif"))

    report = f"Planned\n{recorder.driver.plan.timing}\n\nMeasured on the pins: {recorder.report}\n"
    report += "".join(f"{v}\n" for v in recorder.violations if str(v) not in recorder.report)
    heading = f"lampcard {__version__} on an emulated RP2040, not on hardware\n\n"
    output(".txt").write_text(heading + report, encoding="utf-8")
    if vcd:
        trace = runner.board.chip.trace(recorder.lamp.signals)
        waveform.write(trace.between(recorder.opened_ns), output(".vcd"))
    print(report + ("" if shots else "No picture was shown.\n") + "\nWrote " + ", ".join(written))
