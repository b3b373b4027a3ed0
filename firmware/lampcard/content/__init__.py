"""Pictures from elsewhere: a sender's stream, or an animation stored on the board."""

from ..config.checks import choice
from ..ports.memory import TemporaryCode
from .pixels import Pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings
    from ..display.device import Device
    from ..ports.interfaces import Listener
    from .packets import PacketReceiver

__all__ = ["stream"]


def stream(display: "Device", source: "str | None" = None) -> None:
    """Show what a sender sends, until Ctrl-C raises KeyboardInterrupt.

    ``source`` is a value of the ``stream`` setting. Without one, it is the display's own, or "usb"
    if that is off.
    """
    settings = display._settings
    if source is None:
        source = settings.get("stream", "off").replace("off", "usb")
    source = choice("source", source, ("usb", "ddp", "sacn", "artnet"))
    pixels = Pixels(display, settings.get("stream_format", "rgb"))
    if source == "usb":
        from .serial_frames import receive

        receive(pixels)
    else:
        with TemporaryCode():
            receiver, listener = _network(source, pixels, settings)
        with listener:
            receiver.run(listener)


def _network(
    protocol: str, pixels: Pixels, settings: "Settings"
) -> "tuple[PacketReceiver, Listener]":
    from .network import RECEIVERS, wifi_listener

    return RECEIVERS[protocol](pixels, settings), wifi_listener(protocol)
