"""lampcard profiles"""

from __future__ import annotations

import argparse

from lampcard.config.builtin_profiles import PROFILES

from .. import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="check this profile or file, and print it as JSON"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.name:
        settings = options.read_profile(arguments.name)
        options.design(settings)
        print(options.profile_text(settings), end="")
        return
    width = max(map(len, PROFILES)) + 2
    for name, (attested, description, _) in PROFILES.items():
        print(f"{name:{width}}{description} [{attested}]")
    print("\n[ ] is what a profile rests on. This project has tried none of them on hardware.")
