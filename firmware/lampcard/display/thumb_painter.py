"""Runs the loops of kernels/drawing.py, on Arm cores under both runtimes.

A loop is given a job: words that begin with its address and the display's shape. Most never
change. `text` and `blit` take more arguments than a call has, so each call takes
a job of its own from a pool, and a Timer that interrupts it takes another.
"""

from array import array
from builtins import isinstance, len, str  # noqa: UP029

from ..planning.layout import BLACK_BYTES
from ..ports import port
from .glyphs import PAGES
from .painter import Painter
from .thumb_loops import BLIT, BOX, DOT, HIGHEST, LINE, TEXT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..planning.layout import PixelFormat
    from .painter import Ink

_ARGUMENTS = 9  # words, of the loop that has the most


class ThumbPainter(Painter):
    run: "Callable[..., int]"

    def __init__(
        self,
        buffer: memoryview,
        picture: "PixelFormat",
        pixels: bytearray,
        call: "Callable[..., int]",
    ) -> None:
        """``buffer`` is ``pixels`` from BLACK_BYTES on."""
        super().__init__(buffer, picture)
        self.run = call
        self._held: list[object] = [pixels]  # all that the loops have the address of
        self._origin = port.address(pixels) + BLACK_BYTES
        self._text, self._blit = self._address(TEXT), self._address(BLIT)
        self.dot, self.box, self.line = (
            self._job(self._address(c), 0)[1] for c in (DOT, BOX, LINE)
        )
        self._highest = self._job(self._address(HIGHEST), 0)[1]
        self._pool = [self._job(0, _ARGUMENTS)]
        pages = [self._address(page) for page in PAGES]
        self._font = self._address(array("I", pages + [pages[-1] + len(PAGES[-1])]))

    def _address(self, data: "bytes | array[int]") -> int:
        try:
            at = port.address(data)
        except OSError:  # it is frozen into the runtime's image
            return self._address(array("B", data))
        self._held.append(data)
        return at

    def _job(self, code: int, arguments: int) -> "tuple[array[int], int]":
        """The words, and their address."""
        shape = [self._origin, self.width, self.height, self.size, self.width * self.size]
        job = array("i", [code] + shape + [0] * arguments)
        return job, self._address(job)

    def highest(self, data: "bytes | memoryview") -> int:
        return self.run(self._highest, data, len(data), 0)

    # @micropython.native
    def text(self, text: "str | bytes", x: int, y: int, ink: "Ink", scale: int) -> None:
        job, at = taken = self._pool.pop() if self._pool else self._job(0, _ARGUMENTS)
        job[0] = self._text
        job[6], job[7], job[8] = x, y, len(text)
        job[9], job[10] = scale, self._font if isinstance(text, str) else 0
        self.run(at, 0, text, ink)
        self._pool.append(taken)

    # @micropython.native
    def blit(
        self,
        source: "bytes | memoryview",
        first: int,
        stride: int,
        start: int,
        count: int,
        rows: int,
        key: "Ink | None",
        palette: "bytes | None",
    ) -> None:
        job, at = taken = self._pool.pop() if self._pool else self._job(0, _ARGUMENTS)
        size = self.size
        step = 1 if palette else size
        across, down = 1 if count > 0 else -1, 1 if rows > 0 else -1
        job[0] = self._blit
        job[6], job[7], job[8] = self._origin + start * size, across * size, down * job[5]
        job[9], job[10], job[11] = first * step, across * step, down * stride * step
        job[12], job[13], job[14] = across * count, down * rows, 0 if key is None else step
        self.run(at, palette or 0, self._origin if source is self.buffer else source, key or 0)
        self._pool.append(taken)
