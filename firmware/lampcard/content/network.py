"""Chooses a network receiver. Of all that this loads, only the chosen one need stay."""

from ..config import wifi
from ..ports import port
from . import artnet, ddp, sacn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.interfaces import Listener
    from .packets import PacketReceiver

RECEIVERS: "dict[str, type[PacketReceiver]]" = {
    "ddp": ddp.Receiver,
    "sacn": sacn.Receiver,
    "artnet": artnet.Receiver,
}


def wifi_listener(protocol: str) -> "Listener":
    return port.udp_listener(RECEIVERS[protocol].PORT, wifi.load())
