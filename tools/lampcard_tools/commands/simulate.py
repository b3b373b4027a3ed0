"""lampcard simulate"""

from __future__ import annotations

import argparse
import contextlib
import math
import sys
import time
from pathlib import Path
from typing import Any

from tqdm import tqdm

from .. import options
from ..errors import UserError
from ..media import pictures
from ..sim import real_time, runner
from ..sim.board import Board, pico_for
from ..sim.recorder import Recorder
from ..sim.repl import Repl
from ..sim.results import Results
from ..sim.runner import BaseRunner, TimeIsUp
from ..sim.scripts import Scripts

_SCRIPT_SECONDS = 2.0
_SLOW_SECONDS = 1.5  # of the computer's time, after which a run through the pins points to --quick


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="an image, an animation, or a .py script for the board (default: the test card)",
    )
    options.add_profile(parser, options.SIMULATED_PROFILE)
    pictures.add_fit(parser)
    parser.add_argument(
        "-o",
        "--output",
        default="lampcard-sim",
        metavar="NAME",
        help="the outputs' name, or a folder for them (default: lampcard-sim)",
    )
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--vcd", action="store_true", help="write the waveform as well")
    how.add_argument(
        "--quick", action="store_true", help="leave out the pins, and run at real time or better"
    )
    parser.add_argument(
        "--repl", action="store_true", help="then give a prompt, and keep the picture up to date"
    )
    parser.add_argument(
        "--seconds",
        type=float,
        help=f"stop after this much of the board's time (default for a script: {_SCRIPT_SECONDS})",
    )
    parser.add_argument(
        "--pico", type=int, choices=(1, 2), help="the board (default: 2 if the profile needs one)"
    )
    parser.add_argument(
        "--udp-port",
        type=int,
        metavar="PORT",
        help="where a stream is received; 0 takes any free port (default: the protocol's own)",
    )


def _say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


class _Program:
    """What the board does: run a script, play pictures, receive a stream, or show the test card."""

    def __init__(self, arguments: argparse.Namespace, settings: options.Settings) -> None:
        self.source: Path | None = arguments.file
        self.script: bytes | None = None
        self.frames: list[tuple[pictures.Pixels, float]] = []
        self.protocol = ""
        self.seconds = arguments.seconds or math.inf
        stream = settings.get("stream", "off")
        if self.source and self.source.suffix.lower() == ".py":
            self.script = self.source.read_bytes()
            if b"\0" in self.script:
                advice = "a board cannot read this; save it as UTF-8, not UTF-16"
                raise UserError(f"{self.source}: {advice}")
            self.seconds = arguments.seconds or _SCRIPT_SECONDS
        elif self.source:
            self._read_pictures(self.source, arguments, settings)
        elif stream in real_time.PROTOCOLS and not arguments.repl:
            if arguments.quick:
                self.protocol = real_time.PROTOCOLS[stream]
            else:
                _say(f"Showing the test card. To receive {stream}, add --quick.")
        elif stream == "usb":
            _say("Showing the test card: a stream over USB is not simulated.")
        self.moving = self.script is not None or len(self.frames) > 1 or bool(self.protocol)
        if not self.moving:
            self.seconds = math.inf

    def _read_pictures(
        self, source: Path, arguments: argparse.Namespace, settings: options.Settings
    ) -> None:
        picture = options.design(settings)[0].picture
        size = picture.width or picture.count, picture.height or 1
        # With bars, a picture would shrink to a pixel or two of a strip.
        fit = "stretch" if size[1] == 1 and arguments.fit == "contain" else arguments.fit
        self.frames = pictures.frames(source, *size, fit, arguments.filter)
        whole = sum(seconds for _, seconds in self.frames)
        if len(self.frames) > 1 and self.seconds < whole - 1e-6:
            _say(f"Playing the first {self.seconds:g} s of {whole:g} s.")
        self.seconds = min(self.seconds, whole)

    def run(self, board: Board) -> None:
        with contextlib.suppress(TimeIsUp, SystemExit):
            if self.script is None:
                self._show(board)
            else:
                board.run(self.script, str(self.source))
                while board.clock.alarms:  # timers outlive the script
                    board.clock.sleep(1e9, wake=True)

    def _show(self, board: Board) -> None:
        display = board.globals["display"] = board.lampcard.open()
        if self.protocol:
            ending = "Ctrl-C" if self.seconds == math.inf else f"{self.seconds:g} s have passed"
            _say(f"Receiving {self.protocol} on this computer only, until {ending}.")
            board.module("lampcard.content").stream(display)
        elif not self.frames:
            display._test_card()
        due = board.now_ns
        for pixels, seconds in self.frames:
            display.buffer[:] = pictures.to_buffer(pixels, display._picture)
            display.show()
            due += seconds * 1e9
            if self.moving:
                board.clock.sleep(due - board.now_ns)


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    pico = arguments.pico or pico_for(*options.design(settings))
    if arguments.seconds is not None and not 0 < arguments.seconds < math.inf:
        raise UserError("--seconds must be a number above 0")
    program = _Program(arguments, settings)
    results = Results(arguments.output, program.source, arguments.vcd)
    if pico == 2 and not arguments.pico:
        _say("Simulating a Pico 2, since this display does not fit a Pico.")

    run = runner.start(
        quick=arguments.quick, pico=pico, seconds=program.seconds, keep=arguments.vcd
    )
    with contextlib.closing(run.board) as board:
        board.path("lampcard.json").write_text(options.profile_text(settings), encoding="utf-8")
        board.clock.set_date(time.localtime())
        if program.source and program.script is not None:
            board.library = program.source.parent
        elif arguments.repl:
            board.library = Path()
        scripts = Scripts(board)
        real_time.refuse_streams(board)
        if arguments.quick:
            real_time.listen_on_loopback(board, arguments.udp_port)
        if arguments.repl:
            _converse(run, scripts, program, results)
        else:
            _record(run, scripts, program, arguments)
        end = min(board.now_ns / 1e9, program.seconds)
        run.finish()

        if not run.recorders and not arguments.repl:
            if end >= program.seconds - 1e-6:
                raise UserError(f"{program.source} opened no display in {end:g} s; raise --seconds")
            raise UserError(f"{program.source} opened no display; it should call lampcard.open()")
        for number, recorder in enumerate(run.present() if arguments.repl else run.recorders):
            if arguments.repl:
                results.write(run, number, recorder, recorder.now, end)
            else:
                light = recorder.last if recorder.last_lit is None else recorder.last_lit
                results.write(run, number, recorder, light, end)
                _explain_darkness(recorder, program)
    return int(any(recorder.violations for recorder in run.recorders))


