"""lampcard profiles"""

from __future__ import annotations

import argparse

from lampcard.config import profiles

from .. import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="check this profile or file, and print it as JSON"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.name:
        settings = options.settings(argparse.Namespace(profile=arguments.name, set=[]))
        options.design(settings)
        print(options.profile_text(settings), end="")
        return
    width = max(map(len, profiles.every())) + 2
    for name, each in profiles.every().items():
        print(f"{name:{width}}{each.about} [{each.evidence}]")
    print("\n[ ] is what a profile rests on. This project has tried none of them on hardware.")
