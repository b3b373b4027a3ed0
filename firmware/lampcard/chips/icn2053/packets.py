"""The packets that the data machine plays. pio/gclk_packets.inc describes them."""

from array import array

from ...planning.layout import Layout
from .pio_programs import LOW, SCAN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..word_registers.register_map import Table

# Commands, as the clocks under LE (FM6363 guide, table 1).
VSYNC, OUTPUTS_ON, OUTPUTS_OFF, ALLOW_WRITE = 3, 12, 13, 14
_WRITE = {1: 4, 2: 6, 3: 8, 4: 10, 5: 2}


class Packets:
    """``offset`` is where the display's programs begin. Each data program has the same labels."""

    def __init__(self, layout: Layout, offset: int) -> None:
        self._layout, self._offset = layout, offset + len(SCAN)
        self.slot_bits, self.word_bits = (6, 30) if layout.frame.packed else (8, 32)

    def _head(self, routine: str, x: int, y: int) -> int:
        return x | (y | self._offset + LOW.labels[routine] << 4) << self.word_bits - 9

    def idle(self, clocks: int) -> "array[int]":
        """Run DCLK, and then wait for the scan to pause."""
        return array("I", [self._head("idle", clocks - 1, 0)])

    def resume(self) -> "array[int]":
        return array("I", [self._head("resume", 0, 0)])

    def black_latch(self) -> bytes:
        frame, bits = self._layout.frame, self._layout.chains[0]
        if frame.packed:
            head = self._head("levels", bits // 16 - 1, 14)
        else:
            head = self._head("shift", bits - 2, 0)
        return head.to_bytes(4, "little") + bytes(frame.line_bytes // 16 - 4)

    def commands(self, *widths: int) -> "array[int]":
        words = array("I")
        for width in widths:
            self._shift(words, bytes(width + 1), width)
        return words

    def writes(self, table: "Table") -> "array[int]":
        """Every register, each to the whole chain."""
        words, lanes = array("I"), self._layout.frame.passes[0].lanes
        for number in sorted(table):
            slots = bytes(
                sum((table[number][color] >> place & 1) << bit for bit, _, color in lanes)
                for place in range(15, -1, -1)
            )
            words.extend(self.commands(ALLOW_WRITE))
            self._shift(words, slots * (self._layout.chains[0] // 16), _WRITE[number])
        return words

    def _shift(self, words: "array[int]", slots: bytes, width: int) -> None:
        """Add these slots, with LE over the last ``width``. Idle ones in front fill the words."""
        each = self.word_bits // self.slot_bits
        slots = bytes(-len(slots) % each) + slots
        words.append(self._head("shift", len(slots) - width - 1, width - 1))
        for at in range(0, len(slots), each):
            words.append(sum(slots[at + n] << n * self.slot_bits for n in range(each)))
