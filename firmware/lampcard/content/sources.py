"""Chooses a stream's receiver. Of all that this loads, only the chosen one need stay."""

from ..config.checks import choice
from ..ports import port
from . import artnet, ddp, sacn, serial_frames
from .pixels import Pixels
from .serial_in_place import InPlaceReceiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device
    from .packets import PacketReceiver

    # The source's name, the display's pixels, and a receiver for either USB or wifi.
    Choice = tuple[str, Pixels, type[serial_frames.Receiver] | None, type[PacketReceiver] | None]

_LARGE_BYTES = 8192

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
    if name in RECEIVERS:
        return name, pixels, None, RECEIVERS[name]
    large = pixels.capacity > _LARGE_BYTES
    in_place = name == "fastusb" and large and pixels.direct and port.VIPER
    return name, pixels, InPlaceReceiver if in_place else serial_frames.Receiver, None
