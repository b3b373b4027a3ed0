"""`lampcard decode`: from a logic analyser's capture to a report, a picture and a profile."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from tqdm import tqdm

from lampcard.chips import catalog

from .. import options
from ..capture import channels, decoding, picture, profile, reading
from ..capture.findings import Findings
from ..capture.recording import Progress, hertz
from ..errors import UserError

_READING_SHARE = 60  # of the progress bar's 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "capture", metavar="CAPTURE", type=Path, help="a VCD, sigrok .sr, Saleae or Kingst CSV file"
    )
    parser.add_argument(
        "--chip",
        type=str.lower,
        choices=catalog.names(),
        help="the chip on the board; a waveform shows only its family",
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
    matcher, asked = channels.Matcher(arguments.channel), options.changes(arguments)
    if "chip" in map(str.lower, asked):
        raise UserError("name the chip with --chip")
    rate = hertz(arguments.sample_rate) if arguments.sample_rate else None
    if arguments.sample_rate and not rate:
        raise UserError(f"--sample-rate {arguments.sample_rate}: write it as 100M or 24000000")
    layout = "{l_bar}{bar}| {elapsed}"
    with tqdm(desc="reading", total=100, bar_format=layout, leave=False, delay=0.5) as bar:

        def between(start: int, stop: int) -> Progress:
            def report(share: float) -> None:
                bar.update(max(0, int(start + share * (stop - start)) - bar.n))

            return report

        sample_ns = 1e9 / rate if rate else None
        recording = reading.read(arguments.capture, matcher, sample_ns, between(0, _READING_SHARE))
        bar.set_description("decoding", refresh=False)
        try:
            return decoding.decode(recording, arguments.chip, asked, between(_READING_SHARE, 100))
        except UserError as error:
            raise UserError(f"{arguments.capture}: {error}") from None


def _write(files: dict[Path, bytes], capture: Path, force: bool) -> None:
    """Write all the files, or none if one would replace something else."""
    for path, content in files.items():
        if not path.exists():
            continue
        if path.samefile(capture):
            raise UserError(f"{path} is the capture itself; choose another folder with --output")
        if not force and (path.stat().st_size != len(content) or path.read_bytes() != content):
            raise UserError(
                f"{path} exists and differs, so nothing was written; use --force or --output"
            )
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(f"Wrote {path}")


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
    except UserError as error:
        lacking.append(f"No profile: {error}")
    if found.lanes:
        files[arguments.output / f"{stem}.png"] = picture.png(found.lanes, settings)
    else:
        lacking.append("No picture: the capture does not hold one")
    encoding = sys.stdout.encoding or "utf-8"  # which may lack the letters of a channel's name
    print("\n".join([found.report(), "", *lacking]).encode(encoding, "replace").decode(encoding))
    _write(files, arguments.capture, arguments.force)
