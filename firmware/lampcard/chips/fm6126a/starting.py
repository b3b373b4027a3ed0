"""Writes the registers, and sets up PIO and DMA as for a plain shift register."""

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports.engine import Engine
from ..cyt5024 import dma_builder
from ..cyt5024 import pio_programs as plain
from ..cyt5024.dma_program import PlaneProgram
from . import commands
from .pio_programs import SHIFT
from .plan import CommandPlan


def claim(layout: Layout) -> Engine:
    return dma_builder.claim(layout, SHIFT)


def build(
    engine: Engine, layout: Layout, plan: CommandPlan, frames: "list[Frame]", shared: int
) -> PlaneProgram:
    # A DP3246 takes the writes more surely after a line of zeros.
    commands.send(layout, (0, 0, 0), 3)
    for number in sorted(plan.registers):
        commands.send(layout, plan.registers[number], commands.WRITE[number])
    commands.send(layout, (0, 0, 0), plan.latch_clocks)
    dma_builder.load(engine, layout, plan, SHIFT if plan.latch_clocks else plain.SHIFT)
    return dma_builder.build(engine, layout, plan, frames, shared, plan.latch_clocks)
