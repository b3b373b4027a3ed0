"""The DMA program of `dp33xx.dma_program`, with one header that serves every register.

These chips have up to 47 registers, and a header of five words for each would not fit in RAM.
So DMA walks a list. It copies an entry to a staging place, from which the header sends the
register's word once for each chip. An entry is:

    4 words   the register's word, a byte a slot
    1 word    the address of the next entry
    1 word    the block at which the next turn begins; the last entry's closes the round
"""

from array import array

from ..dp33xx.dma_program import Header, RowProgram, SpwmProgram

RESIDENT = True

ENTRY_WORDS = 6


class KeyedProgram(SpwmProgram):
    """The list lies at ``first``, with the registers in ``order``."""

    def __init__(
        self, blocks: "array[int]", header: Header, rows: RowProgram, order: "list[int]", first: int
    ) -> None:
        super().__init__(blocks, header, rows)
        self._order, self._first = order, first

    def make_urgent(self, address: int) -> None:
        self._aim(address, self._entry(address))

    def replace(self, address: int, header: "array[int]", at: int) -> None:
        """DMA itself copies the new word into the list, so it never reads half of one."""
        self.headers[address] = header
        self._aim(address, at)

    def _entry(self, address: int) -> int:
        return self._first + 4 * ENTRY_WORDS * self._order.index(address)

    def _aim(self, address: int, source: int) -> None:
        """Set the two urgent blocks: from ``source`` to the entry, and from there to staging."""
        blocks, at = self._blocks, self.urgent_at
        blocks[at] = source
        blocks[at + 1] = blocks[at + 4] = self._entry(address)
