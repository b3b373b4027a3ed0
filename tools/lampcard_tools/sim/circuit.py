"""A Pico running a real CircuitPython image on the emulator, reached over its USB serial port."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from ..board import tree
from . import fat
from .chip import Chip, UsbSerial
from .pico import BoardError, Pico

_DRIVE_START, _DRIVE_BYTES = 0x100000, 0x100000
_RECOVERY_NS = 1e7  # USB 2.0, 9.2.6.2: a host leaves a device alone this long after a bus reset
_SAFE_MODE_NS, _START_UP_NS = 1.4e9, 2e10
_STATUS_BAR = re.compile(rb"\x1b\]0;.*?\x1b\\|\x1b\[2K\x1b\[0G", re.DOTALL)
DONE = b"Press any key to enter the REPL"


def precompiled(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A tree with its firmware compiled, which spares the emulator minutes of compiling.

    CircuitPython 9 and 10 load MicroPython's bytecode, version 6, under another first byte.
    """
    result = {}
    for path, content in files.items():
        name = path.removeprefix(f"{tree.PACKAGE}/")
        if name != path:
            path, content = f"{path[:-3]}.mpy", b"C" + tree.compile_module(name, "armv6m")[1:]
        result[path] = content
    return result


class Circuit(Pico):
    """Powers up with these files on CIRCUITPY, and returns once USB is connected.

    main.py may still be running: follow it with `read_until`, and leave it with `enter_repl`.
    """

    def __init__(self, image: Path, files: Mapping[str, bytes], dma_latency: int = 0) -> None:
        self.chip = chip = Chip(dma_latency=dma_latency)
        chip.load_runtime(image)
        chip.flash[_DRIVE_START : _DRIVE_START + _DRIVE_BYTES] = fat.volume(files, _DRIVE_BYTES)
        self.serial = UsbSerial(chip)
        self._raw = False
        # rp2040py sends its first request during the bus reset. CircuitPython 9.1's USB stack
        # then miscounts, and ignores every request after it.
        usb = chip.mcu.usb_ctrl
        first_request = chip.mcu.clock.create_alarm(usb.on_reset_received)
        usb.on_reset_received = lambda: first_request.schedule(_RECOVERY_NS)
        # The runtime first polls the time for a second, in case of a second reset. Skip that.
        while chip.now_ns < _SAFE_MODE_NS:
            chip.run(2e6)
            chip.idle(1e8)
        if not chip.run(_START_UP_NS, lambda: self.serial.connected):
            raise BoardError("CircuitPython did not connect over USB")

    def files(self) -> dict[str, bytes]:
        raise BoardError("read CIRCUITPY through the REPL")

    def read_until(self, ending: bytes, seconds: float = 20) -> bytes:
        chip, received, end = self.chip, self.serial.received, self.chip.now_ns + seconds * 1e9
        chip.run(1e6, lambda: ending in received)
        # Most of the time goes on compiling, before PIO has anything to do.
        chip.run_unobserved(
            lambda: ending in received or chip.mcu.core.waiting or chip.now_ns > end
        )
        return _STATUS_BAR.sub(b"", super().read_until(ending, seconds))

    def interrupt(self) -> str:
        """Ctrl-C in main.py. Returns what the board prints until the script has ended."""
        self.serial.write(b"\x03")
        return self.read_until(DONE).decode()

    def enter_repl(self) -> None:
        """Press a key, once main.py has ended or if there is none."""
        self.serial.write(b"\r")
        self.read_until(b">>> ")


def at_repl(image: Path, files: Mapping[str, bytes] | None = None) -> Circuit:
    """A board at its prompt, with the firmware precompiled, these files, and no main.py."""
    library = {path: data for path, data in tree.circuitpython().items() if "/" in path}
    circuit = Circuit(image, {**precompiled(library), **(files or {})})
    circuit.read_until(DONE)
    circuit.enter_repl()
    return circuit
