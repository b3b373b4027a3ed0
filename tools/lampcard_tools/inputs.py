"""--chip and --set, for a command that finds the other settings in someone else's file."""

from __future__ import annotations

import argparse

from lampcard.chips import printed_names

from . import options
from .errors import UserError


def chip_and_changes(arguments: argparse.Namespace) -> tuple[str | None, options.Settings]:
    asked = options.changes(arguments)
    if "chip" in asked:
        raise UserError("name the chip with --chip")
    try:
        return arguments.chip and printed_names.value_for("chip", arguments.chip), asked
    except ValueError as error:
        raise UserError(str(error)) from None
