"""How the CPU and DMA hand frames over: through a few shared words, and with no interrupt."""

RESIDENT = True

# Each frame buffer has a ticket, which DMA copies to TAKEN as it begins on that buffer. GATE
# names the control block that DMA goes to for the next frame. A family's own words follow it.
TAKEN, TICKET, GATE = 0, 1, 3


class DmaProgram:
    """Control blocks, as a family's `dma_builder` returns them. Blocks are named by address."""

    def __init__(self) -> None:
        self.paths: list[int] = []  # the block that sends each frame buffer
        self.entries: list[int] = []  # the first block of each machine that DMA feeds
        self.kept: list[object] = []  # DMA holds addresses, not references, so this holds those
