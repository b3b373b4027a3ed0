"""The DMA program that sends one frame to the strings."""

from ..dma_program import GATE, DmaProgram

RESIDENT = True

AGAIN = GATE + 1  # where DMA goes after the reset: to a second copy of the frame, or to its end


class StringProgram(DmaProgram):
    """A frame runs from ``paths`` through GATE's trailer and a reset, and then to AGAIN."""

    def __init__(self, lanes: int, trigger: int, reset: int, done: int) -> None:
        super().__init__()
        self.lanes = lanes  # a bit for each string
        self.trigger = trigger  # the register that starts DMA at the block written to it
        self.reset, self.done = reset, done
        self.endings: list[int] = []  # for GATE: a picture's trailer, and the standby code
        self.repeats: list[int] = []  # for AGAIN: each frame buffer once more
