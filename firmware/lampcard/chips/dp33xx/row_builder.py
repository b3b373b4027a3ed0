"""Builds the row chain of the DMA program that `dma_program` describes."""

from array import array

from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.row_packer import Packer
from ...ports.dma_chain import BLOCK_BYTES, Chain
from ...ports.engine import Engine
from .dma_program import PARKED, ROW_NEXT, ROWS, RowProgram
from .plan import FRAME_LOCKED, SpwmPlan
from .slots import PAD_SLOTS, step_clocks, upload_slots


class RowSteps:
    """The words that pio/spwm_rows.pio plays. Level bit 0 is ROW (10.6); the row lines follow."""

    def __init__(self, layout: Layout, plan: SpwmPlan) -> None:
        self._plan, self._packer = (
            plan,
            Packer([layout.wires.signals["oe"]] + layout.wires.row_pins),
        )
        self._rows = row_drivers.chosen(plan.settings)
        self.locked = plan.mode in FRAME_LOCKED

    def hold(self, levels: int, slots: int, pieces: int = 1) -> "array[int]":
        pieces = max(min(pieces, slots // 8), -(-slots // self._packer.longest))
        words = array("I")
        for piece in range(pieces):
            for word in self._packer.words(levels, (slots + piece) // pieces - 2):
                words.append(word)
        return words

    def selected(self, line: int) -> int:
        return self._rows.steps(line, self._plan.lines)[-1][0] << 1

    def line(self, line: int, width: int) -> "array[int]":
        """Select a line, pulse ROW for ``width`` clocks, and wait while the line is lit."""
        plan, scan, clock = self._plan, self._plan.scan, self._plan.clock
        steps = self._rows.steps(line, plan.lines)
        words, left = array("I"), scan.lead_clocks
        for levels, nanoseconds in steps[:-1]:
            clocks = step_clocks(nanoseconds, plan.clock_hz, clock.cycles)
            words.extend(self.hold(levels << 1, clocks * clock.edges))
            left -= clocks
        levels = steps[-1][0] << 1
        words.extend(self.hold(levels, left * clock.edges))
        words.extend(self.hold(levels | 1, width * clock.edges))
        # A frame of very few lines is cut finer, or DMA would run whole frames ahead.
        pieces = 32 // (plan.lines * scan.groups)
        words.extend(
            self.hold(levels, (scan.line_clocks - scan.lead_clocks - width) * clock.edges, pieces)
        )
        return words


def build(
    engine: Engine, layout: Layout, plan: SpwmPlan, shared: int, lead_in: int, burst: int
) -> RowProgram:
    """It begins dark: for the slots of a lead-in, a burst of so many registers, and its upload."""
    scan, steps, row_next = plan.scan, RowSteps(layout, plan), shared + 4 * ROW_NEXT
    dark = lead_in
    if burst:
        dark += burst * scan.header_slots + upload_slots(layout.chains[0], plan.lines) + PAD_SLOTS
    chain = Chain(engine, ROWS, scan.groups + 2 * scan.repeats + 12, 2 * scan.repeats + 4)
    group = steps.line(0, 4)
    first_words = len(group)
    for line in range(1, plan.lines):
        group.extend(steps.line(line, 4))
    address = chain.keep(group)

    cycle, after = chain.here(), chain.cell(0)
    chain.send(steps.line(0, 12))
    if plan.lines > 1:
        chain.send_from(address + 4 * first_words, len(group) - first_words)
    for _ in range(scan.groups - 1):
        chain.send_from(address, len(group))
    chain.jump_through(after)

    entry = chain.here()
    if dark:
        chain.send(steps.hold(0, dark))
    chain.store(row_next, chain.here() + BLOCK_BYTES)
    loop = chain.here()
    last = steps.selected(plan.lines - 1)  # held, or it would echo on line 0
    if steps.locked:
        chain.send(steps.hold(last, scan.wait))
    for _ in range(scan.repeats):
        chain.store(after, chain.here() + 2 * BLOCK_BYTES)
        chain.jump(cycle)
    if steps.locked:
        chain.send(steps.hold(last, scan.lead_clocks * plan.clock.edges))
    chain.jump_through(row_next)

    park = chain.here()
    chain.send(steps.hold(0, 96, 12))
    chain.store(shared + 4 * PARKED, 1)
    chain.jump_through(row_next)
    return RowProgram(entry, loop, park, chain.kept)
