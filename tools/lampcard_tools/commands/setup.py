"""`lampcard setup`: find an unknown panel's settings, and save them on the board."""

from __future__ import annotations

import argparse
import json
import shlex

from .. import options
from ..board import link, places, saved
from ..bringup import facts
from ..bringup.dialog import Dialog
from ..bringup.panel import Panel
from ..bringup.procedure import Procedure
from ..errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_profile(parser)
    link.add_port(parser)
    places.add_drive(parser)


def _flags(settings: options.Settings) -> str:
    """The --set flags that give these settings."""
    words = []
    for key, value in settings.items():
        entries = {"": value}
        if isinstance(value, dict):
            entries = {f".{n:#x}" if isinstance(n, int) else f".{n}": value[n] for n in value}
        for name, entry in entries.items():
            text = entry if isinstance(entry, str) else json.dumps(entry, separators=(",", ":"))
            words += ["--set", f"{key}{name}={text}"]
    return shlex.join(words)


def _find(
    board: link.Link, given: options.Settings, old: bytes | None, fixed: set[str]
) -> options.Settings:
    panel = Panel(board)
    procedure = Procedure(panel, given, saved.settings_in(old), fixed)
    try:
        return procedure.run()
    except (UserError, KeyboardInterrupt):
        print("\nNothing on the board was changed.")
        known = procedure.known
        if known != given:
            if "scan" in known:
                known = {"row_driver": "binary", "color_order": "rgb"} | known
            print(f"To go on from here: lampcard setup {_flags(known)}")
        raise
    finally:
        panel.dark()


def run(arguments: argparse.Namespace) -> None:
    given = facts.from_options(arguments)
    with link.connect(arguments.port) as board:
        print(f"{board.port}: {board.runtime}")
        if board.runtime.warning():
            print(board.runtime.warning())
        place = places.of_board(board, arguments.drive)
        old = saved.read(place)
        board.reset()
        found = _find(board, given, old, set(options.changes(arguments)))
        print("\nThe panel's profile is:\n" + options.profile_text(found))
        if old is not None and saved.settings_in(old) != found:
            if not Dialog().yes("The board has another profile. Replace it with this one?"):
                print("Kept it. To use this one later, save it as a .json file for lampcard flash.")
                return
        print(saved.write(place, found, old))
        place.flush()
        print(board.restart())
