"""Pictures from elsewhere: a sender's stream, or an animation stored on the board."""

from ..ports.memory import TemporaryCode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from .sources import Source

__all__ = ["stream"]


def stream(display: "Device", source: "str | None" = None, *, background: bool = False) -> None:
    """Show what a sender sends, until Ctrl-C raises KeyboardInterrupt.

    ``source`` is a value of the ``stream`` setting. Without one, it is the display's own, or "usb"
    if that is off. With ``background``, MicroPython's "fastusb" returns at once, and plays whenever
    the board is at its prompt.
    """
    with TemporaryCode():
        receiver, link = _choose(display, source)
    receiver.serve(link, background)


def _choose(display: "Device", source: "str | None") -> "Source":
    from .sources import choose

    return choose(display, source)
