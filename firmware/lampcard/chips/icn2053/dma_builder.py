"""Builds the program that `dma_program` describes."""

from array import array

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports.dma_chain import Chain
from ...ports.engine import Engine
from ..dma_program import GATE, TAKEN, TICKET
from . import machines
from .dma_program import BUSY, SCANNER, SENDER, GclkProgram
from .packets import ALLOW_WRITE, OUTPUTS_OFF, OUTPUTS_ON, VSYNC, Packets
from .plan import GclkPlan


class Builder:
    def __init__(self, layout: Layout, plan: GclkPlan) -> None:
        self.layout, self.plan = layout, plan

    def claim(self, frames: "list[Frame]") -> Engine:
        return machines.claim(self.layout, frames)

    def writes(self, engine: Engine) -> "array[int]":
        """The packets that write the plan's registers."""
        return Packets(self.layout, engine.pio.offset).writes(self.plan.registers)

    def build(self, engine: Engine, frames: "list[Frame]", shared: int) -> GclkProgram:
        """``shared`` is the address of the words that the CPU and DMA share."""
        layout, plan = self.layout, self.plan
        machines.load(engine, layout, plan)
        scanner, scan_entry = _scans(engine, plan)
        packets, rhythm = Packets(layout, engine.pio.offset), plan.rhythm
        chain = Chain(engine, SENDER, 21 + len(frames) * (2 + layout.frame.pieces), 12)
        busy = shared + 4 * BUSY

        writes, skip = self.writes(engine), packets.idle(rhythm.skip)
        uploaded = chain.here()
        chain.store(busy, 0)
        chain.send(packets.idle(rhythm.idle) + packets.commands(ALLOW_WRITE, OUTPUTS_ON, VSYNC))
        registers = chain.here()
        program = GclkProgram(chain.words, chain.send(writes), writes)
        chain.send(packets.resume())
        gate = chain.here()
        chain.store(busy, 1)
        chain.jump_through(shared + 4 * GATE)

        for n, frame in enumerate(frames):
            program.paths.append(chain.here())
            chain.copy(shared + 4 * (TICKET + n), shared + 4 * TAKEN)
            chain.send_spans(frame.spans(0, layout.frame.lines))
            chain.jump(uploaded)
        program.closed = chain.here()
        chain.store(busy, 0)
        chain.send(skip)
        chain.jump(registers)
        program.ending = chain.here()
        chain.send(skip + packets.commands(ALLOW_WRITE, OUTPUTS_OFF))
        chain.copy(busy, busy, stop=True)

        # The chips hold noise at power-up, so GCLK first runs after a whole upload.
        program.entries += [scan_entry, chain.here()]
        chain.send(packets.commands(ALLOW_WRITE, OUTPUTS_OFF, VSYNC))
        chain.send(writes)
        chain.jump(gate)
        program.kept += [scanner.kept, chain.kept]
        return program


def _scans(engine: Engine, plan: GclkPlan) -> "tuple[Chain, int]":
    """A frame's scans, with the pause between the first line's row change and its burst."""
    words, first = plan.scan.words, plan.scan.bursts[0]
    for at in plan.scan.bursts:
        words[at] = machines.burst_word(engine, plan, "burst")
    chain = Chain(engine, SCANNER, plan.rhythm.scans + 3, 1)
    top, start = chain.here(), words[: first + 1]
    start[first] = machines.burst_word(engine, plan, "pause")
    chain.send(start)
    if len(words) > len(start):
        chain.send_from(chain.keep(words) + 4 * len(start), len(words) - len(start))
    for _ in range(plan.rhythm.scans - 1):
        chain.send(words)
    chain.jump(top)
    return chain, top
