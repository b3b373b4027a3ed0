"""The stored animation: its file format, and its player. Numbers are little-endian.

    header   "LAMP", version (2 bytes), width (2), height (2), channels (2), sample (2),
             frames (4), CRC-32 of the rest of the file (4)
    frame    milliseconds (3), spans (3)
    span     offset (3), length (3), that many bytes of the display's buffer

The first frame covers the whole buffer, and each other has what differs from the one before.
"""

import struct
from binascii import crc32

from ..ports import files, port, timer
from .pixels import loops

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..display.device import Device

MAGIC, VERSION = b"LAMP", 1
HEADER = "<4s5H2I"
_PAIR_BYTES = 6
_CHUNK = 1024
_DAMAGED = "the file is damaged"


def shape(display: "Device") -> "tuple[int, int, int, int]":
    """Width, height, channels and sample. A strip is one row."""
    picture = display._picture
    return picture.width or picture.count, picture.height or 1, picture.channels, picture.sample


def _describe(width: int, height: int, channels: int, sample: int) -> str:
    kind = "RGB565" if sample == 565 else "%d channels of %d bits" % (channels, sample)
    return "%dx%d, %s" % (width, height, kind)


class Frames:
    """Loads frames into a buffer. ``read(target, count)`` returns how many bytes it got."""

    def __init__(self, buffer: memoryview, read: "Callable[[bytearray, int], int]") -> None:
        self._buffer, self._read = buffer, read
        self.chunk = bytearray(_CHUNK)

    def load(self) -> int:
        """Load the next, and return its milliseconds."""
        self._fetch(_PAIR_BYTES)
        milliseconds = self._number(0)
        for _ in range(self._number(3)):
            self._fetch(_PAIR_BYTES)
            at = self._number(0)
            end = at + self._number(3)
            if end > len(self._buffer):
                raise ValueError(_DAMAGED)
            self._load_span(at, end)
        return milliseconds

    def _load_span(self, at: int, end: int) -> None:
        while at < end:
            size = min(end - at, _CHUNK)
            self._fetch(size)
            loops.copy(self._buffer, at, self.chunk, 0, size)
            at += size

    def _fetch(self, count: int) -> None:
        if self._read(self.chunk, count) != count:
            raise ValueError(_DAMAGED)

    def _number(self, at: int) -> int:
        chunk = self.chunk
        return chunk[at] | chunk[at + 1] << 8 | chunk[at + 2] << 16


class Player:
    """Checks an open file, and raises ValueError if this display cannot play it."""

    def __init__(self, display: "Device", file: "Any") -> None:
        self._display, self._file = display, file
        self._frames = Frames(display.buffer, file.readinto)
        self._start = struct.calcsize(HEADER)
        head = file.read(self._start)
        if len(head) < self._start or head[:4] != MAGIC:
            raise ValueError(_DAMAGED)
        fields = struct.unpack(HEADER, head)
        if fields[1] > VERSION:
            raise ValueError(
                "its format is version %d, and this lampcard reads up to %d" % (fields[1], VERSION)
            )
        if fields[2:6] != shape(display):
            made, here = _describe(*fields[2:6]), _describe(*shape(display))
            raise ValueError("it was made for %s, and this display is %s" % (made, here))
        self.count, chunk = fields[6], self._frames.chunk
        check, size = crc32(head[:-4]), _CHUNK
        while size:
            size = file.readinto(chunk, _CHUNK)
            check = crc32(memoryview(chunk)[:size], check)
        if check != fields[7] or not self.count:
            raise ValueError(_DAMAGED)

    def run(self) -> None:
        """Play for ever, or return at once after a still picture."""
        due = port.ticks_ms()
        while True:
            self._file.seek(self._start)
            for _ in range(self.count):
                milliseconds = self._frames.load()
                due = timer.wait_until(due)
                self._display.show()
                due = timer.after(due, milliseconds)
            if self.count == 1:
                return


def play(display: "Device", path: str) -> None:
    """Play what `lampcard show --store` left on the board until Ctrl-C; a still returns at once."""
    try:
        with files.reader(path) as file:
            player = Player(display, file)
            if player.count > 1:
                print("lampcard: playing %s; Ctrl-C stops" % path)
            player.run()
    except ValueError as error:
        raise ValueError("%s: %s. Replace it with: lampcard show FILE --store" % (path, error))
