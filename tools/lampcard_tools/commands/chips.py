"""lampcard chips"""

from __future__ import annotations

import argparse
import difflib
import textwrap

from lampcard.chips import printed_names

from ..errors import UserError

_SECTIONS = {"chip": "Column chips, by `chip`", "row_driver": "Row chips, by `row_driver`"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="*", metavar="NAME", help="the first line printed on a chip")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.name:
        _print_all()
        return
    whole = " ".join(arguments.name)
    parts = [printed_names.find(name) for name in arguments.name]
    if not all(parts):
        parts = [printed_names.find(whole)]  # one name, typed with a space
    for part in parts:
        if part is None:
            names = [each.name for each in printed_names.every()]
            near = difflib.get_close_matches(whole.upper(), names, 3, 0.75)
            again = f" Look again in case it is {' or '.join(near)}. If not," * bool(near)
            raise UserError(
                f"{whole} is not a chip that lampcard knows.{again}"
                " lampcard setup tries the protocols in turn."
            )
        print(part)


def _print_all() -> None:
    parts = printed_names.every()
    for setting, title in _SECTIONS.items():
        print(title)
        for value in dict.fromkeys(p.value for p in parts if p.setting == setting and p.value):
            _print_row(value, [p.name for p in parts if p.value == value])
    print("Known, but not supported")
    _print_row("", [p.name for p in parts if p.setting and not p.value])
    print("\nGive a name to look it up. This project has tried none of them on hardware.")


def _print_row(label: str, names: list[str]) -> None:
    first = f"  {label:13}"
    print(textwrap.fill(" ".join(names), 80, initial_indent=first, subsequent_indent=" " * 15))
