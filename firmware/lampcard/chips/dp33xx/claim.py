"""Claims the hardware for a DP33xx panel."""

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports import claims
from ...ports.engine import Engine
from . import pio_programs
from .packets import black_latch, data_program


def claim(layout: Layout, frames: "list[Frame]") -> Engine:
    """The frames are made black as well, since their packets depend on where the program lies."""
    length = len(pio_programs.ROWS) + len(data_program(layout)) + len(pio_programs.CLOCK_DOUBLE)
    engine = claims.claim(layout.wires.pins, layout.wires.windows, length, 3, 2)
    for frame in frames:
        frame.fill(black_latch(engine.pio.offset, layout))
    return engine
