"""A Pico running a real MicroPython image on the emulator, reached over its USB serial port."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from littlefs import LittleFS

from .emulator import Emulator, UsbSerial

_BLOCK = 4096
_PROMPT, _RAW_PROMPT = b">>> ", b"raw REPL; CTRL-B to exit\r\n>"


class BoardError(Exception):
    """The board raised an exception, or did not answer."""


def _file_system(size: int, mount: bool = True) -> LittleFS:
    return LittleFS(block_size=_BLOCK, block_count=size // _BLOCK, prog_size=256, mount=mount)


class Pico:
    """Powers up with these files. ``greeting`` is what it printed before its first prompt."""

    def __init__(self, image: Path, files: Mapping[str, bytes]) -> None:
        self.chip = Emulator(image)
        fs = _file_system(self.chip.board.files_bytes)
        for name, data in files.items():
            if "/" in name:
                fs.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
            with fs.open(name, "wb") as file:
                file.write(data)
        self._power_up(bytes(fs.context.buffer))
        self._connect()
        self.serial.write(b"\r")  # what was printed before USB came up waits for more output
        self.greeting = self.read_until(_PROMPT, 40).decode()
        self.read_until(_PROMPT)

    def _power_up(self, file_system: bytes) -> None:
        self.chip.write_flash(self.chip.board.files_offset, file_system)
        self.serial = UsbSerial(self.chip)
        self._raw = False

    def _connect(self) -> None:
        if not self.chip.run(2e10, lambda: self.serial.connected):
            raise BoardError("the board did not connect over USB")

    def reconnect(self) -> None:
        """Wait for the board to leave the bus and come back, as when its ports change."""
        if not self.chip.run(2e10, lambda: not self.serial.connected):
            raise BoardError("the board stayed on the bus")
        self._connect()
        self.chip.run(5e7)
        self.serial.received.clear()

    def files(self) -> dict[str, bytes]:
        """What a power cut now would leave in the file system."""
        board = self.chip.board
        fs = _file_system(board.files_bytes, mount=False)
        fs.context.buffer[:] = self.chip.read_flash(board.files_offset, board.files_bytes)
        fs.mount()
        found = {}
        for folder, _, names in fs.walk("/"):
            for name in names:
                path = PurePosixPath(folder, name)
                with fs.open(str(path), "rb") as file:
                    found[str(path).lstrip("/")] = bytes(file.read())
        return found

    def read_until(self, ending: bytes, seconds: float = 20) -> bytes:
        """Run until the board has printed ``ending``, for at most this long in emulated time."""
        received = self.serial.received
        if not self.chip.run(seconds * 1e9, lambda: ending in received):
            raise BoardError(f"no {ending!r} from the board, only {bytes(received)!r}")
        end = received.index(ending) + len(ending)
        text = bytes(received[: end - len(ending)])
        del received[:end]
        return text

    def begin(self, source: str) -> None:
        """Start a script at the raw REPL, keeping the REPL's variables."""
        if not self._raw:
            self.serial.write(b"\x01")
            self.read_until(_RAW_PROMPT)
            self._raw = True
        self.serial.write(source.encode() + b"\x04")
        self.read_until(b"OK")

    def finish(self, seconds: float = 20) -> str:
        """Wait for the script, and return what it printed."""
        printed = self.read_until(b"\x04", seconds).decode()
        failure = self.read_until(b"\x04>").decode()
        if failure:
            raise BoardError(printed + failure)
        return printed.replace("\r\n", "\n")

    def run(self, source: str, seconds: float = 20) -> str:
        self.begin(source)
        return self.finish(seconds)

    def value(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))"))

    def soft_reset(self) -> str:
        """Ctrl-C, then Ctrl-D at the same REPL. At the raw one, main.py does not run."""
        self.serial.write(b"\x03")
        self.chip.run(2e6)
        self.serial.write(b"\x04")
        self.read_until(b"soft reboot")
        return self.read_until(_RAW_PROMPT if self._raw else _PROMPT).decode()
