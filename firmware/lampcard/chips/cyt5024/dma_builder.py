"""Sets up PIO for a shift-register board, and builds its DMA program."""

from array import array

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...planning.row_packer import Packer
from ...ports import claims, pio_loader
from ...ports.dma_chain import Chain
from ...ports.engine import Engine
from ..dma_program import GATE, TAKEN, TICKET
from . import pio_programs
from .dma_program import LIGHT, SHIFT, PlaneProgram
from .plan import PlanePlan


class Builder:
    def __init__(self, layout: Layout, plan: PlanePlan) -> None:
        self.layout, self.plan = layout, plan
        self._shifter = plan.shifter or pio_programs.SHIFT

    def claim(self) -> Engine:
        wires, length = self.layout.wires, len(pio_programs.LIGHT) + len(self._shifter)
        return claims.claim(wires.pins, wires.windows, length, 2, 2)

    def build(self, engine: Engine, frames: "list[Frame]", shared: int) -> PlaneProgram:
        """``shared`` is the address of the words that the CPU and DMA share."""
        layout, plan = self.layout, self.plan
        self._load(engine)
        # Each refresh takes its own copy of the weights, so dimming never lands inside one.
        light = Chain(engine, LIGHT, 2 * layout.frame.lines + 3)
        top = light.here()
        weights = plan.weights(layout.frame.planes)
        live = array("I", weights)
        weights_at = light.copy(light.keep(weights), light.keep(live), len(live))
        program = PlaneProgram(light.words, weights_at, weights)
        for steps in plan.row_steps:
            light.send(steps)
            light.send(live)
        light.jump(top)

        shift = Chain(engine, SHIFT, 2 + 2 * (2 + layout.frame.pieces), 1)
        program.entries += [top, shift.here()]
        shift.send(array("I", [layout.chains[0] - plan.latch_clocks - 1]))
        shift.jump_through(shared + 4 * GATE)
        for n, frame in enumerate(frames):
            program.paths.append(shift.here())
            shift.copy(shared + 4 * (TICKET + n), shared + 4 * TAKEN)
            shift.send_spans(frame.spans(0, layout.frame.lines))
            shift.jump_through(shared + 4 * GATE)
        program.kept += [shift.kept, light.kept]
        return program

    def _load(self, engine: Engine) -> None:
        clock, wires = self.plan.clock, self.layout.wires
        packer, signals = Packer(wires.row_pins), wires.signals
        lighter = pio_loader.Machine(
            pio_programs.LIGHT,
            entry="plane",
            out=(packer.first, packer.count),
            side_pin=signals["oe"],
        )
        shifter = pio_loader.Machine(
            self._shifter if self.plan.latch_clocks else pio_programs.SHIFT,
            divider=clock.divider,
            out=wires.data,
            set_pin=signals["le"],
            side_pin=signals["clk"],
        )
        values = {
            "LOW": clock.period // 2,
            "HIGH": clock.period - clock.period // 2,
            "LE": clock.latch,
            "PINS": packer.pin_bits,
            "TIME": packer.time_bits,
            "DARK": 4 + engine.pio.machines[LIGHT],
            "DONE": 4 + engine.pio.machines[SHIFT],
        }
        pio_loader.load(engine, [lighter, shifter], values)
