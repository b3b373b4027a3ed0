"""Chooses a stream's receiver. Of all that this loads, only the chosen one need stay."""

from ..config.checks import choice
from . import artnet, ddp, sacn, serial_frames
from .pixels import Pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from .packets import PacketReceiver

    # The source's name, the display's pixels, and a receiver for either USB or wifi.
    Choice = tuple[str, Pixels, type[serial_frames.Receiver] | None, type[PacketReceiver] | None]

RECEIVERS: "dict[str, type[PacketReceiver]]" = {
    "ddp": ddp.Receiver,
    "sacn": sacn.Receiver,
    "artnet": artnet.Receiver,
}


def choose(display: "Device", name: "str | None") -> "Choice":
    settings = display._settings
    if name is None:
        name = settings.get("stream", "off").replace("off", "usb")
    name = choice("source", name, ("usb", "fastusb", "ddp", "sacn", "artnet"))
    pixels = Pixels(display, settings.get("stream_format", "rgb"))
    return name, pixels, None if name in RECEIVERS else serial_frames.Receiver, RECEIVERS.get(name)
