"""The board's end of `lampcard show`: frames in the stored format, one at a time over USB."""

from .animation import Frames
from .pixels import check_open

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from ..ports.interfaces import SecondPort, SerialLine

FRAME = b"F"  # comes before each frame
READY, LOST = b"\x06", b"\x15"  # the answers: send the next; wait, then send a whole one
_QUIET_MS = 100
_STALE_PIECES = 100  # the most that are passed over at the start


def _show(frames: Frames, display: "Device", line: "SerialLine") -> bool:
    """After `FRAME`. False if the frame is damaged or cut off."""
    try:
        frames.load()
    except ValueError:
        line.write(LOST)
        return False
    line.write(READY)  # the next is on its way while this one is encoded
    display.show()
    return True


def follow(display: "Device", line: "SerialLine") -> None:
    """On the REPL's port, until a Ctrl-C between frames."""
    frames = Frames(display.buffer, line.read)
    line.write(READY)
    calm = True
    while True:
        byte = line.byte(_QUIET_MS)
        if byte < 0:
            calm = True
        elif calm and byte == 3:
            return
        elif calm and byte == FRAME[0]:
            calm = _show(frames, display, line)
        elif byte != 13:  # mpremote sends a return before its Ctrl-C
            calm = False


class Follower(Frames):
    """On a second port, which can read straight into the display's buffer."""

    def __init__(self, display: "Device", line: "SecondPort") -> None:
        super().__init__(display.buffer, line.read)
        self._display, self._line = display, line
        self._calm = True
        for _ in range(_STALE_PIECES):  # of an earlier sender
            self._pass_over()

    def serve(self) -> None:
        """In the background if the runtime can, or else until Ctrl-C."""
        if not self._line.play(self.step, True):
            while True:
                self.step(_QUIET_MS)

    def step(self, milliseconds: int) -> bool:
        check_open(self._display)
        byte = self._line.byte(milliseconds if self._calm else _QUIET_MS)
        if byte < 0:
            self._calm = True
        elif self._calm and byte == FRAME[0]:
            self._calm = _show(self, self._display, self._line)
        else:
            self._calm = False
            self._pass_over()
        return byte >= 0

    def _load_span(self, at: int, end: int) -> None:
        if self._line.read_to(self._buffer, at, end - at) != end - at:
            raise ValueError

    def _pass_over(self) -> None:
        self._line.read(self.chunk, min(self._line.waiting(), len(self.chunk)))
