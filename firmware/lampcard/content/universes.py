"""What sACN and Art-Net share: a picture cut into DMX universes, their sources, and sync."""

from ..config.errors import bad
from ..ports.timer import since
from .packets import PacketReceiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from .pixels import Pixels

CHANNELS = 512
_SOURCE_LOST_MS = 2500
_LATE = 237  # a step of -19 or more in the sequence, as a byte


class Universe:
    """Who is sending it. ``source`` is None while nobody is."""

    def __init__(self) -> None:
        self.source: bytes | str | None = None
        self.priority = self.sequence = self.heard_ms = 0

    def is_free(self, now_ms: int) -> bool:
        return self.source is None or since(self.heard_ms, now_ms) >= _SOURCE_LOST_MS

    def is_late(self, sequence: int) -> bool:
        return (sequence - self.sequence) & 255 >= _LATE


class UniverseReceiver(PacketReceiver):
    """A subclass supplies these facts of its protocol, and `take`."""

    LOWEST = HIGHEST = 0  # universes
    SYNC_LOST_MS = 0

    def __init__(self, pixels: "Pixels", settings: "Settings") -> None:
        super().__init__(pixels, settings)
        self._origin: int = settings.get("universe", self.LOWEST)
        self._size: int = settings.get("universe_size", CHANNELS - CHANNELS % pixels.size)
        before, count = self._first // self._size, (self._end - 1) // self._size + 1
        if not self.LOWEST <= self._origin <= self.HIGHEST + 1 - count:
            limits = (self.LOWEST, self.HIGHEST + 1 - count, count)
            why = "must be from %d to %d, as the picture takes %d" % limits
            raise bad("universe", self._origin, why)
        self._universes = {
            self._origin + n: Universe()
            for n in range(before, count)
            if self._place(n * self._size) < self._place((n + 1) * self._size)
        }
        self._synced_at = -1  # while frames wait for sync
        self._sync_heard = False
        self._synced_bytes = 0  # of the last frame that a sync showed

    def universes(self) -> "list[int]":
        """Those that hold some of this card's pixels."""
        return sorted(self._universes)

    def _store(self, number: int, data: bytearray, start: int, length: int) -> None:
        self._write((number - self._origin) * self._size, data, start, min(length, self._size))
        if self._high == len(self._frame) and self._filled == self._high - self._low:
            # Whole, or whole but for a beginning that came before this card was listening.
            if (not self._low or self._latest > self._low) and not self._held():
                self._show()

    def _sync(self) -> None:
        self._synced_at, self._synced_bytes = self._now, self._filled or self._synced_bytes
        self._sync_heard = True
        self._show()

    def _held(self) -> bool:
        if self._synced_at >= 0 and since(self._synced_at, self._now) >= self.SYNC_LOST_MS:
            self._synced_at = -1
        return self._synced_at >= 0

    def _overtaken(self) -> None:
        # A burst that lost its last universes has lost its sync too. And some senders multicast
        # their sync even with unicast data, so that none ever comes.
        if not self._held() or not self._sync_heard or self._filled < self._synced_bytes:
            self._show()
        self._filled = 0