def _record(
    run: BaseRunner[Any], scripts: Scripts, program: _Program, arguments: argparse.Namespace
) -> None:
    run.films = program.moving
    timed = program.seconds < math.inf
    shape = "{l_bar}{bar}| {n:.2f} of {total:.2f} s [{elapsed}<{remaining}]"
    slow_at = math.inf if arguments.quick or arguments.vcd else time.monotonic() + _SLOW_SECONDS

    def progress(seconds: float) -> None:
        nonlocal slow_at
        bar.update(min(seconds, program.seconds) - bar.n)
        if program.moving and time.monotonic() > slow_at:
            slow_at = math.inf
            _say("Emulating the pins is slow. To see just the pictures, use --quick.")

    run.progress = progress
    with tqdm(
        desc="simulating",
        total=program.seconds if timed else None,
        bar_format=shape if timed else "{desc}: {n:.3f} s [{elapsed}]",
        leave=False,
        delay=0.5,
        disable=None,
    ) as bar:
        try:
            program.run(run.board)
        except KeyboardInterrupt:
            if not program.moving:
                raise
            _say("Stopped. Writing what was recorded.")
        except UserError:
            raise
        except Exception as error:
            raise _fault(error, scripts, program, run.board) from None
    run.progress = lambda seconds: None


def _fault(error: Exception, scripts: Scripts, program: _Program, board: Board) -> Exception:
    advice = "; --pico 2 has more" * (isinstance(error, MemoryError) and not board.rp2350_ram)
    if program.script is not None:
        return UserError(scripts.describe(error) + advice)
    if isinstance(error, MemoryError):
        name = "Pico 2" if board.rp2350_ram else "Pico"
        return UserError(f"too big for the emulated {name}: {error}{advice}")
    return UserError(str(error)) if isinstance(error, ValueError | OSError) else error


def _converse(run: BaseRunner[Any], scripts: Scripts, program: _Program, results: Results) -> None:
    board = run.board
    repl = Repl(run, scripts, results.draw)
    repl.run(lambda: program.run(board))
    board.clock.limit_ns = math.inf
    board.globals.setdefault("lampcard", board.lampcard)
    if displays := board.module("lampcard.display.device").OPEN:
        board.globals.setdefault("display", displays[-1])
    elif "display" not in board.globals:
        repl.run(lambda: board.globals.update(display=board.lampcard.open()))
    print(f"A simulated board. {results.path(0, '.png')} follows `display`. Ctrl-D ends.")
    if not run.LAG_FRAMES:
        print("The waveform is not checked, and registers do not change the picture.")
    repl.converse()


def _explain_darkness(recorder: Recorder, program: _Program) -> None:
    if program.protocol:
        if not recorder.shows:
            _say(f"No {program.protocol} pixels arrived for this display.")
    elif not recorder.shows or recorder.last_lit is None and any(recorder.driver.pixels):
        if program.script is not None:
            _say("Nothing was lit. What a script draws appears only when it calls display.show().")
