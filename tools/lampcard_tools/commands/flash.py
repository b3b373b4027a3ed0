"""`lampcard flash`: install the firmware, and a profile, on a board."""

from __future__ import annotations

import argparse
import textwrap
from pathlib import Path

from .. import options
from ..board import first_light, link, places, saved, storage_room, tree, update, usb
from ..board.runtime import Runtime
from ..errors import UserError

_PRESS_RESET = "CircuitPython runs boot.py only at power-up: eject the drive and replug the board."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_profile(parser)
    parser.add_argument(
        "--replace-profile",
        action="store_true",
        help=f"apply --profile even if the board has one, which is kept as {saved.BACKUP}",
    )
    parser.add_argument(
        "--yes", action="store_true", help="light a new profile without asking about its chips"
    )
    link.add_port(parser)
    places.add_drive(parser)


def _before_writing(
    runtime: Runtime, place: places.Place, request: saved.Request, yes: bool
) -> None:
    """Everything that may refuse. A refusal leaves the board, and its display, as they are."""
    if runtime.warning():
        print(textwrap.fill(runtime.warning(), 78))
    old = saved.read(place)
    chosen = request.decide(old)[0]
    if chosen:
        if warning := first_light.check_board(runtime, chosen):
            print(warning)
        first_light.confirm(chosen, saved.settings_in(old), yes)


def _to_drive(drive: Path, request: saved.Request, yes: bool) -> None:
    runtime = places.drive_runtime(drive)
    runtime.check()
    print(f"{drive}: {runtime}")
    place = places.Folder(drive, removable=True)
    _before_writing(runtime, place, request, yes)
    update.install(place, _tree_for(runtime), request, circuitpython=True)
    print(_PRESS_RESET)


def _tree_for(runtime: Runtime) -> dict[str, bytes]:
    if runtime.name == "circuitpython":
        source = runtime.version[0] not in tree.CIRCUITPYTHON_COMPILED
        files = tree.circuitpython(source)
    else:
        architecture = tree.architecture_for(runtime.mpy)
        source, files = architecture is None, tree.micropython(architecture)
    if source:
        print("This runtime cannot load precompiled files, so it gets source, and starts slower.")
    return files


def _to_board(board: link.Link, drive: Path | None, request: saved.Request, yes: bool) -> None:
    print(f"{board.port}: {board.runtime}")
    circuitpython = board.runtime.name == "circuitpython"
    place, files = places.of_board(board, drive), _tree_for(board.runtime)
    _before_writing(board.runtime, place, request, yes)
    if not circuitpython:
        board.reset()  # the program that ran may have left no RAM
        storage_room.check(board, files)
    try:
        update.install(place, files, request, circuitpython=circuitpython)
    except UserError as error:
        raise UserError(f"{error}\nThe profile is safe. Run lampcard flash again.") from None
    if circuitpython:
        print(_PRESS_RESET)
    said = board.restart()
    print("Restarted the board" + (", which says:" if said else "."))
    for line in said.splitlines():
        print("  " + line)


def run(arguments: argparse.Namespace) -> None:
    request, drive = saved.Request(arguments, arguments.replace_profile), arguments.drive
    if arguments.replace_profile and not request.whole:
        raise UserError("--replace-profile needs --profile, to say which")
    if not arguments.port and not drive and not usb.board_ports():
        drives = usb.circuitpython_drives()
        drive = places.only_drive(drives) if drives else None
    if drive and not arguments.port:
        _to_drive(drive, request, arguments.yes)
    else:
        with link.connect(arguments.port) as board:
            _to_board(board, drive, request, arguments.yes)
