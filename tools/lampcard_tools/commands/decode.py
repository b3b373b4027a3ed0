"""`lampcard decode`: from a logic analyser's capture to a report, a picture and a profile."""

from __future__ import annotations

import argparse
from pathlib import Path

from tqdm import tqdm

from .. import inputs, options, outputs
from ..capture import channels, decoding, picture, profile, reading
from ..capture.findings import Findings
from ..capture.recording import Progress, hertz
from ..errors import UserError

_READING_SHARE = 60  # of the progress bar's 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "capture",
        metavar="CAPTURE",
        type=Path,
        help="a sigrok .sr, KingstVIS .kvdat, VCD or CSV file",
    )
    parser.add_argument(
        "--chip",
        metavar="NAME",
        help="the print on the board's chips; a waveform shows only its family",
    )
    parser.add_argument(
        "--channel",
        metavar="NAME=COLUMN",
        action="append",
        default=[],
        help="which channel carries a signal, as in CLK=0 or 'LE=Channel 1'; may be repeated",
    )
    parser.add_argument(
        "--sample-rate", metavar="HZ", help="the analyser's rate, as in 100M, if the file lacks it"
    )
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="a setting that the capture cannot show, as in pixel_map=stripe; may be repeated",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        default=Path(),
        help="the folder for the picture and the profile (default: the current one)",
    )
    parser.add_argument("--force", action="store_true", help="replace a picture or a profile")


def _decode(arguments: argparse.Namespace) -> tuple[Findings, str, options.Settings]:
    matcher = channels.Matcher(arguments.channel)
    chip, asked = inputs.chip_and_changes(arguments)
    rate = hertz(arguments.sample_rate) if arguments.sample_rate else None
    if arguments.sample_rate and not rate:
        raise UserError(f"--sample-rate {arguments.sample_rate}: write it as 100M or 24000000")
    layout = "{l_bar}{bar}| {elapsed}"
    with tqdm(
        desc="reading", total=100, bar_format=layout, leave=False, delay=0.5, disable=None
    ) as bar:

        def between(start: int, stop: int) -> Progress:
            def report(share: float) -> None:
                bar.update(max(0, int(start + share * (stop - start)) - bar.n))

            return report

        sample_ns = 1e9 / rate if rate else None
        recording = reading.read(arguments.capture, matcher, sample_ns, between(0, _READING_SHARE))
        bar.set_description("decoding", refresh=False)
        try:
            return decoding.decode(recording, chip, asked, between(_READING_SHARE, 100))
        except UserError as error:
            raise UserError(f"{arguments.capture}: {error}") from None


def run(arguments: argparse.Namespace) -> None:
    if arguments.output.exists() and not arguments.output.is_dir():
        raise UserError(f"--output {arguments.output}: it must be a folder")
    try:
        found, chip, given = _decode(arguments)
    except MemoryError:
        raise UserError(f"{arguments.capture}: out of memory; export a part of it") from None
    stem, files, settings, lacking = f"{arguments.capture.stem}-decoded", {}, None, []
    try:
        settings = profile.build(found, chip, given)
        files[arguments.output / f"{stem}.json"] = options.profile_text(settings).encode()
        if found.mismatch:
            lacking.append(
                f"Not a match: the profile is only a starting point, as {found.mismatch}"
            )
    except UserError as error:
        lacking.append(f"No profile: {error}")
    if found.lanes:
        files[arguments.output / f"{stem}.png"] = picture.png(found.lanes, settings)
    elif chip:
        lacking.append("No picture: the capture does not hold one")
    outputs.show("\n".join([found.report(), "", *(outputs.wrap(line, "", 2) for line in lacking)]))
    outputs.write(files, arguments.capture, arguments.force)
