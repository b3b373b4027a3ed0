"""The report and the files of a command that reads someone else's file."""

from __future__ import annotations

import argparse
import sys
import textwrap
from pathlib import Path

from .errors import UserError

_WIDTH = 100


def quoted(text: bytes | str) -> str:
    """A short piece of a file that is safe to print."""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return repr(text if len(text) <= 40 else text[:37] + "...")


def printable(name: str) -> str:
    """The same for a name, which needs no quotes."""
    return "".join(letter for letter in " ".join(name[:40].split()) if letter.isprintable())


def wrap(text: str, first: str, indent: int) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=first, subsequent_indent=" " * indent, break_on_hyphens=False
    )


def report(
    figures: dict[str, str], tables: dict[str, list[str]], lists: dict[str, list[str]]
) -> str:
    """Figures in two columns, then tables and lists under their titles, unless they are empty."""
    width = max(map(len, figures))
    lines = [wrap(value, f"{name:<{width}}  ", width + 2) for name, value in figures.items()]
    for title, rows in tables.items():
        lines += ["", title, *(f"  {row}".rstrip() for row in rows)] if rows else []
    for title, items in lists.items():
        lines += ["", title, *(wrap(item, "  - ", 4) for item in items)] if items else []
    return "\n".join(lines)


def show(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"  # which may lack the letters of a name in the file
    print(text.encode(encoding, "replace").decode(encoding))


def add_one(parser: argparse.ArgumentParser, suffix: str, more: str = "") -> None:
    """--output and --force, for a command that turns its FILE into one other."""
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        type=Path,
        default=Path(),
        help=f"the file to write, or its folder (default: FILE's name with {suffix}, here){more}",
    )
    parser.add_argument("--force", action="store_true", help="replace a file that exists")


def write_one(arguments: argparse.Namespace, suffix: str, content: bytes) -> Path:
    source, target = arguments.file, arguments.output
    if target.is_dir():
        target /= Path(source.name.removesuffix(".gz")).stem + suffix
    write({target: content}, source, arguments.force)
    return target


def write(files: dict[Path, bytes], source: Path, force: bool) -> None:
    """Write all the files, or none if one would replace something else."""
    for path, content in files.items():
        if not path.exists():
            continue
        if path.samefile(source):
            raise UserError(f"{path} is the file being read; choose another place with --output")
        if not force and (path.stat().st_size != len(content) or path.read_bytes() != content):
            raise UserError(
                f"{path} exists and differs, so nothing was written; use --force or --output"
            )
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(f"Wrote {path}")
