"""A Pico running a real CircuitPython image on the emulator, reached over its USB serial port."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from ..board import tree
from . import fat
from .emulator import Emulator, UsbSerial
from .pico import BoardError, Pico

_SAFE_MODE_NS = 1.4e9
_STATUS_BAR = re.compile(rb"\x1b\]0;.*?\x1b\\|\x1b\[2K\x1b\[0G", re.DOTALL)
DONE = b"Press any key to enter the REPL"


class Circuit(Pico):
    """Powers up with these files on CIRCUITPY, and returns once USB is connected.

    main.py may still be running: follow it with `read_until`, and leave it with `enter_repl`.
    """

    def __init__(self, image: Path, files: Mapping[str, bytes]) -> None:
        self.chip = chip = Emulator(image)
        self._power_up(fat.volume(files, chip.board.files_bytes))
        # The runtime first polls the time for a second, in case of a second reset. Skip that.
        while chip.now_ns < _SAFE_MODE_NS:
            chip.run(2e6)
            chip.idle(1e8)
        self._connect()

    def open_data_port(self) -> UsbSerial:
        """The second USB serial port, if boot.py has enabled it."""
        port = UsbSerial(self.chip, 1)
        self.chip.run(5e7)  # for the request that opened the console
        port.open()
        return port

    def files(self) -> dict[str, bytes]:
        raise BoardError("read CIRCUITPY through the REPL")

    def read_until(self, ending: bytes, seconds: float = 20) -> bytes:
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
    """A board at its prompt, with the firmware, these files, and no main.py."""
    library = {path: data for path, data in tree.circuitpython().items() if "/" in path}
    circuit = Circuit(image, {**library, **(files or {})})
    circuit.read_until(DONE)
    circuit.enter_repl()
    return circuit
