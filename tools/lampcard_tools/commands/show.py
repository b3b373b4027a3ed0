"""lampcard show: play an image or an animation on the board, or store it there."""

from __future__ import annotations

import argparse
from pathlib import Path

from tqdm import tqdm

from lampcard.chips.profile import parse
from lampcard.config import paths, profile_reader

from .. import options
from ..board import link, live, places, storing
from ..errors import UserError
from ..media import pictures
from ..media.animation import Frame, Shape, pack


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="an image or animation")
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--once", action="store_true", help="play it once, and not until Ctrl-C")
    how.add_argument("--store", action="store_true", help="keep it on the board, for power-up")
    how.add_argument("--remove", action="store_true", help="delete what --store left on the board")
    pictures.add_fit(parser)
    link.add_port(parser)
    parser.add_argument(
        "--drive", type=Path, metavar="DIR", help="the board's CIRCUITPY drive, if it is not found"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.remove == bool(arguments.file):
        raise UserError("give either a FILE to show, or --remove")
    if arguments.file:
        arguments.file.open("rb").close()  # before the board's program is stopped
    with link.connect(arguments.port) as board:
        if arguments.remove:
            removed = storing.remove(places.of_board(board, arguments.drive))
            print("Removed the stored animation." if removed else "None was stored.")
            _restart(board)
        elif arguments.store:
            _store(board, arguments)
        else:
            _play(board, arguments)


def _frames(arguments: argparse.Namespace, shape: Shape) -> list[Frame]:
    # With bars, a picture would shrink to a pixel or two of a strip.
    fit = "stretch" if shape.height == 1 and arguments.fit == "contain" else arguments.fit
    read = pictures.frames(arguments.file, shape.width, shape.height, fit)
    return [Frame(pack(picture, shape), seconds) for picture, seconds in read]


def _play(board: link.Link, arguments: argparse.Namespace) -> None:
    frames = _frames(arguments, live.open_display(board))
    if len(frames) > 1 and not arguments.once:
        print(f"Playing {len(frames)} frames; Ctrl-C stops.", flush=True)
    hidden = None if len(frames) > 1 else True
    with tqdm(
        total=len(frames), bar_format="{bar}| {n}/{total}", leave=False, disable=hidden
    ) as bar:
        live.play(board, frames, arguments.once, lambda number: bar.update(number + 1 - bar.n))


def _saved_profile(board: link.Link) -> options.Settings:
    data = board.read(paths.PROFILE, profile_reader.MAX_BYTES + 1)
    if data is None:
        raise UserError("the board has no profile; install one with lampcard flash --profile NAME")
    try:
        return parse(data)
    except ValueError as error:
        raise UserError(f"the board's {paths.PROFILE}: {error}") from None


def _store(board: link.Link, arguments: argparse.Namespace) -> None:
    settings = _saved_profile(board)
    drawn = options.design(settings)[0].picture
    shape = Shape(drawn.width or drawn.count, drawn.height or 1, drawn.channels, drawn.sample)
    frames = _frames(arguments, shape)
    size = storing.store(board, places.of_board(board, arguments.drive), frames, shape)
    print(f"Stored {len(frames)} frame{'s' * (len(frames) > 1)} in {size:,} bytes.")
    if settings.get("stream", "off") != "off":
        print("The profile streams instead; to play it: lampcard flash --set stream=off")
    elif b"greet" not in (board.read("/main.py", 100_000) or b""):
        print("Only lampcard's own main.py plays it, and the board has another, or none.")
    _restart(board)


def _restart(board: link.Link) -> None:
    for line in board.restart().splitlines():
        if line.startswith("lampcard:"):
            print("The board says:" + line.removeprefix("lampcard:"))
