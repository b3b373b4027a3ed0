"""`lampcard font`: convert a font for text(font=...)."""

from __future__ import annotations

import argparse
import codecs
from pathlib import Path

from .. import outputs
from ..errors import UserError
from ..media import fonts

_ROOM_BYTES = 600_000  # about what MicroPython and lampcard leave of a Pico W's flash


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="a BDF, PCF, TrueType or OpenType font"
    )
    outputs.add_one(parser, ".font")
    parser.add_argument(
        "--size",
        type=int,
        metavar="PIXELS",
        help=f"of a font that scales, up to {fonts.MAX_SIZE} (default: {fonts.USUAL_SIZE})",
    )
    parser.add_argument("--chars", metavar="TEXT", help="keep only these characters, and ASCII")
    parser.add_argument(
        "--chars-from", metavar="FILE", type=Path, help="the same, for those in a text file"
    )


def _text_of(path: Path) -> str:
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise UserError(f"{path}: save it as UTF-8") from None


def run(arguments: argparse.Namespace) -> None:
    if arguments.size is not None and not 4 <= arguments.size <= fonts.MAX_SIZE:
        raise UserError(f"--size must be from 4 to {fonts.MAX_SIZE}")
    named = (arguments.chars or "") + (
        _text_of(arguments.chars_from) if arguments.chars_from else ""
    )
    asked = {ord(letter) for letter in named if letter >= " "}
    every = arguments.chars is None and arguments.chars_from is None
    font = fonts.read(arguments.file, arguments.size, None if every else asked | {*range(32, 127)})
    data = fonts.packed(font)
    print(
        f"{len(font.glyphs):,} glyphs in {len(data):,} bytes. A line is {font.height} pixels high."
    )
    if lacking := "".join(map(chr, sorted(asked - font.glyphs.keys()))):
        outputs.show(f"Warning: the font lacks {outputs.quoted(lacking)}.")
    if len(data) > _ROOM_BYTES:
        print("Warning: that may not fit a board's flash. Name what you need with --chars.")
    target = outputs.write_one(arguments, ".font", data)
    outputs.show(f'Copy it to the board, then: display.text("...", 0, 0, font="{target.name}")')
