"""The Distributed Display Protocol, as far as it carries pixels. Nothing is ever sent back.

A packet is flags, sequence, data type, destination, a byte offset (four bytes, high first), a
length (two), a timecode (four) if the flags say so, and data. Senders disagree on the data type,
so the ``stream_format`` setting stands in for it.
"""

from ..config import wifi
from ..config.errors import bad
from ..ports import port
from .pixels import loops

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from ..ports.interfaces import Listener
    from .pixels import Pixels

PORT = 4048

_HEADER = 10
_VERSION_BITS, _VERSION_1 = 0xC0, 0x40
_PUSH, _QUERY, _NOT_PIXELS, _TIMECODE = 0x01, 0x02, 0x0E, 0x10  # with reply and storage
_DISPLAY, _FIRST_RESERVED, _ALL = 1, 246, 255
_QUIET_MS = 100
_NEW_SENDER_AFTER = 20  # quiet spells


def listen(pixels: "Pixels", settings: "Settings") -> None:
    wall = Receiver(pixels, settings)
    with port.udp_listener(PORT, wifi.load()) as listener:
        wall.run(listener)


class Receiver:
    """Keeps this card's part of a wall: a picture ``wall_width`` wide, sent row by row."""

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        x, y = settings.get("wall_x", 0), settings.get("wall_y", 0)
        width = settings.get("wall_width", pixels.width)
        if "wall_width" in settings and x % width + pixels.width > width:
            raise bad("wall_width", width, "must be at least wall_x plus this display's width")
        self._pixels = pixels
        self._first = (y * width + x) * pixels.size
        self._row, self._stride = pixels.width * pixels.size, width * pixels.size
        self._rows = pixels.capacity // self._row
        if self._row == self._stride:
            self._row = self._stride = pixels.capacity
            self._rows = 1
        # A sender may leave out the packets that have not changed, so the frame is kept.
        self._frame = pixels.buffer if pixels.direct else pixels.room(pixels.capacity)
        self._begun = False
        self._pushes = False  # whether this sender says when a frame is complete
        self._waiting = -1  # the offset of the latest packet that is not yet shown

    def run(self, listener: "Listener") -> None:
        spells = 0
        while True:
            size = listener.read(_QUIET_MS)
            if size:
                spells = 0
                self.take(listener.packets, size)
            elif not self._pushes:
                self._show()
            else:
                spells += 1
                if spells >= _NEW_SENDER_AFTER:
                    self._pushes, self._waiting = False, -1

    def take(self, data: bytearray, size: int) -> None:
        """Act on one packet, or on several end to end. One that is cut short is dropped."""
        at = 0
        while at + _HEADER <= size and data[at] & _VERSION_BITS == _VERSION_1:
            flags, destination = data[at], data[at + 3]
            start = at + _HEADER + (4 if flags & _TIMECODE else 0)
            length = 0 if flags & _QUERY else data[at + 8] << 8 | data[at + 9]
            if start + length > size:
                return
            ours = _DISPLAY <= destination < _FIRST_RESERVED or destination == _ALL
            if ours and not flags & _NOT_PIXELS:
                if data[at + 4] < 0x20:  # beyond any wall, and beyond a small integer
                    offset = data[at + 4] << 24 | data[at + 5] << 16 | data[at + 6] << 8
                    self._write(offset | data[at + 7], data, start, length)
                if flags & _PUSH:
                    self._pushes = True
                    self._show()
            at = start + length

    def _write(self, offset: int, data: bytearray, start: int, length: int) -> None:
        if not self._pushes and length and offset <= self._waiting:
            self._show()  # the next frame has begun
        place = offset - self._first
        row = max(place // self._stride, 0)
        while row < self._rows and row * self._stride < place + length:
            left = row * self._stride
            first, last = max(left, place), min(left + self._row, place + length)
            if first < last:
                if not self._begun:  # the test card must not show through a partial frame
                    loops.clear(self._frame, 0, len(self._frame))
                    self._begun = True
                to = row * self._row + first - left
                loops.copy(self._frame, to, data, start + first - place, last - first)
                self._waiting = offset
            row += 1

    def _show(self) -> None:
        if self._waiting >= 0:
            self._waiting = -1
            if not self._pixels.direct:
                self._pixels.load(self._frame, len(self._frame))
            self._pixels.show()
