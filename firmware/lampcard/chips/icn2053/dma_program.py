"""The DMA program of a GCLK panel. The data machine's side is, for each frame:

    BUSY = 1, then through GATE to one of:
      a buffer's path   TAKEN = its ticket, upload, BUSY = 0, idle, outputs on, VSYNC
      closed            BUSY = 0, idle
      ending            idle, outputs off, and nothing more
    then every register, and resume.

The scan machine plays a frame's scans meanwhile, and pauses from the end of "idle" to "resume".
A closed gate leaves out the VSYNC with the upload, so the old picture stays.
"""

from ...ports import port
from ..dma_program import GATE, DmaProgram

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

RESIDENT = True

SCANNER, SENDER = 0, 1  # the machines
BUSY = GATE + 1


class GclkProgram(DmaProgram):
    """Each frame sends the register ``writes``, whose address is at ``blocks[writes_at]``."""

    def __init__(self, blocks: "array[int]", writes_at: int, writes: "array[int]") -> None:
        super().__init__()
        self.closed = self.ending = 0
        self._blocks, self._writes_at = blocks, writes_at
        self._writes = self._retired = writes

    def rewrite(self, writes: "array[int]") -> None:
        """DMA may be reading the old ones, so they stay until the next change, a frame later."""
        self._retired, self._writes = self._writes, writes
        self._blocks[self._writes_at] = port.address(writes)
