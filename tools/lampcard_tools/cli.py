"""The `lampcard` command. Each module in `commands` has `add_arguments` and `run`."""

from __future__ import annotations

import argparse
import importlib
import keyword
import sys
from collections.abc import Sequence

from lampcard import __version__

from .errors import UserError

COMMANDS = {
    "simulate": "run the firmware on an emulated Pico, and draw what the LEDs would show",
    "profiles": "list the built-in profiles, or print one",
    "chips": "list the chips that lampcard drives, or look up the name printed on one",
    "plan": "print a profile's rates, levels, RAM, current and heat",
    "flash": "install the firmware and a profile on a board",
    "build": "write the files that go on a board",
    "setup": "find an unknown panel's settings by answering questions",
    "tune": "tune the board's panel from a page in the browser",
    "show": "play an image, a video or a stream on the board, or store a file there",
    "picture": "convert an image into a file that a script on the board can draw",
    "font": "convert a BDF or TrueType font for text(font=...)",
    "import": "turn a seller's settings file into a profile",
    "decode": "turn a logic-analyser capture into registers, a picture and a profile",
    "bench": "measure speed and memory on an emulated Pico",
}


def parser(chosen: str | None) -> argparse.ArgumentParser:
    """Only the chosen command is imported, since the emulator takes a while."""
    top = argparse.ArgumentParser(
        prog="lampcard", description="A Raspberry Pi Pico as the controller card of an LED board."
    )
    top.add_argument("--version", action="version", version=f"lampcard {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # Abbreviated flags would stop working as soon as a similar one was added.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = importlib.import_module(
                f"{__package__}.commands.{name}" + "_" * keyword.iskeyword(name)
            )
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    try:
        arguments = parser(words[0]).parse_args(words)
        return arguments.run(arguments) or 0
    except BrokenPipeError:  # as in `lampcard profiles | head`
        sys.stdout = None
        return 1
    except UserError as error:
        problem = str(error)
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except KeyboardInterrupt:
        print("lampcard: interrupted", file=sys.stderr)
        return 130
    print(f"lampcard: {problem}", file=sys.stderr)
    return 1
