"""Writes the registers, and then sets up PIO and DMA as for a plain shift register."""

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports.engine import Engine
from ..cyt5024.dma_builder import Builder
from ..cyt5024.dma_program import PlaneProgram
from . import commands, pio_programs
from .plan import CommandPlan


class CommandBuilder(Builder):
    SHIFTER = pio_programs.SHIFT

    def __init__(self, layout: Layout, plan: CommandPlan) -> None:
        super().__init__(layout, plan)
        self.latch_clocks, self._registers = plan.latch_clocks, plan.registers

    def build(self, engine: Engine, frames: "list[Frame]", shared: int) -> PlaneProgram:
        commands.send(self.layout, (0, 0, 0), 3)  # a DP3246 takes the writes more surely after it
        for number in sorted(self._registers):
            commands.send(self.layout, self._registers[number], commands.WRITE[number])
        commands.send(self.layout, (0, 0, 0), self.latch_clocks)
        return super().build(engine, frames, shared)
