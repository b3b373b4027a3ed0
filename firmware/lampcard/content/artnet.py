"""Art-Net 4, as a node with outputs.

all       "Art-Net" and a zero, opcode 8 (low byte first), version 10
ArtDmx    sequence 12, universe 14 (low byte first), length 16 (high byte first), data 18
ArtPoll   flags 12; in targeted mode, the highest universe 14 and the lowest 16 (high first)
"""

from ..ports.timer import since
from .packets import QUIET_MS
from .universes import CHANNELS, UniverseReceiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from .pixels import Pixels

_IDENTIFIER = b"Art-Net\0\0"  # every opcode's low byte is 0 too
_POLL, _POLL_REPLY, _DMX, _SYNC = 0x20, 0x21, 0x50, 0x52
_SHORTEST, _DMX_HEADER, _REPLY_BYTES = 14, 18, 239
_TARGETED = 0x20
_POLLS_A_SECOND = 4  # that are answered, since an answer is far larger than a poll
_PORTS, _MOST_REPLIES = 4, 255


class Receiver(UniverseReceiver):
    PORT = 6454
    LOWEST, HIGHEST = 0, 32767
    SYNC_LOST_MS = 4000

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        super().__init__(pixels, settings)
        self._source = ""  # of the latest pixels
        self._polls = self._polled_at = 0

    def _read(self) -> int:
        return self._listener.read_one(QUIET_MS)

    def take(self, data: bytearray, size: int) -> None:
        """One packet, from the listener's ``sender``."""
        if size < _SHORTEST or data.find(_IDENTIFIER, 0, len(_IDENTIFIER)):
            return
        sender = self._listener.sender
        if data[9] == _DMX and size > _DMX_HEADER:
            self._dmx(data, size, sender)
        elif data[9] == _SYNC and sender == self._source:
            self._sync()
        elif data[9] == _POLL:
            if size >= 18 and data[12] & _TARGETED:
                self._poll(data[16] << 8 | data[17], data[14] << 8 | data[15])
            else:
                self._poll(self.LOWEST, self.HIGHEST)

    def _dmx(self, data: bytearray, size: int, sender: str) -> None:
        number, count = data[15] << 8 | data[14], data[16] << 8 | data[17]
        universe, sequence = self._universes.get(number), data[12]
        if universe is None or not 0 < count <= min(CHANNELS, size - _DMX_HEADER):
            return
        if not universe.is_free(self._now):
            numbered = sequence and universe.sequence
            if sender != universe.source or numbered and universe.is_late(sequence):
                return
        universe.source = self._source = sender
        universe.sequence, universe.heard_ms = sequence, self._now
        self._store(number, data, _DMX_HEADER, count)

    def _poll(self, lowest: int, highest: int) -> None:
        if not self._polls or since(self._polled_at, self._now) >= 1000:
            self._polls, self._polled_at = 0, self._now
        if self._polls == _POLLS_A_SECOND:
            return
        self._polls += 1
        groups: list[list[int]] = []  # the ports of one reply differ only in their last four bits
        for number in self.universes():
            if not groups or len(groups[-1]) == _PORTS or groups[-1][0] >> 4 != number >> 4:
                groups.append([])
            groups[-1].append(number)
        for index, group in enumerate(groups[:_MOST_REPLIES]):
            if group[0] <= highest and group[-1] >= lowest:
                self._listener.reply(self._reply(group, index + 1))

    def _reply(self, group: "list[int]", bind_index: int) -> bytearray:
        reply = bytearray(_REPLY_BYTES)
        address, mac = self._listener.identity()
        for at, field in (
            (0, _IDENTIFIER),
            (9, bytes((_POLL_REPLY,))),
            (10, address),
            (14, b"\x36\x19"),  # port 6454
            (18, bytes((group[0] >> 8, group[0] >> 4 & 15))),
            (20, b"\x00\xff\x00\xd0"),  # no OEM code; lights normal, addresses set on the node
            (26, b"lampcard"),
            (44, b"lampcard LED controller"),
            (108, b"#0001 [0000] OK"),
            (201, mac),
            (207, address),
            (211, bytes((bind_index, 0x0E))),  # uses DHCP, and has universes of 15 bits
        ):
            reply[at : at + len(field)] = field
        reply[173] = len(group)
        for n, number in enumerate(group):
            reply[174 + n] = 0x80  # an output of DMX512
            reply[182 + n] = 0 if self._universes[number].is_free(self._now) else 0x80
            reply[190 + n] = number & 15
        return reply
