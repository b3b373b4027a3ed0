"""Milliseconds that wrap round, on either runtime."""

from . import port

_MASK = (1 << 29) - 1  # CircuitPython's period, and half of MicroPython's
_CATCH_UP_MS = 100


def after(moment: int, milliseconds: int) -> int:
    return ((moment & _MASK) + milliseconds) & _MASK


def since(moment: int, now: int) -> int:
    return (now - moment) & _MASK


def wait_until(moment: int) -> int:
    """Returns the moment to count on from: this one, unless it is long past."""
    left = (moment - port.ticks_ms()) & _MASK
    if left > _MASK >> 1:
        return moment if _MASK - left < _CATCH_UP_MS else port.ticks_ms()
    port.sleep_ms(left)
    return moment
