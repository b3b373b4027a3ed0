"""Pictures from elsewhere: a sender's stream, or an animation stored on the board."""

from ..config.checks import choice
from .pixels import Pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..display.device import Device

__all__ = ["stream"]


def stream(display: "Device", source: "str | None" = None) -> None:
    """Show what a sender sends, until Ctrl-C raises KeyboardInterrupt.

    ``source`` is "usb" (Adalight and TPM2) or "ddp" (wifi). Without one, it is the display's
    ``stream`` setting, or "usb" if that is off.
    """
    settings = display._settings
    if source is None:
        source = "ddp" if settings.get("stream") == "ddp" else "usb"
    source = choice("source", source, ("usb", "ddp"))
    pixels = Pixels(display, settings.get("stream_format", "rgb"))
    if source == "usb":
        from .serial_frames import receive

        receive(pixels)
    else:
        from .ddp import listen

        listen(pixels, settings)
