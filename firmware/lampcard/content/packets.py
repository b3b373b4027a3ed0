"""What DDP, sACN and Art-Net share: packets that each hold a run of a wall's bytes.

Any packet may be lost, and most often a frame's last. So a frame is also shown when the next one
begins, or when nothing more comes.
"""

from ..config.errors import bad
from ..ports.timer import since
from .pixels import loops

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from ..ports.interfaces import Listener
    from .pixels import Pixels

QUIET_MS = 100
_BETWEEN_FRAMES_MS = 10


class PacketReceiver:
    """Keeps this card's part of a wall: a picture ``wall_width`` wide, sent row by row.

    A subclass supplies `take`, and its UDP port's number.
    """

    PORT = 0

    _listener: "Listener"

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        x, y = settings.get("wall_x", 0), settings.get("wall_y", 0)
        width = settings.get("wall_width", pixels.width)
        if "wall_width" in settings and x % width + pixels.width > width:
            raise bad("wall_width", width, "must be at least wall_x plus this display's width")
        self._pixels = pixels
        self._row, self._stride = pixels.width * pixels.size, width * pixels.size
        self._rows = pixels.capacity // self._row
        if self._row == self._stride:
            self._row = self._stride = pixels.capacity
            self._rows = 1
        # This card's first byte in the wall, and the one after its last.
        self._first = (y * width + x) * pixels.size
        self._end = self._first + (self._rows - 1) * self._stride + self._row
        # A sender may leave out the packets that have not changed, so the frame is kept.
        self._frame = pixels.buffer if pixels.direct else pixels.room(pixels.capacity)
        self._begun = False
        self._now = self._written_at = 0
        # Of what is not yet shown: how many bytes, their bounds, and where the latest began.
        self._filled = self._low = self._high = self._latest = 0

    def run(self, listener: "Listener") -> None:
        self.attach(listener)
        while True:
            self.poll()

    def attach(self, listener: "Listener") -> None:
        self._listener = listener

    def poll(self) -> None:
        """After `attach`: act on what arrives next, or on `QUIET_MS` of silence."""
        size = self._read()
        self._now = self._listener.now_ms
        if self._filled and since(self._written_at, self._now) >= QUIET_MS and not self._held():
            self._show()
        if size:
            self.take(self._listener.packets, size)

    def take(self, data: bytearray, size: int) -> None:
        """Act on one packet, or on several end to end. A bad one is dropped."""
        raise NotImplementedError

    def _read(self) -> int:
        return self._listener.read(QUIET_MS)

    def _held(self) -> bool:
        """Whether the frame must wait for its sender's signal."""
        return False

    def _overtaken(self) -> None:
        """The next frame has begun, and this one has not been shown."""
        self._show()

    def _place(self, offset: int) -> int:
        """How many of this card's bytes lie before this offset in the wall."""
        offset = min(max(offset, self._first), self._end) - self._first
        return offset // self._stride * self._row + min(offset % self._stride, self._row)

    def _write(self, offset: int, data: bytearray, start: int, length: int) -> None:
        to, stop = self._place(offset), self._place(offset + length)
        if to == stop:
            return
        if not self._begun:  # the test card must not show through a partial frame
            loops.clear(self._frame, 0, len(self._frame))
            self._begun = True
        if self._filled and self._begins_frame(to, stop):
            self._overtaken()
        if not self._filled:
            self._low, self._high = to, stop
        self._low, self._high = min(self._low, to), max(self._high, stop)
        self._filled += stop - to
        self._latest, self._written_at = to, self._now
        while to < stop:
            row, into = to // self._row, to % self._row
            count = min(stop - to, self._row - into)
            at = start + self._first + row * self._stride + into - offset
            loops.copy(self._frame, to, data, at, count)
            to += count

    def _begins_frame(self, to: int, stop: int) -> bool:
        """Packets may come in any order, so going back is not enough: bytes must come twice."""
        if to == self._low or to == self._latest:
            return True
        if to == 0 and since(self._written_at, self._now) >= _BETWEEN_FRAMES_MS:
            return True
        return self._filled + stop - to > max(self._high, stop) - min(self._low, to)

    def _show(self) -> None:
        if self._filled:
            self._filled = 0
            if not self._pixels.direct:
                self._pixels.load(self._frame, len(self._frame))
            self._pixels.show()
