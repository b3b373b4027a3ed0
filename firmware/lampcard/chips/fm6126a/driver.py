"""Drives a board of shift registers with registers. Every start writes them afresh."""

from ..cyt5024.dma_program import PlaneProgram
from ..cyt5024.driver import PlaneDriver
from ..word_registers.driver import live_registers
from . import commands
from .plan import CommandPlan

RESIDENT = True


class CommandDriver(PlaneDriver):
    HAS_REGISTERS = True
    LIVE_KEYS = PlaneDriver.LIVE_KEYS + " registers latch_clocks"
    registers = live_registers

    plan: CommandPlan

    def build(self) -> PlaneProgram:
        table = self.plan.registers
        commands.send(self.layout, (0, 0, 0), 3)  # a DP3246 takes the writes more surely after it
        for number in sorted(table):
            commands.send(self.layout, table[number], commands.WRITE[number])
        self.latch_zeros()
        return PlaneDriver.build(self)

    def latch_zeros(self) -> None:
        commands.send(self.layout, (0, 0, 0), self.plan.latch_clocks)
