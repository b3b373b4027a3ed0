"""Puts a sender's pixels into a display, whatever its pixel format."""

from ..config.errors import bad
from ..ports import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from . import loops_plain as loops
elif port.VIPER:
    from . import loops_viper as loops
else:
    from . import loops_plain as loops

__all__ = ["Pixels", "check_open", "loops"]


def check_open(display: "Device") -> None:
    """A stream in the background ends with its display."""
    try:
        display.buffer  # noqa: B018
    except ValueError:
        raise EOFError


class _Slices:
    def __getitem__(self, index: slice) -> slice:
        return index


_ALL = _Slices()[:]  # made once, since writing [:] allocates and the board has no slice()


class Pixels:
    """``size`` is the bytes of a pixel on the wire, and ``capacity`` those of a whole frame.

    If ``direct``, the wire has the format of ``buffer``.
    """

    def __init__(self, display: "Device", stream_format: str) -> None:
        picture = display._picture
        self._step = 2 if stream_format.endswith("16") else 1
        self._given = len(stream_format.rstrip("16"))
        self._channels, self._sample = picture.channels, picture.sample
        if self._given > self._channels:
            raise bad("stream_format", stream_format, "must be rgb or rgb16 on an RGB display")
        self._pixel_bytes = picture.pixel_bytes
        self.display, self.buffer, self.show = display, display.buffer, display.show
        self.width = picture.width or picture.count
        self.size = self._given * self._step
        self.capacity = picture.count * self.size
        self.direct = self._sample == 8 and self._step == 1 and self._given == self._channels

    def room(self, size: int) -> bytearray:
        """A buffer for a frame that is still arriving."""
        try:
            return bytearray(size)
        except MemoryError:
            raise MemoryError("streaming to this display needs %d more bytes of RAM" % size)

    def load(self, source: "bytearray | memoryview", length: int) -> None:
        """Take the whole pixels in the first ``length`` of ``capacity`` bytes; blacken the rest."""
        count, buffer = length // self.size, self.buffer
        if self.direct:
            buffer[_ALL] = source
        else:
            loops.convert(
                buffer, self._channels, self._sample, source, self._given, self._step, count
            )
        loops.clear(buffer, count * self._pixel_bytes, len(buffer))
