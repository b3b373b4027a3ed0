"""The profile on a board: reading it, and replacing it without losing it."""

from __future__ import annotations

import argparse

from lampcard.chips.profile import builtin, parse
from lampcard.config import paths, profiles

from .. import options
from ..errors import UserError
from .places import Place

NAME = paths.PROFILE.lstrip("/")
BACKUP = "lampcard.old.json"


def read(place: Place) -> bytes | None:
    """The saved profile's bytes. As for the firmware, a finished .new file stands in for it."""
    found = place.read(NAME)
    if found is None:
        spare = place.read(NAME + ".new")
        return spare if spare and spare.endswith(b"\n}\n") else None
    return found


def settings_in(data: bytes | None) -> options.Settings | None:
    """None for a missing or a broken profile."""
    try:
        return None if data is None else parse(data)
    except ValueError:
        return None


def _make_room(place: Place, old: bytes) -> str:
    """Move the backup to a numbered name, as save() does, if it is of another panel."""
    kept = place.read(BACKUP)
    if kept is None or kept == old or _panel(kept) and _panel(kept) == _panel(old):
        return ""
    for number in range(2, 10):
        name = BACKUP.replace("old", f"old{number}")
        there = place.read(name)
        if there == kept:
            return ""
        if there is None:
            break
    place.write(name, kept)
    return f" The one before it is {name}."


def _panel(data: bytes) -> list[object]:
    """What tells one panel from another. Nothing, for a broken profile."""
    settings = settings_in(data)
    keys = ("name", "chip", "width", "height", "count", "scan", "row_driver")
    return [settings.get(key) for key in keys] if settings else []


def write(place: Place, chosen: options.Settings, old: bytes | None) -> str:
    """Save a profile, having first copied ``old`` aside. Returns a line for the user."""
    if settings_in(old) == chosen:
        return f"The profile in {NAME} is already this one."
    # A built-in profile can be had again, and must not push a tuned one out of the backup.
    if old is not None and settings_in(old) in [builtin(n) for n in profiles.every()]:
        old = None
    said = "."
    if old is not None:
        said = f"; the last is {BACKUP}." + _make_room(place, old)
        place.write(BACKUP, old)
    place.write(NAME, options.profile_text(chosen).encode())
    return f"Saved the profile as {NAME}{said}"


def _checked(chosen: options.Settings) -> options.Settings:
    options.design(chosen)
    return chosen


class Request:
    """What --profile and --set ask for, checked as far as it can be without a board."""

    def __init__(self, arguments: argparse.Namespace, replace: bool) -> None:
        self._arguments, self._replace = arguments, replace
        self.whole = None
        if arguments.profile or "chip" in options.changes(arguments):
            self.whole = _checked(options.settings(arguments))

    def decide(self, old: bytes | None) -> tuple[options.Settings | None, str]:
        """The settings to save, given the saved profile; or None, and a line that says why."""
        arguments = self._arguments
        if self.whole:
            if old is None or self._replace or settings_in(old) == self.whole:
                return self.whole, ""
            flag = f"--profile {arguments.profile}" if arguments.profile else "--set"
            return None, (
                f"Kept the profile in {NAME}, so {flag} was NOT applied."
                " Add --replace-profile to apply it."
            )
        if not arguments.set:
            return None, "" if old is None else f"Kept the profile in {NAME}."
        if old is None:
            raise UserError(
                "there is no saved profile for --set to change; name one with --profile"
            )
        try:
            base = parse(old)
        except ValueError as error:
            raise UserError(f"--set cannot change {NAME}, which is broken: {error}") from None
        return _checked(options.settings(arguments, base)), ""
