"""Loads the three state machines of a DP33xx panel."""

from array import array

from ...planning.layout import Layout
from ...planning.plan import cycles
from ...planning.row_packer import Packer
from ...ports import pio_loader, port
from ...ports.engine import Engine
from . import pio_programs
from .dma_program import DATA
from .packets import Packets, program_values
from .plan import SpwmPlan
from .slots import STEADY_NS

_FIRST_SLOT = 1  # the data machine starts with an idle one


def load(
    engine: Engine, routines: "dict[str, int]", layout: Layout, plan: SpwmPlan
) -> "tuple[array[int], int]":
    """Returns the words that must open the stream (10.3), and their slots.

    A command that cannot be part of the stream is sent now.
    """
    clock, form = plan.clock, plan.settings.get("edge_command", "edges")
    # In single-edge slots that command has a quarter of a clock on each side of an edge.
    # It is sent only once, so it gets twice the margin of data.
    margin = clock.slot // 4 * clock.divider
    if form == "edges" and clock.edges == 1 and margin < cycles(2 * STEADY_NS, plan.clock_hz):
        send_single_edge(engine, routines, layout, plan)
        form = "none"
    lead_in = Packets(routines, layout, plan, _FIRST_SLOT).low(15)
    if form != "none":
        lead_in.single_edge(form)
    if clock.edges == 2:
        lead_in.double_edge()
    lead_in.pad_to(lead_in.slots + 8 & ~1)
    load_programs(engine, layout, plan, clock.divider)
    return lead_in.words, lead_in.slots


def send_single_edge(
    engine: Engine, routines: "dict[str, int]", layout: Layout, plan: SpwmPlan
) -> None:
    """Send the 15-edge command by itself, at a quarter of DCLK."""
    packets = Packets(routines, layout, plan, _FIRST_SLOT)
    packets.single_edge("edges")
    packets.low(1 << 24)
    divider = 4 * plan.clock.divider
    load_programs(engine, layout, plan, divider)
    for word in packets.words:  # four: they fit the FIFO
        port.mem32[engine.fifo(DATA)] = word
    engine.prime(DATA)
    engine.start([])
    port.pause(1 + 64 * divider * plan.clock.slot * 1_000_000 // plan.clock_hz)
    engine.halt()


def load_programs(
    engine: Engine, layout: Layout, plan: SpwmPlan, divider: int, lanes: int = 0
) -> None:
    """``lanes`` is the bits in a slot of a register word, if not as many as in a frame's."""
    wires = layout.wires
    packer = Packer([wires.signals["oe"]] + wires.row_pins)
    values = program_values(layout, plan.clock.slot)
    values.update({"PINS": packer.pin_bits, "TIME": packer.time_bits})
    values["LANES"] = lanes or values["LANES"]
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
