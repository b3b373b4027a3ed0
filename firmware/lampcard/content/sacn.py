"""Streaming ACN (ANSI E1.31). A receiver sends nothing. Numbers come high byte first.

root   identifier 0, flags and length 16, vector 18, the source's id 22
data   vector 40, priority 108, sync universe 109, sequence 111, options 112, universe 113,
       DMP's vector and address type 117, count 123 (with the start code), start code 125
sync   vector 40, sequence 44, universe 45
"""

from .universes import CHANNELS, UniverseReceiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from ..ports.interfaces import Listener
    from .pixels import Pixels

_IDENTIFIER = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
_ROOT_DATA, _ROOT_EXTENDED = b"\0\0\0\x04", b"\0\0\0\x08"
_DATA, _SYNC = b"\0\0\0\x02", b"\0\0\0\x01"
_SET_PROPERTY = b"\x02\xa1\0\0\0\x01"  # from address 0, in steps of 1
_DATA_HEADER, _SYNC_BYTES = 126, 49
_PREVIEW, _TERMINATED = 0x80, 0x40
_TOP_PRIORITY = 200
_SYNC_GROUPS = 2  # the most that are ever joined


def _has(data: bytearray, at: int, field: bytes) -> bool:
    return data.find(field, at, at + len(field)) == at  # a slice would allocate


class Receiver(UniverseReceiver):
    PORT = 5568
    LOWEST, HIGHEST = 1, 63999
    SYNC_LOST_MS = 2500

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        super().__init__(pixels, settings)
        self._sync_universe = 0  # as the data names it
        self._sync_groups: list[int] = []

    def attach(self, listener: "Listener") -> None:
        super().attach(listener)
        for number in self.universes():
            if not self._join(number):
                print("lampcard: no multicast from universe %d on; send unicast" % number)
                break

    def _join(self, number: int) -> bool:
        return self._listener.join(bytes((239, 255, number >> 8, number & 255)))

    def take(self, data: bytearray, size: int) -> None:
        at = data.find(_IDENTIFIER, 0, size)
        while 0 <= at <= size - _SYNC_BYTES:
            end = at + 16 + ((data[at + 16] & 15) << 8 | data[at + 17])
            following = end
            if end <= at + 16 or end > size or end < size and not _has(data, end, _IDENTIFIER):
                # It is padded, or it was cut short and the next packet was read with it.
                following = data.find(_IDENTIFIER, at + 1, size)
            if end <= size and not 0 <= following < end:
                self._packet(data, at, end - at)
            at = following

    def _packet(self, data: bytearray, at: int, size: int) -> None:
        if _has(data, at + 18, _ROOT_DATA):
            if size >= _DATA_HEADER and _has(data, at + 40, _DATA):
                count = (data[at + 123] << 8 | data[at + 124]) - 1
                if 0 <= count <= min(CHANNELS, size - _DATA_HEADER):
                    if _has(data, at + 117, _SET_PROPERTY):
                        self._data(data, at, count)
        elif size >= _SYNC_BYTES and _has(data, at + 18, _ROOT_EXTENDED):
            named = data[at + 45] << 8 | data[at + 46]
            if _has(data, at + 40, _SYNC) and named and named == self._sync_universe:
                self._sync()

    def _data(self, data: bytearray, at: int, count: int) -> None:
        number = data[at + 113] << 8 | data[at + 114]
        universe = self._universes.get(number)
        priority, sequence, options = data[at + 108], data[at + 111], data[at + 112]
        if universe is None or options & _PREVIEW or data[at + 125] or priority > _TOP_PRIORITY:
            return
        source, free = universe.source, universe.is_free(self._now)
        known = isinstance(source, bytes) and _has(data, at + 22, source)
        if known and not free and (sequence == universe.sequence or universe.is_late(sequence)):
            return
        if options & _TERMINATED:
            if known:
                universe.source = None
            return
        if not known:
            if not free and priority <= universe.priority:
                return
            universe.source = bytes(data[at + 22 : at + 38])
        universe.priority, universe.sequence, universe.heard_ms = priority, sequence, self._now
        self._follow_sync(data[at + 109] << 8 | data[at + 110])
        self._store(number, data, at + _DATA_HEADER, count)

    def _follow_sync(self, number: int) -> None:
        if number != self._sync_universe:
            self._sync_universe, self._synced_at = number, self._now if number else -1
            joined = number in self._universes or number in self._sync_groups
            if number and not joined and len(self._sync_groups) < _SYNC_GROUPS:
                self._sync_groups.append(number)
                self._join(number)
