"""The DMA program of `dp33xx.dma_program`, with one header that serves every register.

These chips have up to 47 registers, and a header of five words for each would not fit in RAM.
So DMA walks a list. It copies an entry to a staging place, from which the header sends the
register's word once for each chip. An entry is:

    4 words   the register's word, a byte a slot
    1 word    the address of the next entry
    1 word    the block at which the next turn begins; the last entry's closes the round
"""

from array import array

from ...ports import port
from ..dp33xx.dma_program import Header, RowProgram, SpwmProgram

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..dp33xx.plan import Table

RESIDENT = True

ENTRY_WORDS = 6


class KeyedProgram(SpwmProgram):
    def __init__(self, blocks: "array[int]", header: Header, rows: RowProgram) -> None:
        super().__init__(blocks, header, rows)
        self._ring: dict[int, array[int]] = {}

    def link(self, table: "Table", order: "list[int]", step: int, round_end: int) -> int:
        """Make the list, and return its first entry. Each lies apart, to fit a heap in pieces."""
        for address in order:
            self._ring[address] = self.header_for(address, table[address]) + array("I", (0, step))
        for n, address in enumerate(order):
            self._ring[order[n - 1]][4] = port.address(self._ring[address])
        self._ring[order[-1]][5] = round_end
        return port.address(self._ring[order[0]])

    def make_urgent(self, address: int) -> None:
        self.replace(address, self._ring[address], port.address(self._ring[address]))

    def replace(self, address: int, header: "array[int]", at: int) -> None:
        """DMA itself copies the new word into the list, so it never reads half of one.

        The two urgent blocks copy from ``at`` to the entry, and from there to staging.
        """
        blocks, urgent = self._blocks, self.urgent_at
        blocks[urgent + 1] = blocks[urgent + 4] = port.address(self._ring[address])
        blocks[urgent], self.headers[address] = at, header
