"""What boot.py and main.py do."""

from . import open
from .config.paths import ANIMATION, PROFILE
from .display.registry import saved_settings
from .ports import pins, port
from .ports.memory import TemporaryCode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .display.device import Device

_FAULTS = (ValueError, OSError, MemoryError)


def _exists(path: str) -> bool:
    from .ports import files

    return files.exists(path)


def darken() -> None:
    """Stop what a soft reset left running, and hold the saved display's pins at their idle levels.

    Until then the pads pull down, which turns on an active-low OE.
    """
    with TemporaryCode(linger=True):  # opening the display needs the same code
        _darken()


def _darken() -> None:
    from .display import opening

    opening.stop_orphans()
    if not _exists(PROFILE):
        return
    try:
        layout, settings = opening.lay_out(None, {})
        pins.quiet(layout.wires.pins)
    except ValueError:
        return  # `greet` reports it
    for gpio in layout.wires.pins:
        port.let_go(gpio)
    if settings.get("stream") in ("usb", "fastusb"):
        port.enable_serial_line()


def greet() -> "Device | None":
    """Open the saved profile, then stream, play the stored animation, or show a dim test card.

    Ctrl-C ends the first two. Every fault is printed; if the display cannot open, returns None.
    """
    try:
        with TemporaryCode():
            display = _open()
    except _FAULTS as error:
        print("lampcard:", error)
        port.hold(False, not isinstance(error, ValueError) or _exists(PROFILE))
        return None
    try:
        with TemporaryCode():
            _fill(display)
    except KeyboardInterrupt:
        pass
    except _FAULTS as error:
        print("lampcard:", error)
    try:
        print("lampcard: the display is running as `display`. Try display.help()")
    except KeyboardInterrupt:  # editors send it twice
        pass
    port.hold(True, False)
    return display


def _open() -> "Device":
    port.ready()
    settings = saved_settings()
    if not settings or settings.get("stream") != "usb":
        return open(settings)
    # A sender may not wait for the display to open, and its pixels must not pass for Ctrl-C.
    port.heed_ctrl_c(False)
    try:
        return open(settings)
    except BaseException:
        port.heed_ctrl_c(True)
        raise


def _fill(display: "Device") -> None:
    source = display._settings.get("stream", "off")
    if source != "off":
        try:
            with TemporaryCode():
                display._test_card()
            from .content import stream

            stream(display, background=True)
        finally:
            if source == "usb":
                port.heed_ctrl_c(True)
    elif _exists(ANIMATION):
        try:
            from .content.animation import play

            play(display, ANIMATION)
        except _FAULTS:
            display._test_card()
            raise
    else:
        display._test_card()
