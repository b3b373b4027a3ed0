"""--profile and --set: how every command names a display."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from lampcard.chips import profile
from lampcard.config import profile_reader, profile_writer
from lampcard.config.checks import word
from lampcard.config.types import Settings
from lampcard.planning.layout import Layout
from lampcard.planning.plan import Plan

from .errors import UserError

CLOCK_HZ = 125_000_000
SIMULATED_PROFILE = "dp3364s-128x64"  # what a simulated board has saved, unless told otherwise
_NO_LISTS = ("name", "comment", "brightness", "gamma", "fps", "color_order", "_hz", "_ns", "_ohms")


def add_profile(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    parser.add_argument(
        "--profile",
        metavar="NAME",
        help="a built-in profile or a .json file" + (f" (default: {default})" if default else ""),
    )
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="change a setting, as in scan=16, panels=2,1 or registers.0x08=0x7F; may be repeated",
    )
    parser.set_defaults(default_profile=default)


def read_profile(name: str) -> Settings:
    """The clean settings of a file, or of a built-in profile."""
    path = Path(name)
    if not (name.lower().endswith(".json") or path.is_file() or len(path.parts) > 1):
        try:
            return profile.builtin(name)
        except ValueError as error:
            raise UserError(f"{error} (lampcard profiles lists them)") from None
    try:
        size = path.stat().st_size
        if size > profile_reader.MAX_BYTES:
            raise ValueError(f"the file has {size} bytes; the limit is {profile_reader.MAX_BYTES}")
        with path.open("rb") as file:
            return profile.parse(file.read(profile_reader.MAX_BYTES + 1))
    except ValueError as error:
        raise UserError(f"{name}: {error}") from None


def _value(text: str, key: str = "") -> Any:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError):
        found = text
        # Words and amounts keep their commas, as in comment=left,top or dclk_hz=8,000,000.
        if "," in text and not key.endswith(_NO_LISTS):
            found = [part.strip() for part in text.strip("[]()").split(",")]
    return text if key in ("name", "comment") and not isinstance(found, str | None) else found


def changes(arguments: argparse.Namespace) -> Settings:
    """What --set asks for."""
    found: Settings = {}
    for item in arguments.set:
        key, equals, text = (part.strip() for part in item.partition("="))
        if not equals:
            raise UserError(f"--set {item}: write it as KEY=VALUE")
        table, dot, entry = key.partition(".")
        table = word(table)
        if not dot:
            value, before = _value(text, table), found.get(table)
            tables = isinstance(before, dict) and isinstance(value, dict)
            found[table] = found[table] | value if tables else value
        elif isinstance(found.setdefault(table, {}), dict):
            found[table][entry] = _value(text)
        else:
            raise UserError(f"--set {item}: {table} is already set, and not to a table")
    return found


def settings(arguments: argparse.Namespace, base: Settings | None = None) -> Settings:
    """The clean settings that the options describe. ``base`` stands in for --profile."""
    asked = changes(arguments)
    if arguments.profile:
        base = read_profile(arguments.profile)
    elif "chip" in asked and base is None:
        base = {}
    elif base is None:
        if not arguments.default_profile:
            raise UserError("name a display with --profile; lampcard profiles lists them")
        base = read_profile(arguments.default_profile)
    warned = vars(arguments).setdefault("warned", set())  # a command may ask more than once

    def warn(text: str) -> None:
        if text not in warned:
            warned.add(text)
            print(text, file=sys.stderr)

    try:
        return profile.override(base, asked, warn)
    except ValueError as error:
        raise UserError(str(error)) from None


def design(chosen: Settings, clock_hz: int = CLOCK_HZ) -> tuple[Layout, Plan]:
    """The firmware's layout and plan for clean settings."""
    try:
        return profile.design(chosen, clock_hz)
    except ValueError as error:
        raise UserError(str(error)) from None


def profile_text(chosen: Settings) -> str:
    return "".join(profile_writer.dump(chosen))
