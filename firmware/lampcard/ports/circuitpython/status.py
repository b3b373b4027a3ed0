"""Keeps main.py running, with the state of things on the board's NeoPixel if it has one."""

import time

import board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from neopixel import NeoPixel

RUNNING, NO_PROFILE, FAULT = (0, 24, 0), (0, 0, 24), (24, 0, 0)


def _light(color: "tuple[int, int, int]") -> "NeoPixel | None":
    """The NeoPixel, showing this colour, or None if there is none to use."""
    pin = getattr(board, "NEOPIXEL", None)
    if pin is None:
        return None
    try:
        from neopixel import NeoPixel

        pixel = NeoPixel(pin, 1)
        pixel.fill(color)
        return pixel
    except ImportError:
        print("lampcard: to see the status on the NeoPixel, run: circup install neopixel")
    except (ValueError, MemoryError):  # the display has that pin, or all the RAM
        pass
    return None


def hold(running: bool, fault: bool) -> None:
    """Return only if there is neither a display nor a status to keep up."""
    pixel = _light(RUNNING if running else FAULT if fault else NO_PROFILE)
    if not running and pixel is None:
        return
    print("lampcard: for the REPL press Ctrl-C, which ends the display, and then any key. There:")
    print("    import lampcard; display = lampcard.open()")
    try:
        while True:
            time.sleep(0.1)  # 9.1 may sleep on to the end after it has seen Ctrl-C
    finally:
        if pixel is not None:
            pixel.deinit()
