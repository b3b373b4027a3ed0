"""Chooses a stream's receiver. Of all that this loads, only the chosen one need stay."""

from ..config import wifi
from ..config.checks import choice
from ..ports import port
from . import artnet, ddp, sacn, serial_frames
from .pixels import Pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..display.device import Device
    from .packets import PacketReceiver

    Source = tuple[PacketReceiver | serial_frames.Receiver, Any]  # with what it reads

RECEIVERS: "dict[str, type[PacketReceiver]]" = {
    "ddp": ddp.Receiver,
    "sacn": sacn.Receiver,
    "artnet": artnet.Receiver,
}


def choose(display: "Device", name: "str | None") -> "Source":
    settings = display._settings
    if name is None:
        name = settings.get("stream", "off").replace("off", "usb")
    name = choice("source", name, ("usb", "fastusb", "ddp", "sacn", "artnet"))
    pixels = Pixels(display, settings.get("stream_format", "rgb"))
    if name in RECEIVERS:
        receiver = RECEIVERS[name](pixels, settings)
        return receiver, port.udp_listener(receiver.PORT, wifi.load())
    frames = serial_frames.Receiver(pixels)  # if that finds no RAM, USB is left as it is
    return frames, port.serial_line(name == "fastusb")
