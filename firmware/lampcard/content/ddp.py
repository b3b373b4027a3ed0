"""The Distributed Display Protocol, as far as it carries pixels. Nothing is ever sent back.

A packet is flags, sequence, data type, destination, a byte offset (four bytes, high first), a
length (two), a timecode (four) if the flags say so, and data. Senders disagree on the data type,
so the ``stream_format`` setting stands in for it.
"""

from .packets import PacketReceiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from .pixels import Pixels

_HEADER = 10
_VERSION_BITS, _VERSION_1 = 0xC0, 0x40
_PUSH, _QUERY, _NOT_PIXELS, _TIMECODE = 0x01, 0x02, 0x0E, 0x10  # with reply and storage
_DISPLAY, _FIRST_RESERVED, _ALL = 1, 246, 255
_FULL_PACKET = 1200  # senders cut their frames into packets of about 1,440 bytes


class Receiver(PacketReceiver):
    PORT = 4048

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        super().__init__(pixels, settings)
        # Of the packet before: where it ended, its length, and whether it had the push flag.
        self._next, self._length, self._pushed = -1, 0, True
        self._piece = -1  # the length of the packets of a sender that pushes every one

    def take(self, data: bytearray, size: int) -> None:
        at = 0
        while at + _HEADER <= size and data[at] & _VERSION_BITS == _VERSION_1:
            flags, destination = data[at], data[at + 3]
            start = at + _HEADER + (4 if flags & _TIMECODE else 0)
            length = 0 if flags & _QUERY else data[at + 8] << 8 | data[at + 9]
            if start + length > size:
                return
            ours = _DISPLAY <= destination < _FIRST_RESERVED or destination == _ALL
            if ours and not flags & _NOT_PIXELS:
                ends = push = bool(flags & _PUSH)
                if length and data[at + 4] < 0x20:  # else beyond any wall, and a small integer
                    offset = data[at + 4] << 24 | data[at + 5] << 16 | data[at + 6] << 8
                    offset |= data[at + 7]
                    self._write(offset, data, start, length)
                    ends = push and not self._more_follows(offset, length)
                    self._next, self._length, self._pushed = offset + length, length, push
                if ends:
                    self._show()
            at = start + length

    def _more_follows(self, offset: int, length: int) -> bool:
        """Whether a packet's push flag means nothing, as OpenRGB sets it on every one."""
        if not self._pushed:
            self._piece = -1
            return False
        if offset == self._next:
            self._piece = self._length
        return offset + length < self._end and (length >= _FULL_PACKET or length == self._piece)
