"""The DMA program that keeps a DP33xx panel going with no CPU.

The data chain, each frame:

    header    VSYNC, PRE_ACT, and the urgent register or else the next in turn
              (with rotate_registers=False, VSYNC alone once each has had its turn)
    gate      open: upload now, then idle. Closed: idle until the last moment for an upload
    late gate open: upload. Closed: idle, and leave out the next header, so nothing tears

The row chain plays the scan groups, and then goes wherever ROW_NEXT says. The two take the same
number of slots a frame, and their machines start together, so they stay in step.
"""

from array import array

from ...ports import port
from ..dma_program import GATE, DmaProgram

RESIDENT = True

ROWS, DATA = 0, 1  # the machines that DMA feeds
# More shared words. A handover writes the first three together with GATE.
LATE_GATE, ROW_NEXT, URGENT, BUSY, SKIPPED, PARKED = range(GATE + 1, GATE + 7)


class Header:
    """The words of a frame's header, with room for one register of every chip (10.4).

    That room is ``slots`` long. It begins ``skip`` slots into word ``at``, which like the rest has
    slots of ``slot_bits``.
    """

    def __init__(
        self,
        words: "array[int]",
        at: int,
        skip: int,
        slots: int,
        slot_bits: int,
        lanes: "list[tuple[int, int, int]]",
    ) -> None:
        self.words, self._at, self._skip, self._slots = words, at, skip, slots
        self._slot_bits, self._lanes = slot_bits, lanes

    def writing(self, address: int, values: "tuple[int, ...]") -> "array[int]":
        """A copy that writes this register."""
        slots = bytearray(16)
        for bit, _, channel in self._lanes:
            word = address << 8 | values[channel]
            for t in range(16):
                slots[t] |= (word >> 15 - t & 1) << bit
        slots = bytearray(bytes(self._skip) + bytes(slots) * (self._slots // 16))
        if self._slot_bits == 8:
            data = array("I", slots)
        else:
            data = array("I")
            for n in range(0, len(slots), 5):
                a, b, c, d, e = slots[n : n + 5]
                data.append(a | b << 6 | c << 12 | d << 18 | e << 24)
        words = array("I", self.words)
        words[self._at : self._at + len(data)] = data
        return words


class RowProgram:
    """The row chain's blocks."""

    def __init__(self, entry: int, loop: int, park: int, kept: object) -> None:
        self.entry, self.loop, self.park, self.kept = entry, loop, park, kept


class SpwmProgram(DmaProgram):
    """``blocks`` are the data chain's."""

    def __init__(self, blocks: "array[int]", header: Header, rows: RowProgram) -> None:
        super().__init__()
        self._blocks, self._header, self.rows = blocks, header, rows
        self.late_paths: list[int] = []  # for LATE_GATE, as `paths` are for GATE
        self.uploads: list[int] = []  # the blocks that send each frame buffer, and then
        self.after_upload = 0  # go to the block that this word names
        self.closed = self.late_closed = 0  # for the gates: there is no frame to upload
        self.rotate = self.urgent = 0  # for URGENT: the next register in turn, or the urgent one
        self.urgent_at = 0  # where `blocks` has the address of the urgent register's header
        self.header_at: dict[int, int] = {}  # and that of each register's
        self.headers: dict[int, array[int]] = {}

    def make_urgent(self, address: int) -> None:
        self._blocks[self.urgent_at] = port.address(self.headers[address])

    def replace(self, address: int, header: "array[int]", at: int) -> None:
        """Put in a header that lies ``at``, and make it the urgent one. This has no branch."""
        self.headers[address] = header
        self._blocks[self.header_at[address]] = self._blocks[self.urgent_at] = at

    def header_for(self, address: int, values: "tuple[int, ...]") -> "array[int]":
        return self._header.writing(address, values)
