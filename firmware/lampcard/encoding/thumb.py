"""The fast encoder for Arm cores, under both runtimes. `thumb_kernel` writes its code."""

from array import array

from ..ports import memory, port
from .encoder import TABLE_WORDS, Encoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..planning.gamma import Table
    from .frame import Frame

RESIDENT = True


class Kernel:
    """Machine code for f(unused, pixels, tables, the addresses of a frame's lines).

    Its tables hold levels with their bits spread to ``places``, which lists them from the lowest
    bit; or, with no places, knots. ``held`` is whatever the code has the address of.
    """

    def __init__(self, code: "array[int]", places: bytearray, held: object) -> None:
        self.code, self.places, self.held = code, places, held


class ThumbEncoder(Encoder):
    """One call encodes a whole frame, so Ctrl-C cannot leave half of one."""

    FAST = True

    def __init__(self, kernel: Kernel, pixels: bytearray, call: "Callable[[int], int]") -> None:
        self._kernel, self._pixels, self._call = kernel, pixels, call
        self._arguments = array("I", [port.address(kernel.code), port.address(pixels), 0, 0])
        self._at = port.address(self._arguments)

    def prepare(self, tables: "list[Table]", old: "array[int] | None" = None) -> "array[int]":
        """First its own address, then the bytes from one channel's table to the next.

        If all are alike there is one table, and that step is 0.
        """
        alike = all(table is tables[0] for table in tables)
        tables = tables[:1] if alike else tables
        size = 2 + TABLE_WORDS * len(tables)
        words = old if old and len(old) >= size else memory.words(size)
        words[0], words[1] = port.address(words), 0 if alike else 4 * TABLE_WORDS
        a, b, c, d = nibbles = [0], [0], [0], [0]  # each value of each nibble, spread
        places = self._kernel.places
        for bit, place in enumerate(places):
            nibbles[bit >> 2].extend([value | 1 << place for value in nibbles[bit >> 2]])
        for channel, table in enumerate(tables):
            for at, v in enumerate(table.each_level(), 2 + channel * TABLE_WORDS):
                words[at] = (
                    a[v & 15] | b[v >> 4 & 15] | c[v >> 8 & 15] | d[v >> 12] if places else v
                )
        return words

    def encode(self, tables: "array[int]", frame: "Frame") -> int:
        arguments = self._arguments
        arguments[2], arguments[3] = tables[0] + 4, frame.table
        return self._call(self._at)
