"""lampcard bench"""

from __future__ import annotations

import argparse
import importlib
from collections.abc import Iterable

from ..errors import UserError
from ..sim import images, nodejs

# Each module of `benchmarks`, and the runtime whose image it needs.
GROUPS = {
    "waveforms": None,
    "micropython": "micropython",
    "drawing": "micropython",
    "streaming": "micropython",
    "streaming_circuitpython": "circuitpython",
    "tuning": "micropython",
    "circuitpython": "circuitpython",
    "capture": None,
    "simulator": None,
}
_USUAL = ["waveforms", "micropython"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "groups",
        nargs="*",
        metavar="GROUP",
        help=f"all, or any of {', '.join(GROUPS)} (default: {' and '.join(_USUAL)}); "
        "each takes a minute or more",
    )


def run(arguments: argparse.Namespace) -> None:
    named = [group.lower() for group in arguments.groups]
    for group in named:
        if group != "all" and group not in GROUPS:
            raise UserError(f"no group {group}: choose from all, {', '.join(GROUPS)}")
        if (runtime := GROUPS.get(group)) and (lack := _lacking(runtime)):
            raise UserError(lack)
    print("Board figures are those of an emulated board, not of hardware.")
    for group in GROUPS if "all" in named else named or _USUAL:
        figures = importlib.import_module(f"..benchmarks.{group}", __package__).figures
        if not (runtime := GROUPS[group]):
            _table(group, figures())
            continue
        if lack := _lacking(runtime):
            print(f"\n{group}: skipped, {lack}")
            continue
        for image in images.find(runtime):
            _table(f"{group}, on {image.name}", figures(image))


def _lacking(runtime: str) -> str | None:
    """Why no image of this runtime can be run, if none can."""
    if not images.find(runtime):
        return images.advice(runtime)
    try:
        nodejs.find()
    except UserError as error:
        return str(error)
    return None


def _table(heading: str, rows: Iterable[tuple[str, str, str]]) -> None:
    print(f"\n{heading}\n{'':<64}{'measured':<22}target", flush=True)
    for what, measured, target in rows:
        print(f"  {what:<61} {measured:<21} {target}".rstrip(), flush=True)
