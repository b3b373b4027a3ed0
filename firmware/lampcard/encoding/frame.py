"""A frame buffer."""

from array import array

from ..ports import port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..planning.layout import FrameFormat

RESIDENT = True


class Frame:
    """``addresses`` has that of each line or, with a `line_shift`, piece. It lies at ``table``."""

    def __init__(self, form: "FrameFormat") -> None:
        self._line_bytes, self._each = size, each = form.line_bytes, form.lines_a_piece
        self.addresses = array("I", range(0, form.lines, 1 << form.line_shift))
        self.table = port.address(self.addresses)
        self.pieces = [
            bytearray(min(each, form.lines - n) * size) for n in range(0, form.lines, each)
        ]
        for n, line in enumerate(self.addresses):
            self.addresses[n] = self._address(line)

    def _address(self, line: int) -> int:
        return port.address(self.pieces[line // self._each]) + line % self._each * self._line_bytes

    def spans(self, line: int, end: int) -> "Iterator[tuple[int, int]]":
        """The address and the number of words of each stretch from this line up to that."""
        while line < end:
            stop = min(end, line - line % self._each + self._each)
            yield self._address(line), (stop - line) * self._line_bytes // 4
            line = stop

    def line(self, number: int) -> memoryview:
        at = number % self._each * self._line_bytes
        return memoryview(self.pieces[number // self._each])[at : at + self._line_bytes]

    def fill(self, pattern: bytes) -> None:
        """Make every line of copies of this pattern."""
        for piece in self.pieces:
            view, done = memoryview(piece), len(pattern)
            view[:done] = pattern
            while done < len(view):
                more = min(done, len(view) - done)
                view[done : done + more] = view[:more]
                done += more
