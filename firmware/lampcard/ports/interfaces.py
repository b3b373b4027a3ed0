"""What each port's USB line and UDP port offer. Only the type checker reads this module."""

from typing import Protocol


class SerialLine(Protocol):
    """USB serial as a line that passes every byte value, and whose reads give up in silence."""

    def __enter__(self) -> "SerialLine": ...

    def __exit__(self, *exception: object) -> None: ...

    def write(self, data: bytes) -> None: ...

    def byte(self, milliseconds: int) -> int:
        """The next byte, or -1 if none comes in this time."""

    def read(self, buffer: "bytearray | memoryview", count: int) -> int:
        """Read up to a few thousand bytes, and return how many came."""


class Listener(Protocol):
    packets: bytearray

    def __enter__(self) -> "Listener": ...

    def __exit__(self, *exception: object) -> None: ...

    def read(self, milliseconds: int) -> int:
        """Read into `packets`, and return the number of bytes: 0 if none come in this time."""
