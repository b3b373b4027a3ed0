"""Pictures from elsewhere: a sender's stream, or an animation stored on the board."""

from ..ports import port
from ..ports.memory import TemporaryCode, free_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from .sources import Choice

__all__ = ["stream"]


def stream(display: "Device", source: "str | None" = None, *, background: bool = False) -> None:
    """Show what a sender sends, until Ctrl-C raises KeyboardInterrupt.

    ``source`` is a value of the ``stream`` setting. Without one, it is the display's own, or "usb"
    if that is off. With ``background``, MicroPython's "fastusb" returns at once, and plays whenever
    the board is at its prompt.
    """
    # Beside a large display there is room for one step's code, or for the buffers.
    with TemporaryCode():
        source, pixels, over_usb, over_wifi = _choose(display, source)
    free_bytes()
    if over_usb:
        over_usb(pixels).serve(port.serial_line(source == "fastusb"), background)
    elif over_wifi:
        with TemporaryCode():
            credentials = _credentials()
        free_bytes()
        receiver = over_wifi(pixels, display._settings)
        with port.udp_listener(receiver.PORT, credentials) as listener:
            receiver.run(listener)


def _choose(display: "Device", source: "str | None") -> "Choice":
    from .sources import choose

    return choose(display, source)


def _credentials() -> "dict[str, str] | None":
    from ..config import wifi

    return wifi.load()
