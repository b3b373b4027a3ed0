"""The board's end of `lampcard show`: frames in the stored format, one at a time over USB."""

from .animation import Frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from ..ports.interfaces import SerialLine

FRAME = b"F"  # comes before each frame
READY, LOST = b"\x06", b"\x15"  # the answers: send the next; wait, then send a whole one
_QUIET_MS = 100


def follow(display: "Device", line: "SerialLine") -> None:
    """Until a Ctrl-C between frames."""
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
            try:
                frames.load()
            except ValueError:
                calm = False
            else:
                display.show()
            line.write(READY if calm else LOST)
        elif byte != 13:  # mpremote sends a return before its Ctrl-C
            calm = False
