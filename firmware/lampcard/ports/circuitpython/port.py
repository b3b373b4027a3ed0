"""CircuitPython 9.1 and newer, on the RP2040 and the RP2350.

rp2pio's own DMA restarts each pass from an interrupt, which a flash write holds up. So rp2pio and
digitalio only reserve the hardware, and the shared engine programs it through memorymap.
"""

import sys
import time
from array import array

from ..hardware import DMA_BASE, FUNCTION_SIO, PAD_OUTPUT, PioClaim

try:
    import atexit

    import microcontroller
    import rp2pio  # noqa: F401
    import supervisor
    from digitalio import DigitalInOut

    from .addresses import HARDWARE, address, mem32, word_at
except ImportError as error:
    _lacking = str(error)
else:
    _lacking = ""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ..interfaces import Listener, SerialLine

RESIDENT = True

try:
    import cyw43  # noqa: F401

    WIFI_PINS: "tuple[int, ...]" = (23, 24, 25, 29)
except ImportError:
    WIFI_PINS = ()
VIPER = False
OUTLIVES_RESET = False  # `at_exit` has run before CircuitPython frees its heap
WORKING_BYTES = 30_000  # what the code that starts or retunes a display takes

_PINS: "dict[int, DigitalInOut]" = {}
_CHANNELS: "list[int]" = []
_pio_claims = 0
_thumb: "tuple[Callable[..., int] | None, object] | None" = None


def ready() -> None:
    """Raise OSError if this runtime cannot drive a display."""
    version = sys.implementation.version[:3]
    if version < (9, 1) or (9, 2, 1) < version < (9, 2, 7):  # those hand out a machine twice
        raise OSError("lampcard needs CircuitPython 9.1 or newer, but not 9.2.2 to 9.2.6")
    if _lacking:
        raise OSError("lampcard needs an RP2040 or RP2350 build of CircuitPython: " + _lacking)
    for probe in (bytearray(b"lamp"), array("I", b"lamp")):
        if word_at(address(probe)) != int.from_bytes(b"lamp", "little"):
            raise OSError("lampcard cannot find a buffer's address in this CircuitPython")


def clock_hz() -> int:
    return microcontroller.cpu.frequency


def pause(microseconds: int) -> None:
    microcontroller.delay_us(microseconds)


def ticks_ms() -> int:
    return supervisor.ticks_ms()


def sleep_ms(milliseconds: int) -> None:
    time.sleep(milliseconds / 1000)


def thumb_caller() -> "Callable[..., int] | None":
    global _thumb
    if _thumb is None:
        from .call_thumb import make_caller

        _thumb = make_caller()
    return _thumb[0]


def frame_buffer(buffer: memoryview, width: int, height: int) -> object:
    raise ValueError("CircuitPython has no framebuf: draw with the display's methods, or blit()")


def claim_pins(gpios: "Iterable[int]") -> None:
    """Reserve pins, so that CircuitPython gives them to nobody else."""
    for gpio in gpios:
        if gpio not in _PINS:
            pin = getattr(microcontroller.pin, "GPIO%d" % gpio, None)  # type: ignore[attr-defined]
            if pin is None:
                raise ValueError("pins: GP%d is not available on this board" % gpio)
            try:
                _PINS[gpio] = DigitalInOut(pin)
            except ValueError:
                raise ValueError("pins: GP%d is in use; deinit() whatever has it" % gpio)
            mem32[HARDWARE.pads + 4 * gpio + 4] = PAD_OUTPUT


def drive(gpio: int, level: int) -> None:
    """Make a pin a plain output. The overrides do it in one write, with no glitch."""
    if gpio not in _PINS:
        claim_pins((gpio,))
    mem32[HARDWARE.io_bank + 8 * gpio + 4] = (
        FUNCTION_SIO | (2 | level) << HARDWARE.outover | 3 << HARDWARE.oeover
    )


def let_go(gpio: int) -> None:
    """The display is done with a pin. It holds its idle level until it has another use."""
    if gpio in _PINS:
        control = HARDWARE.io_bank + 8 * gpio + 4
        holding = mem32[control]
        _PINS.pop(gpio).deinit()
        mem32[control] = holding
        mem32[HARDWARE.pads + 4 * gpio + 4] = PAD_OUTPUT


def claim_dma() -> int:
    """The highest idle channel. CircuitPython cannot reserve one, but it counts up from 0."""
    for channel in range(HARDWARE.dma_channels - 1, -1, -1):
        if channel not in _CHANNELS and not mem32[DMA_BASE + 0x40 * channel + 0x10] & 1:
            _CHANNELS.append(channel)
            return channel
    raise OSError("no DMA channel is free")


def release_dma(channel: int) -> None:
    _CHANNELS.remove(channel)


def next_serial() -> int:
    """A number that no earlier claim of PIO had."""
    global _pio_claims
    _pio_claims += 1
    return _pio_claims


def release_pio(claim: PioClaim) -> None:
    for machine in claim.held[1:]:  # after the placeholder program
        machine.deinit()


def enable_serial_line() -> None:
    """For boot.py, which alone can give CircuitPython its second port."""
    import usb_cdc

    usb_cdc.enable(console=True, data=True)


def serial_line(second: bool = True) -> "SerialLine":
    """Here only the second port passes every byte."""
    from .serial import DataPort

    return DataPort()


def heed_ctrl_c(heed: bool) -> None:
    """Pixels come on the second port, so the first can always heed it."""


def udp_listener(number: int, credentials: "dict[str, str] | None") -> "Listener":
    raise OSError("streaming over wifi needs a Pico W or Pico 2 W, with MicroPython built for it")


def at_exit(orderly: "Callable[[], None]", forced: "Callable[[], None]") -> None:
    # The last runs first. Ctrl-C or a saved file can cut one short, but the next still runs.
    for handler in (forced, forced, forced, orderly, orderly):
        atexit.register(handler)


def hold(running: bool, fault: bool) -> None:
    """The end of main.py. A display ends with its script, so this waits for Ctrl-C."""
    from .status import hold

    hold(running, fault)
