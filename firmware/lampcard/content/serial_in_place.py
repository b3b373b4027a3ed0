"""Adalight and TPM2 from a second port, read straight into the display's buffer.

Beside a large display, a copy of the frame would leave no RAM for tuning. The price is that a
dropped frame stays in `display.buffer`, unshown, until the next one.
"""

from .pixels import loops
from .serial_frames import ADALIGHT, TPM2_END, Receiver, header_bytes, payload_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pixels import Pixels


class InPlaceReceiver(Receiver):
    """For `Pixels.direct`. What is held is only the bytes between frames."""

    def __init__(self, pixels: "Pixels") -> None:
        super().__init__(pixels, 0)
        self._got = 0  # of the frame, in the buffer

    def _frame(self, head: int) -> None:
        buffer, length = self._pixels.buffer, payload_bytes(self._held, 0)
        self._drop(head)
        self._got = 0
        while not self._shown(head == ADALIGHT, length):
            at = self._swallowed(length)
            if at == self._got:
                return
            head, length = header_bytes(buffer, at), payload_bytes(buffer, at)
            self._got -= at + head
            loops.copy(buffer, 0, buffer, at + head, self._got)

    def _shown(self, adalight: bool, length: int) -> bool:
        """Take the rest of a frame, and show it if it is sound."""
        kept = min(length, self._pixels.capacity)
        self._gather(kept)
        if adalight and 3 < kept == length and self._one_pixel_short(kept):
            kept -= 3
        elif self._got < kept or not kept:
            return False
        elif kept < length:
            if self._swallowed(length) < kept:
                return False
            if adalight:
                self._show(kept)
                if length != kept + 3:  # LedFx never sends its one pixel too many
                    self._skip(length - kept, length)
                return True
            if not self._skip(length - kept, length) or not self._end_mark():
                self._got = 0
                return False
        elif not adalight and not self._end_mark():
            return False
        elif not self._next_waits(0) and self._swallowed(length) < kept and not self._ends_at(0):
            return False
        if not adalight:
            self._usual = length
        self._show(kept)
        return True

    def _gather(self, count: int) -> None:
        assert self._second
        self._got = min(self._got, count)
        early = min(self._have, count - self._got)
        loops.copy(self._pixels.buffer, self._got, self._held, 0, early)
        self._drop(early)
        self._got += early
        if not self._dry:
            self._got += self._second.read_to(self._pixels.buffer, self._got, count - self._got)
            self._dry = self._got < count

    def _one_pixel_short(self, count: int) -> bool:
        """LedFx has counted pixels from 1, so silence or the next "Ada" stands in for the last."""
        if self._got < count or self._have:
            return self._got == count - 3
        loops.copy(self._held, 0, self._pixels.buffer, count - 3, 3)
        self._have = 3
        if self._held[0] == 0x41 and not self._inner_header(0, 1, -1):
            return True
        self._drop(3)
        return False

    def _end_mark(self) -> bool:
        if not self._fill(1) or self._held[0] != TPM2_END:
            return False
        self._drop(1)
        return True

    def _swallowed(self, length: int) -> int:
        """Where a whole header lies among the frame's bytes, or else their number."""
        at = loops.find_header(self._pixels.buffer, 0, self._got, length, self._usual)
        return at if at + ADALIGHT <= self._got else self._got

    def _show(self, length: int) -> None:
        pixels = self._pixels
        loops.clear(pixels.buffer, length - length % pixels.size, pixels.capacity)
        pixels.show()
