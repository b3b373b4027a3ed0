"""MicroPython 1.25 and newer, on the RP2040 and the RP2350."""

import sys
import time

import machine
import micropython
import rp2
from machine import freq as clock_hz
from machine import mem32
from uctypes import addressof

from ..hardware import SRAM_BASE, Hardware, PioClaim

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ..interfaces import Listener, SerialLine

RESIDENT = True
__all__ = ["clock_hz", "mem32"]

_BOARD = sys.implementation._machine
HARDWARE = Hardware("RP2350" in _BOARD)
WIFI_PINS = (23, 24, 25, 29) if " W " in _BOARD.replace(")", "") else ()  # "75 (Pico W)"
VIPER = True
OUTLIVES_RESET = True  # a soft reset leaves pins as they were and, before 1.27, DMA running
WORKING_BYTES = 24_000  # what the code that starts or retunes a display takes

pause: "Callable[[int], None]" = time.sleep_us  # type: ignore[attr-defined]
ticks_ms: "Callable[[], int]" = time.ticks_ms  # type: ignore[attr-defined]
sleep_ms: "Callable[[int], None]" = time.sleep_ms  # type: ignore[attr-defined]
_call: "Callable[..., int] | None" = None
if "RISCV" not in _BOARD:
    from .call_thumb import call as _call
_dma: "dict[int, rp2.DMA]" = {}


def ready() -> None:
    """Raise OSError if this runtime cannot drive a display."""
    if sys.implementation.version[:2] < (1, 25):
        raise OSError("lampcard needs MicroPython 1.25 or newer")


def address(buffer: object) -> int:
    """Where the data of an array or a bytearray lies."""
    at = addressof(buffer)
    if at < SRAM_BASE:  # DMA cannot read PSRAM while flash is written
        raise OSError("lampcard cannot use a heap in PSRAM")
    return at


def thumb_caller() -> "Callable[[int], int] | None":
    """A function that calls Thumb code, or None if this core runs none.

    It takes r0 to r3. r0 is the address of a job: words, of which the first says where the code
    begins. The others are ints or, for the code to read, buffers or a str in UTF-8.
    """
    return _call


def frame_buffer(buffer: memoryview, width: int, height: int) -> object:
    import framebuf

    class FrameBuffer(framebuf.FrameBuffer):
        """Font libraries read its size."""

        def __init__(self) -> None:
            super().__init__(buffer, width, height, framebuf.RGB565)
            self.width, self.height = width, height

    return FrameBuffer()


def claim_pins(gpios: "Iterable[int]") -> None:
    """Pins have no owners here."""


def drive(gpio: int, level: int) -> None:
    """Make a pin a plain output."""
    machine.Pin(gpio, machine.Pin.OUT, value=level)


def send_bits(gpio: int, nanoseconds: "tuple[int, ...]", data: bytes) -> None:
    """Return-to-zero bits, timed by the CPU: high and low of a 0, then of a 1."""
    machine.bitstream(machine.Pin(gpio), 0, nanoseconds, data)


def let_go(gpio: int) -> None:
    """The display is done with a pin. It goes on holding its idle level."""


def claim_dma() -> int:
    """A free channel. Raises OSError if there is none."""
    claim = rp2.DMA()
    _dma[claim.channel] = claim
    return claim.channel


def release_dma(channel: int) -> None:
    _dma.pop(channel).close()


def release_pio(claim: PioClaim) -> None:
    rp2.PIO(claim.block).remove_program(claim.held)


def enable_serial_line() -> None:
    """For boot.py. Here a second port can be made at any time."""


def serial_line(second: bool = False) -> "SerialLine":
    from .serial import ReplLine, second_port

    return second_port() if second else ReplLine()


def heed_ctrl_c(heed: bool) -> None:
    """While it is not heeded, 0x03 waits to be read like any other byte."""
    micropython.kbd_intr(3 if heed else -1)


def udp_listener(number: int, credentials: "dict[str, str] | None") -> "Listener":
    from .network import WifiListener

    return WifiListener(number, credentials)


def at_exit(orderly: "Callable[[], None]", forced: "Callable[[], None]") -> None:
    """How to release the displays when the script ends. Here they outlive it."""


def hold(running: bool, fault: bool) -> None:
    """The end of main.py. Here a display outlives the script, so there is nothing to do."""
