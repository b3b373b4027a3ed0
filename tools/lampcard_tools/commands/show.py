"""lampcard show: play a picture, a video or a sender's stream on the board, or store a file."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import re
import sys
import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tqdm import tqdm

from lampcard.chips.profile import parse
from lampcard.config import paths, profile_reader
from lampcard.config.settings import COMMON, apply
from lampcard.content.packets import PacketReceiver
from lampcard.content.sources import RECEIVERS

from .. import options, udp
from ..board import feed, link, live, places, relay, storing
from ..errors import UserError
from ..media import pictures, video
from ..media.animation import Frame, Shape, pack

_STDIN = Path("-")
_WALL_KEYS = ("stream_format", "universe", "universe_size", "wall_width")


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([1-9]\d{0,3})[xX]([1-9]\d{0,3})", text)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 128x64")
    return int(found[1]), int(found[2])


def _rate(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0.01 <= float(text) <= 1000:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0.01 to 1000")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="an image, an animation or a video; or - for raw rgb24 frames on standard input",
    )
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--once", action="store_true", help="play it once, and not until Ctrl-C")
    how.add_argument("--store", action="store_true", help="keep it on the board, for power-up")
    how.add_argument("--remove", action="store_true", help="delete what --store left on the board")
    how.add_argument(
        "--listen",
        nargs="?",
        const="all",
        type=str.lower,
        choices=[*RECEIVERS, "all"],
        help="take a sender's pixels on this computer, and pass them on (default: all three)",
    )
    pictures.add_fit(parser)
    parser.add_argument(
        "--port",
        action="append",
        metavar="PORT",
        help="the board's serial port, such as /dev/ttyACM0 or COM3 (default: the only board)."
        " With --listen, give one for each board; PORT@X,Y says where it is in the picture",
    )
    parser.add_argument(
        "--drive", type=Path, metavar="DIR", help="the board's CIRCUITPY drive, if it is not found"
    )
    raw = parser.add_argument_group("with - as the FILE")
    raw.add_argument(
        "--size", type=_size, metavar="WxH", help="of a frame (default: the display's)"
    )
    raw.add_argument("--fps", type=_rate, help="play in time (default: each frame as it comes)")
    listening = parser.add_argument_group("with --listen")
    listening.add_argument(
        "--bind",
        metavar="HOST[:PORT]",
        help=f"where to listen (default: {udp.LOOPBACK}, which only this computer can reach)",
    )
    listening.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help=f"in place of the first board's {', '.join(_WALL_KEYS)}",
    )


def run(arguments: argparse.Namespace) -> None:
    if sum(map(bool, (arguments.file, arguments.remove, arguments.listen))) != 1:
        raise UserError("give either a FILE to show, or --listen, or --remove")
    raw, ports = arguments.file == _STDIN, arguments.port or [None]
    if not raw and (arguments.size or arguments.fps):
        raise UserError("--size and --fps are for raw frames, with - as the FILE")
    if arguments.listen:
        return _listen(arguments, ports)
    if arguments.bind or arguments.set or len(ports) > 1:
        raise UserError("--bind, --set and a second --port are for --listen")
    if raw and sys.stdin.isatty():
        raise UserError("- reads raw frames, so pipe them in, as from ffmpeg -f rawvideo")
    if raw and arguments.store and not arguments.fps:
        raise UserError("to store raw frames, give their rate with --fps")
    film = None  # a bad file is found before the board's program is stopped
    if arguments.file and not raw and not video.is_picture(arguments.file):
        film = video.Film(arguments.file)
    if not arguments.remove and not arguments.store:
        with feed.connect(ports[0]) as screen:
            return _play(screen, arguments, film)
    with link.connect(ports[0]) as board:
        if arguments.store:
            return _store(board, arguments, film)
        removed = storing.remove(places.of_board(board, arguments.drive))
        print("Removed the stored animation." if removed else "None was stored.")
        _restart(board)


def _cues(
    arguments: argparse.Namespace, film: video.Film | None, shape: Shape
) -> tuple[Iterator[video.Cue], str]:
    """With what they are, in words; none for a still picture."""
    # With bars, a picture would shrink to a pixel or two of a strip.
    fit = "stretch" if shape.height == 1 and arguments.fit == "contain" else arguments.fit
    scaling = video.Scaling((shape.width, shape.height), fit, arguments.filter)
    once = arguments.once or arguments.store
    if film:
        return film.cues(scaling, once), str(film)
    if arguments.file == _STDIN:
        size = arguments.size or scaling.size
        cues = video.raw_cues(sys.stdin.buffer, size, arguments.fps, scaling)
        return cues, f"raw rgb24 frames of {size[0]}x{size[1]}"
    frames = pictures.frames(arguments.file, *scaling.size, fit, arguments.filter)
    return live.repeated(frames, once), f"{len(frames)} frames" * (len(frames) > 1)


def _play(screen: feed.Feed, arguments: argparse.Namespace, film: video.Film | None) -> None:
    cues, what = _cues(arguments, film, screen.shape)
    screen.begin(moving=bool(what))
    size = f"{screen.shape.width}x{screen.shape.height}"
    if what:
        print(f"Playing {what} at {size}, over {screen.way}; Ctrl-C stops.", flush=True)
    tally = live.Tally()
    try:
        live.play(screen, cues, tally)
    finally:
        summary = tally.close()
    print(summary if what else f"Showing {arguments.file.name} at {size}.")


def _wall_settings(arguments: argparse.Namespace) -> options.Settings:
    chosen = options.changes(arguments)
    for key in chosen:
        if key not in _WALL_KEYS:
            raise UserError(f"--set {key}: --listen takes only {', '.join(_WALL_KEYS)}")
    try:
        return apply({}, chosen, "", COMMON)
    except ValueError as error:
        raise UserError(str(error)) from None


def _placed(port: str | None) -> tuple[str | None, tuple[int, int] | None]:
    if not port or "@" not in port:
        return port, None
    found = re.fullmatch(r"(.+)@(\d{1,6}),(\d{1,4})", port)
    if not found:
        raise UserError(f"--port {port}: say where its top left pixel is as in COM3@64,0")
    return found[1], (int(found[2]), int(found[3]))


def _listen(arguments: argparse.Namespace, ports: list[str | None]) -> None:
    protocols = list(RECEIVERS) if arguments.listen == "all" else [arguments.listen]
    host, _, number = (arguments.bind or "").partition(":")
    if number and (not number.isdecimal() or len(protocols) > 1):
        raise UserError("--bind takes a port's number only with one protocol, as in --listen ddp")
    given, placed = _wall_settings(arguments), list(map(_placed, ports))
    if len({name for name, _ in placed}) < len(placed):
        raise UserError("a --port is given twice")
    console = sys.stdout  # a link hides what mpremote prints by replacing it, in any thread

    def say(text: str) -> None:
        tqdm.write(text, console)
        console.flush()

    with contextlib.redirect_stdout(console), contextlib.ExitStack() as stack:
        listeners = [
            stack.enter_context(
                udp.UdpListener(int(number or RECEIVERS[name].PORT), host or udp.LOOPBACK)
            )
            for name in protocols
        ]
        outlets = [
            stack.enter_context(contextlib.closing(relay.Outlet(name, say))) for name, _ in placed
        ]
        boards = [
            (each.shape, each.settings, at) for each, (_, at) in zip(outlets, placed, strict=True)
        ]
        parts = relay.arrange(boards, given.get("wall_width"))
        settings = {k: v for k, v in (outlets[0].settings | given).items() if k[:4] != "wall"}
        stream_format = settings.get("stream_format", "rgb")

        def show() -> None:
            frame = bytes(wall.buffer)
            for outlet in outlets:
                outlet.offer(frame)

        wall = relay.Wall(parts, stream_format, show)
        try:
            receivers = [RECEIVERS[name](wall, settings) for name in protocols]
        except ValueError as error:
            raise UserError(str(error)) from None
        for outlet, part in zip(outlets, parts, strict=True):
            outlet.start(part, stream_format)
        for name, receiver, listener in zip(protocols, receivers, listeners, strict=True):
            receiver.attach(listener)
            say(f"Listening for {name} on {listener}")
        say(f"The picture is {wall.width:,} pixels of {stream_format}; Ctrl-C stops.")
        _receive(receivers)


def _receive(receivers: list[PacketReceiver]) -> None:
    """Until Ctrl-C."""
    done = threading.Event()

    def attend(receiver: PacketReceiver) -> None:
        while not done.is_set():
            receiver.poll()

    threads = [threading.Thread(target=partial(attend, other)) for other in receivers[1:]]
    for thread in threads:
        thread.start()
    try:
        with contextlib.suppress(KeyboardInterrupt):
            attend(receivers[0])
    finally:
        done.set()
        for thread in threads:
            thread.join()


def _saved_profile(board: link.Link) -> options.Settings:
    data = board.read(paths.PROFILE, profile_reader.MAX_BYTES + 1)
    if data is None:
        raise UserError("the board has no profile; install one with lampcard flash --profile NAME")
    try:
        return parse(data)
    except ValueError as error:
        raise UserError(f"the board's {paths.PROFILE}: {error}") from None


def _store(board: link.Link, arguments: argparse.Namespace, film: video.Film | None) -> None:
    settings = _saved_profile(board)
    drawn = options.design(settings)[0].picture
    shape = Shape(drawn.width or drawn.count, drawn.height or 1, drawn.channels, drawn.sample)
    cues = itertools.islice(_cues(arguments, film, shape)[0], pictures.MAX_FRAMES + 1)
    frames = [Frame(pack(cue.picture(), shape), cue.end - cue.start) for cue in cues]
    if len(frames) > pictures.MAX_FRAMES:
        raise UserError(f"--store takes up to {pictures.MAX_FRAMES} frames; play it without")
    size = storing.store(board, places.of_board(board, arguments.drive), frames, shape)
    print(f"Stored {len(frames)} frame{'s' * (len(frames) > 1)} in {size:,} bytes.")
    if settings.get("stream", "off") != "off":
        print("The profile streams instead; to play it: lampcard flash --set stream=off")
    elif b"greet" not in (board.read("/main.py", 100_000) or b""):
        print("Only lampcard's own main.py plays it, and the board has another, or none.")
    _restart(board)


def _restart(board: link.Link) -> None:
    for line in board.restart().splitlines():
        if line.startswith("lampcard:"):
            print("The board says:" + line.removeprefix("lampcard:"))
