"""`lampcard build`: write a board's tree into a folder."""

from __future__ import annotations

import argparse
from pathlib import Path

from .. import options
from ..board import compiler, first_light, fit, saved, tree, update
from ..board.places import Folder, digest
from ..errors import UserError
from ..sources import FIRMWARE, board_script


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="stands for the board's root")
    runtime = parser.add_mutually_exclusive_group()
    runtime.add_argument(
        "--arch",
        choices=tree.ARCHITECTURES,
        help="armv6m for an RP2040 (the default); armv7m or rv32imc for an RP2350",
    )
    runtime.add_argument(
        "--circuitpython", action="store_true", help="for CircuitPython, on either chip"
    )
    parser.add_argument(
        "--source",
        action="store_true",
        help="write .py files, to edit on the board or for a runtime that refuses the .mpy ones",
    )
    options.add_profile(parser)


def _built_here(place: Folder, path: str) -> bool:
    """Whether a build for another target, or by the first release, wrote this module."""
    name = path.removeprefix(tree.PACKAGE + "/").rpartition(".")[0] + ".py"
    released = tree.released().get(name)
    if released and (path.endswith(".mpy") or digest(place.read(path) or b"") == released):
        return True
    if name not in tree.sources():
        return False
    if path.endswith(".py"):
        return place.read(path) == (FIRMWARE / name).read_bytes()
    if compiler.loads_on_circuitpython(name) and place.read(path) == compiler.for_circuitpython(
        name
    ):
        return True
    made = (each for each in tree.ARCHITECTURES if name in tree.micropython_modules(each))
    return any(place.read(path) == compiler.for_micropython(name, each) for each in made)


def run(arguments: argparse.Namespace) -> None:
    request, root = saved.Request(arguments, replace=True), arguments.folder
    if root.exists() and not root.is_dir():
        raise UserError(f"{root} is a file; name a folder")
    if (root / "main.py").resolve() == board_script("main.py").resolve():
        raise UserError(f"{root} holds lampcard's source; name another folder, such as build")
    if arguments.circuitpython:
        files = tree.circuitpython(arguments.source)
    elif arguments.source:
        files = tree.micropython(None)
    else:
        files = tree.micropython(arguments.arch or tree.ARCHITECTURES[0])
    place = Folder(root)
    update.install(
        place,
        files,
        request,
        circuitpython=arguments.circuitpython,
        may_remove=lambda path: _built_here(place, path),
    )
    if request.whole:
        print(first_light.chips(request.whole))
        print("\n".join(fit.summary(*options.design(request.whole))))
    print(f"The board's files are in {root}.")
