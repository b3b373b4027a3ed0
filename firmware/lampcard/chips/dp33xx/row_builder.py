"""Builds the row chain of the DMA program that `dma_program` describes."""

from ...planning.layout import Layout
from ...ports.dma_chain import BLOCK_BYTES, Chain
from ...ports.engine import Engine
from .dma_program import PARKED, ROW_NEXT, ROWS, RowProgram
from .plan import SpwmPlan
from .row_steps import RowSteps
from .slots import PAD_SLOTS, upload_slots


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
