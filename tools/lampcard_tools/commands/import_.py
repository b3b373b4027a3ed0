"""`lampcard import`: from a seller's settings file to a report and a profile."""

from __future__ import annotations

import argparse
from pathlib import Path

from .. import inputs, options, outputs
from ..errors import UserError
from ..vendor import profile, reading
from ..vendor.panel import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a NovaStar .rcfgx or .rcfg file")
    parser.add_argument(
        "-o",
        "--output",
        metavar="PROFILE",
        type=Path,
        default=Path(),
        help="the profile to write, or its folder (default: FILE's name with .json, here)",
    )
    parser.add_argument(
        "--chip", metavar="NAME", help="the print on the chips, if the file names another"
    )
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="add or change a setting, as in panels=2,1; may be repeated",
    )
    parser.add_argument("--force", action="store_true", help="replace a profile that exists")


def run(arguments: argparse.Namespace) -> None:
    chip, asked = inputs.chip_and_changes(arguments)
    source, target, report = arguments.file, arguments.output, Report()
    panel = reading.read(source, report)
    profile.describe(panel, report)
    try:
        settings = profile.build(panel, chip, asked, report)
    except UserError as error:
        outputs.show(f"{Report(report.taken, report.registers)}\n")
        raise UserError(f"{source}: no profile was written: {error}") from None
    outputs.show(f"{report}\n")
    if target.is_dir():
        target /= f"{source.stem}.json"
    outputs.write({target: options.profile_text(settings).encode()}, source, arguments.force)
