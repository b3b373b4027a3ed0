"""Takes DDP, sACN or Art-Net on the computer, and passes each board its part over USB."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lampcard.config.types import Settings
from lampcard.content.pixels import Pixels

from ..errors import UserError
from ..media.animation import Shape
from . import feed, usb
from .live import Tally

Say = Callable[[str], object]

RETRY_S = 1.0
_FAULTS: tuple[type[Exception], ...] = (UserError, *usb.PORT_ERRORS)
_REFRESH_S = 1.0  # a still picture is sent again, to notice a board that has left or restarted


@dataclass(frozen=True)
class Part:
    """A display's place in the wall, whose rows are ``stride`` pixels long."""

    shape: Shape
    x: int
    y: int
    stride: int

    @property
    def first(self) -> int:
        return self.y * self.stride + self.x

    @property
    def end(self) -> int:
        return self.first + (self.shape.height - 1) * self.stride + self.shape.width

    def cut(self, wall: bytes, stream_format: str) -> bytes:
        """The display's buffer, as the firmware would convert it from a sender's pixels."""
        width, height, channels, sample = self.shape
        deep, given = stream_format.endswith("16"), len(stream_format.removesuffix("16"))
        places = self.first + np.add.outer(self.stride * np.arange(height), np.arange(width))
        pixels = np.frombuffer(wall, ">u2" if deep else "u1").reshape(-1, given)[places.ravel()]
        values = np.zeros((len(pixels), channels), "<u2")
        values[:, :given] = pixels[:, :channels] * np.uint16(1 if deep else 257)
        if sample == 565:
            red, green, blue = values.T
            return (red >> 11 << 11 | green >> 10 << 5 | blue >> 11).astype("<u2").tobytes()
        return values.tobytes() if sample == 16 else (values >> 8).astype("u1").tobytes()


def arrange(
    boards: Sequence[tuple[Shape, Settings, tuple[int, int] | None]], wall_width: int | None
) -> list[Part]:
    """Each board is where it was put, or where its profile says, or right of the one before."""
    by_profile = any("wall_x" in own or "wall_y" in own for _, own, _ in boards)
    corners, right = [], (0, 0)
    for shape, own, put in boards:
        x, y = put or ((own.get("wall_x", 0), own.get("wall_y", 0)) if by_profile else right)
        corners.append((x, y))
        right = x + shape.width, y
    widest = max(x + board[0].width for (x, _), board in zip(corners, boards, strict=True))
    width = wall_width or max(own.get("wall_width", 0) for _, own, _ in boards)
    parts = []
    for (x, y), (shape, _, put) in zip(corners, boards, strict=True):
        if width and x % width + shape.width > width:
            raise UserError(f"wall_width={width}: a display {shape.width} wide is at x={x}")
        # As on wifi, a profile's wall_x with no wall_width counts the pixels before its own.
        parts.append(Part(shape, x, y, width or (widest if put or not by_profile else shape.width)))
    return parts


class Wall(Pixels):
    """What the firmware's receivers fill: every pixel in one row, as the sender has them."""

    def __init__(self, parts: Sequence[Part], stream_format: str, show: Callable[[], None]) -> None:
        self.size = len(stream_format.removesuffix("16")) * (1 + stream_format.endswith("16"))
        self.width = max(part.end for part in parts)
        self.capacity = self.width * self.size
        self.buffer, self.direct, self.show = memoryview(bytearray(self.capacity)), True, show


class Outlet:
    """A board, with a thread of its own. It is sent the newest frame whenever it is ready."""

    def __init__(self, port: str | None, say: Say) -> None:
        self._connection, self._say = contextlib.ExitStack(), say
        self.port = port or usb.find_port()
        self._feed: feed.Feed | None = self._connection.enter_context(feed.connect(self.port))
        self.shape, self.settings = self._feed.shape, self._feed.settings
        self._serial_number = self._feed.serial_number
        self._news = threading.Condition()
        self._wall: bytes | None = None
        self._fresh = self._closing = False
        self._thread: threading.Thread | None = None

    def start(self, part: Part, stream_format: str) -> None:
        assert self._feed
        self._feed.begin()
        size = f"{self.shape.width}x{self.shape.height}"
        self._say(f"{self.port}: {size} at {part.x},{part.y}, over {self._feed.way}")
        self._tally = Tally(self.port)
        self._thread = threading.Thread(target=self._run, args=(part, stream_format), daemon=True)
        self._thread.start()

    def offer(self, wall: bytes) -> None:
        with self._news:
            self._tally.dropped += self._fresh
            self._wall, self._fresh = wall, True
            self._news.notify()

    def close(self) -> None:
        with self._news:
            self._closing = True
            self._news.notify()
        if self._thread:
            self._thread.join()
            self._say(f"{self.port}: {self._tally.close()}")
        self._connection.close()

    def _run(self, part: Part, stream_format: str) -> None:
        complaint = ""
        while True:
            with self._news:
                if self._feed:
                    self._news.wait_for(lambda: self._fresh or self._closing, _REFRESH_S)
                else:
                    self._news.wait_for(lambda: self._closing, RETRY_S)
                if self._closing:
                    return
                wall, fresh, self._fresh = self._wall, self._fresh, False
            try:
                if not self._feed:
                    self._feed, complaint = self._rejoin(), ""
                    self._say(f"{self.port} is back.")
                if wall:
                    self._feed.send(part.cut(wall, stream_format))
                if fresh:
                    self._tally.count()
            except _FAULTS as error:
                if self._feed or str(error) != complaint:
                    self._say(f"{self.port}: {error}")
                self._feed, complaint = None, str(error)
                with contextlib.suppress(*usb.PORT_ERRORS):
                    self._connection.close()

    def _rejoin(self) -> feed.Feed:
        """By its serial number, since boards that come back may swap their names."""
        names = usb.ports_of(self._serial_number) if self._serial_number else [self.port]
        if not names:
            raise UserError("waiting for it to be plugged in again")
        found = self._connection.enter_context(feed.connect(names[0]))
        if found.shape != self.shape:
            raise UserError("its display has changed; start lampcard show again")
        found.begin()
        return found
