"""How the CPU and DMA hand frames over: through a few shared words, and with no interrupt."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ..encoding.frame import Frame
    from ..planning.layout import FrameFormat
    from ..ports.dma_chain import Chain

RESIDENT = True

# Each frame buffer has a ticket, which DMA copies to TAKEN as it begins on that buffer. GATE
# names the control block that DMA goes to for the next frame. A family's own words follow it.
TAKEN, TICKET, GATE = 0, 1, 3


class DmaProgram:
    """Control blocks, as a family's `dma_builder` returns them. Blocks are named by address.

    It is built before the frames that it sends exist, so that the builder's code and the frames
    are never in RAM together. `bind` then fills in where they lie.
    """

    def __init__(self, form: "FrameFormat") -> None:
        self._form = form
        self._unbound: list[tuple[array[int], int, int, int, int]] = []
        self.black = b""  # what a black frame is made of, if not of zeros
        self.paths: list[int] = []  # the block that sends each frame buffer
        self.entries: list[int] = []  # the first block of each machine that DMA feeds
        self.kept: list[object] = []  # DMA holds addresses, not references, so this holds those

    def send_lines(self, chain: "Chain", buffer: int, first: int, count: int) -> None:
        """Add blocks that send some lines of a frame buffer, one for each piece."""
        line, end, each = first, first + count, self._form.lines_a_piece
        self._unbound.append((chain.words, chain.index(), buffer, first, end))
        while line < end:
            stop = min(end, line - line % each + each)
            chain.send_from(0, (stop - line) * self._form.line_bytes // 4)
            line = stop

    def bind(self, frames: "list[Frame]") -> None:
        each = self._form.lines_a_piece
        while self._unbound:
            blocks, at, buffer, line, end = self._unbound.pop()
            while line < end:
                blocks[at] = frames[buffer].addresses[line]
                at, line = at + 4, line - line % each + each
