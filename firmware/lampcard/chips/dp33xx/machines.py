"""Claims and loads the three state machines of a DP33xx panel."""

from array import array

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...planning.plan import cycles
from ...planning.row_packer import Packer
from ...ports import claims, pio_loader, port
from ...ports.engine import Engine
from . import pio_programs
from .dma_program import DATA
from .packets import Packets, black_latch, program_values
from .plan import SpwmPlan
from .slots import STEADY_NS

_FIRST_SLOT = 1  # the data machine starts with an idle one


class Machines:
    def __init__(
        self, engine: Engine, routines: "dict[str, int]", layout: Layout, plan: SpwmPlan
    ) -> None:
        self._engine, self._routines, self._layout, self._plan = engine, routines, layout, plan

    @staticmethod
    def claim(layout: Layout, frames: "list[Frame]") -> "tuple[Engine, dict[str, int]]":
        """Returns the `Packets` routines too. Frames hold packets, so they are made black here."""
        data = pio_programs.PACKED if layout.frame.packed else pio_programs.BYTES
        length = len(pio_programs.ROWS) + len(data) + len(pio_programs.CLOCK_DOUBLE)
        engine = claims.claim(layout.wires.pins, layout.wires.windows, length, 3, 2)
        offset, shift = (
            engine.pio.offset + len(pio_programs.ROWS),
            25 if layout.frame.packed else 27,
        )
        routines = {name: offset + label << shift for name, label in data.labels.items()}
        for frame in frames:
            frame.fill(black_latch(routines, layout))
        return engine, routines

    def load(self) -> "tuple[array[int], int]":
        """Returns the words that must open the stream (10.3), and their slots.

        A command that cannot be part of the stream is sent now.
        """
        engine, routines, layout, plan = self._engine, self._routines, self._layout, self._plan
        clock, form = plan.clock, plan.settings.get("edge_command", plan.facts.EDGE_COMMAND)
        # In single-edge slots that command has a quarter of a clock on each side of an edge.
        # It is sent only once, so it gets twice the margin of data.
        margin = clock.slot // 4 * clock.divider
        if form == "edges" and clock.edges == 1 and margin < cycles(2 * STEADY_NS, plan.clock_hz):
            self.single_edge()
            form = "none"
        lead_in = Packets(routines, layout, plan, _FIRST_SLOT).low(15)
        if form != "none":
            lead_in.single_edge(form)
        if clock.edges == 2:
            lead_in.double_edge()
        lead_in.pad_to(lead_in.slots + 8 & ~1)
        _load(engine, layout, plan, clock.divider)
        return lead_in.words, lead_in.slots

    def single_edge(self) -> None:
        """Send the 15-edge command by itself, at a quarter of DCLK."""
        engine, routines, layout, plan = self._engine, self._routines, self._layout, self._plan
        packets = Packets(routines, layout, plan, _FIRST_SLOT)
        packets.single_edge("edges")
        packets.low(1 << 24)
        divider = 4 * plan.clock.divider
        _load(engine, layout, plan, divider)
        for word in packets.words:  # four: they fit the FIFO
            port.mem32[engine.fifo(DATA)] = word
        engine.prime(DATA)
        engine.start([])
        port.pause(1 + 64 * divider * plan.clock.slot * 1_000_000 // plan.clock_hz)
        engine.halt()


def _load(engine: Engine, layout: Layout, plan: SpwmPlan, divider: int) -> None:
    wires = layout.wires
    packer = Packer([wires.signals["oe"]] + wires.row_pins)
    values = program_values(layout, plan.clock.slot)
    values.update({"PINS": packer.pin_bits, "TIME": packer.time_bits})
    # Four bytes pass a packed program's threshold of 30 bits, just as its five slots reach it.
    values["LANES"] = plan.facts.LANES or values["LANES"]
    clock = pio_programs.CLOCK if plan.clock.edges == 1 else pio_programs.CLOCK_DOUBLE
    machines = [
        pio_loader.Machine(pio_programs.ROWS, divider=divider, out=(packer.first, packer.count)),
        pio_loader.Machine(
            pio_programs.PACKED if layout.frame.packed else pio_programs.BYTES,
            divider=divider,
            entry="rest",
            out=wires.data,
            side_pin=wires.signals["le"],
            word_bits=values["WORD"],
        ),
        pio_loader.Machine(clock, divider=divider, side_pin=wires.signals["clk"]),
    ]
    pio_loader.load(engine, machines, values)
