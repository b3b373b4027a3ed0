"""Reads a video file, or raw frames from a pipe, one frame at a time."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from PIL import Image, UnidentifiedImageError

from ..errors import UserError
from . import pictures

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import InputContainer

_USUAL_FPS = 25
_OVERSAMPLING = 2  # FFmpeg shrinks a frame to this many times the display's size, and Pillow on
_LONGEST_GAP_S = 60  # beyond this, a jump in the timestamps is a splice and not a pause
_NOT_A_PICTURE = "not an image that Pillow reads, such as PNG or GIF"


@dataclass(frozen=True)
class Scaling:
    size: tuple[int, int]
    fit: str
    filter: str

    def __call__(self, image: Image.Image) -> pictures.Pixels:
        return pictures.fitted(image, self.size, self.fit, self.filter)


class Cue(NamedTuple):
    """A frame and its time in seconds. One that is dropped need never be scaled."""

    start: float
    end: float
    picture: Callable[[], pictures.Pixels]


def is_picture(path: Path) -> bool:
    """Whether it is for `pictures` to read, or to say what is wrong with it."""
    with path.open("rb") as file:
        try:
            return Image.open(file).format != "MPEG"  # which Pillow knows, but cannot decode
        except UnidentifiedImageError:
            return False
        except Exception:
            return True


class Film:
    """A video file. Its sound is ignored."""

    def __init__(self, path: Path) -> None:
        self._path, self._warned = path, False
        with self._open() as container:
            stream = container.streams.video[0]
            self._fps = float(stream.guessed_rate or stream.average_rate or _USUAL_FPS)
            self._aspect = float(stream.sample_aspect_ratio or 1)  # of a pixel
            self._size = stream.width, stream.height

    def __str__(self) -> str:
        return f"{self._path.name} ({self._size[0]}x{self._size[1]}, {self._fps:.4g} fps)"

    def _open(self) -> InputContainer:
        try:
            import av
        except ImportError:
            raise UserError(
                f"{self._path}: {_NOT_A_PICTURE}. To play video, install the video extra:"
                " pip install '.[video]' in the checkout, or pip install av"
            ) from None
        try:
            # A playlist must not send FFmpeg out to the network.
            container = av.open(f"file:{self._path}", options={"protocol_whitelist": "file"})
            streams = container.streams.video
            if streams and streams[0].codec_context and container.format.name != "tty":  # text
                return container
            container.close()
        except av.FFmpegError:
            pass
        raise UserError(f"{self._path}: {_NOT_A_PICTURE}, nor a video that FFmpeg reads")

    def cues(self, scaling: Scaling, once: bool) -> Iterator[Cue]:
        """Times count on through the repeats."""
        end = 0.0
        while True:
            frames = self._frames()
            for count, (frame, following) in enumerate(
                itertools.pairwise(itertools.chain(frames, [None]))
            ):
                assert frame
                start, end = end, end + self._length(frame, following)
                yield Cue(start, end, partial(self._picture, frame, scaling))
                once = once or not (count or following)  # a still picture
            if once:
                return

    def _length(self, frame: VideoFrame, following: VideoFrame | None) -> float:
        if following and frame.time is not None and following.time is not None:
            if 0 < following.time - frame.time < _LONGEST_GAP_S:
                return following.time - frame.time
        return 1 / self._fps

    def _frames(self) -> Iterator[VideoFrame]:
        """At least one. As players do, this passes over what is damaged."""
        import av

        found = damaged = False
        with self._open() as container:
            stream = container.streams.video[0]
            stream.thread_type = "AUTO"
            try:
                for packet in container.demux(stream):
                    try:
                        for frame in stream.decode(packet):
                            found = True
                            yield frame
                    except av.FFmpegError:
                        damaged = True
            except av.FFmpegError:
                damaged = True
        if not found:
            raise UserError(f"{self._path}: no frame of this video can be decoded")
        if damaged and not self._warned:
            self._warned = True
            print(f"Warning: {self._path} is cut short or damaged.", file=sys.stderr)

    def _picture(self, frame: VideoFrame, scaling: Scaling) -> pictures.Pixels:
        turn = getattr(frame, "rotation", 0)  # as a phone notes it
        width, height = frame.width * self._aspect, float(frame.height)
        if scaling.fit != "none" and scaling.filter != "nearest":
            across, down = scaling.size[:: -1 if turn % 180 else 1]
            shrink = min(_OVERSAMPLING * max(across / width, down / height), 1)
            width, height = width * shrink, height * shrink
        size = max(round(width), 1), max(round(height), 1)
        image = frame.to_image(width=size[0], height=size[1], interpolation="AREA")
        return scaling(image.rotate(turn, expand=True) if turn else image)


def raw_cues(
    source: BinaryIO, size: tuple[int, int], fps: float | None, scaling: Scaling
) -> Iterator[Cue]:
    """Frames of RGB bytes, end to end. Without ``fps`` each is due at once, and never late."""
    length = 3 * size[0] * size[1]
    for number in itertools.count():
        data = source.read(length)
        if len(data) < length:
            break
        picture = partial(scaling, Image.frombytes("RGB", size, data))
        yield Cue(number / fps, (number + 1) / fps, picture) if fps else Cue(0, inf, picture)
    wanted = f"a frame of {size[0]}x{size[1]} in rgb24 is {length:,} bytes"
    if not number:
        raise UserError(f"standard input ended after {len(data):,} bytes, and {wanted}")
    if data:
        print(f"Warning: {len(data):,} bytes were left over; {wanted}.", file=sys.stderr)
