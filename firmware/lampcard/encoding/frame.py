"""A frame buffer. It lies in pieces, since a heap seldom has one gap as large."""

from array import array

from ..ports import port

RESIDENT = True

_PIECE_BYTES = 4096  # or one line, if that is longer


class Frame:
    """Each of ``pieces`` holds ``lines_a_piece`` whole lines, and the last may hold fewer."""

    def __init__(self, lines: int, line_bytes: int) -> None:
        self.line_bytes = line_bytes
        self.lines_a_piece = each = max(_PIECE_BYTES // line_bytes, 1)
        self.pieces: list[bytearray] = []
        self.addresses = array("I", bytes(4 * lines))  # of each line
        for first in range(0, lines, each):
            count = min(each, lines - first)
            self.pieces.append(bytearray(count * line_bytes))
            start = port.address(self.pieces[-1])
            for line in range(count):
                self.addresses[first + line] = start + line * line_bytes
        self.table = port.address(self.addresses)

    def line(self, number: int) -> memoryview:
        at = number % self.lines_a_piece * self.line_bytes
        return memoryview(self.pieces[number // self.lines_a_piece])[at : at + self.line_bytes]

    def spans(self, first: int, count: int) -> "list[tuple[int, int]]":
        """The address and the number of words of each stretch that these lines make."""
        found, end = [], first + count
        while first < end:
            stop = min(end, first - first % self.lines_a_piece + self.lines_a_piece)
            found.append((self.addresses[first], (stop - first) * self.line_bytes // 4))
            first = stop
        return found

    def fill(self, line: bytes) -> None:
        """Make every line a copy of this one."""
        for number in range(len(self.addresses)):
            self.line(number)[:] = line
