"""CircuitPython's second USB port as an `interfaces.SecondPort`.

Its first always takes 0x03 for Ctrl-C.
"""

import usb_cdc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class DataPort:
    def __init__(self) -> None:
        self._one = bytearray(1)
        self._port: Any = usb_cdc.data
        if self._port is None:
            raise OSError(
                'the USB data port is off: save the profile with stream="usb", and press reset'
            )
        self._port.write_timeout = 0

    def __enter__(self) -> "DataPort":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def second(self) -> "DataPort":
        return self

    def play(self, step: "Callable[[int], bool]", guest: bool) -> bool:
        return False  # nothing runs beside the REPL

    def waiting(self) -> int:
        return self._port.in_waiting

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def byte(self, milliseconds: int) -> int:
        self._port.timeout = milliseconds / 1000
        return self._one[0] if self._port.readinto(self._one) else -1

    def read(self, buffer: "bytearray | memoryview", count: int) -> int:
        self._port.timeout = 0.15  # readinto waits once more after a short read
        return self._port.readinto(buffer, count) or 0

    def read_to(self, buffer: "bytearray | memoryview", at: int, count: int) -> int:
        return self.read(memoryview(buffer)[at:], count)
