"""`lampcard picture`: convert an image for a script on the board."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from lampcard.display.file_picture import MOST_SIDE

from .. import outputs
from ..errors import UserError
from ..media import pictures, sprites

_MOST_PIXELS = 200_000  # 600 KB of flash


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a PNG, a JPEG or any other image")
    outputs.add_one(parser, ".ppm", "; a name that ends in .py gives a module for blit()")
    parser.add_argument("--size", metavar="WxH", help="such as 64x32 (default: the image's own)")
    pictures.add_fit(parser)
    parser.add_argument(
        "--key", metavar="RRGGBB", help="the colour that stands for transparent (default: black)"
    )


def _size(arguments: argparse.Namespace) -> tuple[int, int]:
    if arguments.size is None:
        width, height = sprites.own_size(arguments.file)
    elif found := re.fullmatch(r"\s*(\d{1,9})\s*[xX×*,]\s*(\d{1,9})\s*", arguments.size):
        width, height = int(found[1]), int(found[2])
    else:
        raise UserError("--size must be a width and a height, such as 64x32")
    if not (0 < width <= MOST_SIDE and 0 < height <= MOST_SIDE and width * height <= _MOST_PIXELS):
        limits = f"{MOST_SIDE:,} pixels a side and {_MOST_PIXELS:,} in all"
        raise UserError(f"{width}x{height} is not within {limits}; give a --size, such as 64x32")
    return width, height


def _key(text: str | None) -> bytes | None:
    found = re.fullmatch(r"(?:#|0x)?([0-9a-f]{6})", (text or "").strip().lower())
    if text is not None and not found:
        raise UserError("--key must be a colour in hex, such as FF00FF")
    return bytes.fromhex(found[1]) if found else None


def run(arguments: argparse.Namespace) -> None:
    key, size = _key(arguments.key), _size(arguments)
    pixels, frames = sprites.read(arguments.file, size, arguments.fit, arguments.filter, key)
    if frames > 1:
        print(f"This is the first of {frames} frames. lampcard show --store keeps them all.")
    as_module = arguments.output.suffix == ".py"
    data = sprites.module(pixels) if as_module else sprites.ppm(pixels)
    target = outputs.write_one(arguments, ".ppm", data)
    name, keyed = target.stem, f", key=0x{key.hex().upper()}" if key else ""
    if as_module:
        use = (
            f"import {name}; display.blit({name}.PIXELS, 0, 0, {name}.WIDTH, {name}.HEIGHT{keyed})"
        )
    else:
        use = f'display.picture("{target.name}", 0, 0{keyed})'
    outputs.show(f"It is {size[0]}x{size[1]}. Copy it to the board, then: {use}")
