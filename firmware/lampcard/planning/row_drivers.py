"""Row drivers: the levels on lines A, B, C, ... that select each scan line.

Levels here are logical: 0 on every line is the idle state, with as much off as the kind allows.
"""

from ..config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings

    Steps = list[tuple[int, int]]

LINES = "abcdefgh"

_A, _B, _C = 1, 2, 4
_SETTLE_NS = 80  # DP32020A: 60 ns of setup and of hold
_PULSE_NS = 520  # DP32020A: 500 ns
_BREAK_NS = 200  # between one row switch opening and the next closing


class RowDriver:
    """A binary decoder, and what the other kinds have in common with one."""

    name = "binary"
    most_lines = 64
    shifts = False  # whether line A clocks a shift register
    idle_high = 0  # the lines whose pin is high at logical 0

    def wires(self, scan: int) -> int:
        """How many of the lines A, B, C, ... it uses."""
        if scan > self.most_lines:
            reach = "%s rows reach %d lines; try row_driver='shift'"
            raise bad("scan", scan, reach % (self.name, self.most_lines))
        return self._wires(scan)

    def _wires(self, scan: int) -> int:
        count = 0
        while 1 << count < scan:
            count += 1
        return count

    def reach(self, scan: int) -> "tuple[int, int]":
        """The fewest and the most lines that it can step through, when wired for this scan."""
        return 1, 1 << self.wires(scan)

    def steps(self, line: int, scan: int) -> "Steps":
        """(levels, least nanoseconds) from the line before to this one. The last step stays."""
        return [(line, 0)]


class OneHot(RowDriver):
    name = "one_hot"
    most_lines = len(LINES)

    def _wires(self, scan: int) -> int:
        return scan

    def reach(self, scan: int) -> "tuple[int, int]":
        return 1, scan

    def steps(self, line: int, scan: int) -> "Steps":
        return [(0, _BREAK_NS), (1 << line, 0)]


class Shift(RowDriver):
    """A token in a shift register: A is its clock, and C its input."""

    name = "shift"
    shifts = True

    def _wires(self, scan: int) -> int:
        return 3

    def reach(self, scan: int) -> "tuple[int, int]":
        return scan, self.most_lines  # if it were restarted early, it would hold two tokens

    def steps(self, line: int, scan: int) -> "Steps":
        return _clock(_C * (line == 0))


class ShiftBlank(Shift):
    """The same, with B blanking the rows while the token moves."""

    name = "shift_blank"
    idle_high = _B

    def steps(self, line: int, scan: int) -> "Steps":
        token = _C * (line == 0)
        return _clock(token) + [(token | _B, 0)]


class Sm5266(RowDriver):
    """Every bank holds the same 8 bits, and D and E pick one. C enables shifting."""

    name = "sm5266"
    most_lines = 32
    shifts = True
    idle_high = _C

    def _wires(self, scan: int) -> int:
        return max(super()._wires(scan), 3)

    def reach(self, scan: int) -> "tuple[int, int]":
        return scan, scan

    def steps(self, line: int, scan: int) -> "Steps":
        # Moving the single token on, rather than shifting 8 new bits, means there are never two.
        bank = line >> 3 << 3
        result = _clock(bank) * (-scan % 8 if line == 0 else 0)
        return result + _clock(bank | _B * (line % 8 == 0)) + [(bank | _C, 0)]


class TwoWire(Shift):
    """A is the clock and B the data, low for the lit row. The outputs lag by one clock."""

    name = "ab"
    idle_high = _A | _B

    def _wires(self, scan: int) -> int:
        return 2

    def steps(self, line: int, scan: int) -> "Steps":
        # The whole register each line, last row first, as hzeller/rpi-rgb-led-matrix sends it.
        result = []
        for bit in range(scan + 1):
            token = _B * (line == max(scan - 1 - bit, 0))
            result += [(token | _A, _SETTLE_NS), (token, _SETTLE_NS)]
        return result


KINDS = {kind.name: kind() for kind in (RowDriver, OneHot, Shift, ShiftBlank, Sm5266, TwoWire)}


def chosen(settings: "Settings") -> RowDriver:
    return KINDS[settings.get("row_driver", "binary")]


def _clock(levels: int) -> "Steps":
    return [(levels, _SETTLE_NS), (levels | _A, _PULSE_NS), (levels, _SETTLE_NS)]
