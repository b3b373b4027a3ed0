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
    bit; or, with no places, knots. ``levels`` is the code that makes them, from kernels/levels.py.
    ``held`` is whatever the code has the address of.
    """

    def __init__(
        self, code: "array[int]", levels: "array[int]", places: bytearray, held: object
    ) -> None:
        self.code, self.levels, self.places, self.held = code, levels, places, held


class ThumbEncoder(Encoder):
    """One call encodes a whole frame, so Ctrl-C cannot leave half of one."""

    FAST = True

    def __init__(self, kernel: Kernel, pixels: bytearray, call: "Callable[..., int]") -> None:
        self._kernel, self._pixels, self._call = kernel, pixels, call
        self._job = array("I", [port.address(kernel.code)])
        self._job_at, self._pixels_at = port.address(self._job), port.address(pixels)

    def prepare(self, tables: "list[Table]", old: "array[int] | None" = None) -> "array[int]":
        """First its own address, then the bytes from one channel's table to the next.

        If all are alike there is one table, and that step is 0.
        """
        alike = all(table is tables[0] for table in tables)
        tables = tables[:1] if alike else tables
        size = 2 + TABLE_WORDS * len(tables)
        words = old if old and len(old) >= size else memory.words(size)
        words[0], words[1] = port.address(words), 0 if alike else 4 * TABLE_WORDS
        kernel = self._kernel
        job = array("I", [port.address(kernel.levels), 0, 0, 0, 0])
        job[4] = port.address(kernel.places) if kernel.places else 0
        at = port.address(job)
        for channel, table in enumerate(tables):
            job[1], job[2], job[3] = table.top >> 15, table.top & 0x7FFF, table.drop
            to = words[0] + 4 * (2 + channel * TABLE_WORDS)
            for piece in table.curve:
                self._call(at, port.address(piece), to, len(piece))
                to += 4 * len(piece)
        return words

    def encode(self, tables: "array[int]", frame: "Frame") -> int:
        return self._call(self._job_at, self._pixels_at, tables[0] + 4, frame.table)
