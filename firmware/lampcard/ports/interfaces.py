"""What each port's USB line and UDP port offer. Only the type checker reads this module."""

from collections.abc import Callable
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

    def waiting(self) -> int:
        """How many bytes can be read at once. More may lie behind them."""

    def second(self) -> "SecondPort | None":
        """Itself, unless it is the REPL's port."""


class SecondPort(SerialLine, Protocol):
    """A port for pixels alone."""

    def read_to(self, buffer: "bytearray | memoryview", at: int, count: int) -> int:
        """`read` any number of bytes, to a place in the buffer."""

    def play(self, step: Callable[[int], bool], guest: bool) -> bool:
        """Call ``step(0)`` over and over while the REPL is idle. False if this runtime cannot.

        A step returns whether it found work, and raises EOFError to end. A guest stands in for the
        usual step until the computer closes the port.
        """


class Listener(Protocol):
    """A UDP port."""

    packets: bytearray
    now_ms: int  # when the last read returned, on a clock that may wrap round
    sender: str  # the address that `read_one` last heard

    def __enter__(self) -> "Listener": ...

    def __exit__(self, *exception: object) -> None: ...

    def read(self, milliseconds: int) -> int:
        """Read into `packets`, and return the number of bytes: 0 if none come in this time.

        Several packets may lie end to end.
        """

    def read_one(self, milliseconds: int) -> int:
        """`read` for just one packet, whose `sender` is noted. On a board this makes garbage."""

    def reply(self, data: bytearray) -> None:
        """Send to `sender`, at the port that it sent from and at this one's number."""

    def identity(self) -> "tuple[bytes, bytes]":
        """The IPv4 and MAC addresses at which `sender` reaches this port."""

    def join(self, group: bytes) -> bool:
        """Receive a multicast group too. False if there is no room for it."""
