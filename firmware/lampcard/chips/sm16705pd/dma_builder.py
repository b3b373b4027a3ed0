"""Sets up PIO for strings, and builds their DMA program."""

from array import array

from ...encoding.frame import Frame
from ...planning.layout import Layout, Pass
from ...ports import claims, pio_loader
from ...ports.dma_chain import Chain
from ...ports.engine import Engine
from ..dma_program import GATE, TAKEN, TICKET
from .dma_program import AGAIN, StringProgram
from .pio_programs import SEND
from .plan import CHIP_BITS, StringPlan


class Builder:
    def __init__(self, layout: Layout, plan: StringPlan) -> None:
        self.layout, self.plan = layout, plan

    def claim(self) -> Engine:
        wires = self.layout.wires
        return claims.claim(wires.pins, wires.windows, len(SEND), 1, 1)

    def build(self, engine: Engine, frames: "list[Frame]", shared: int) -> StringProgram:
        """``shared`` is the address of the words that the CPU and DMA share."""
        layout, plan = self.layout, self.plan
        machine = pio_loader.Machine(SEND, divider=plan.divider, out=layout.wires.data)
        pio_loader.load(engine, [machine], plan.values)

        passes, reset_bits = layout.frame.passes, plan.facts.reset_bits
        chain = Chain(engine, 0, 8 + len(frames) * (2 + 2 * len(passes) + layout.frame.pieces), 8)
        reset = chain.here()
        chain.send(array("I", [0, reset_bits - 1]))
        chain.send_zeros(reset_bits // 4)
        chain.jump_through(shared + 4 * AGAIN)
        lanes = _mask(passes[-1])
        program = StringProgram(lanes, engine.trigger(0), reset, chain.here())
        chain.copy(shared + 4 * TICKET, shared + 4 * TAKEN, stop=True)

        for trailer in (plan.trailer, plan.standby):
            program.endings.append(chain.here())
            if trailer:
                bits = bytes(lanes * (byte >> n & 1) for byte in trailer for n in range(7, -1, -1))
                words = array("I", [lanes, len(bits) - 1])
                words.extend(array("I", bits))
                chain.send(words)
            chain.jump(reset)

        for frame in frames:
            program.repeats.append(chain.here())
            chain.store(shared + 4 * AGAIN, program.done)
            program.paths.append(chain.here())
            for each in passes:
                chain.send(array("I", [_mask(each), each.lines * CHIP_BITS - 1]))
                chain.send_spans(frame.spans(each.first_line, each.first_line + each.lines))
            chain.jump_through(shared + 4 * GATE)
        program.kept.append(chain.kept)
        return program


def _mask(each: Pass) -> int:
    return sum(1 << lane[0] for lane in each.lanes)
