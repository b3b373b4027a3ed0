"""The GPIO behind a runtime's own pin object."""

import sys


def gpio_of(pin: object) -> "int | None":
    """None if it is no pin of the processor, as a Pico W's LED is not."""
    if type(pin).__name__ != "Pin":
        return None
    if sys.implementation.name == "circuitpython":
        # Its printed name is the board's own, and a Feather's D4 is GPIO6.
        pins = __import__("microcontroller").pin
        found = [n for n in range(30) if getattr(pins, "GPIO%d" % n, None) is pin]
        return found[0] if found else None
    # machine.Pin tells its number only in print, as in Pin(GPIO16, mode=IN).
    name = repr(pin)[4:].split(",")[0].rstrip(")")
    name = name[4:] if name.startswith("GPIO") else name
    return int(name) if name.isdigit() else None
