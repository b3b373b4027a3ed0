"""Claims the hardware for a DP33xx panel."""

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports import claims
from ...ports.engine import Engine
from . import pio_programs
from .packets import black_latch


def claim(layout: Layout, frames: "list[Frame]") -> "tuple[Engine, dict[str, int]]":
    """Returns the `Packets` routines too. The frames hold packets, so they are made black here."""
    data = pio_programs.PACKED if layout.frame.packed else pio_programs.BYTES
    length = len(pio_programs.ROWS) + len(data) + len(pio_programs.CLOCK_DOUBLE)
    engine = claims.claim(layout.wires.pins, layout.wires.windows, length, 3, 2)
    offset, shift = engine.pio.offset + len(pio_programs.ROWS), 25 if layout.frame.packed else 27
    routines = {name: offset + label << shift for name, label in data.labels.items()}
    for frame in frames:
        frame.fill(black_latch(routines, layout))
    return engine, routines
