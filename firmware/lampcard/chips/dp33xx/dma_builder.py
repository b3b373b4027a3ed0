"""Builds the data chain of the DMA program that `dma_program` describes."""

from array import array

from ...encoding.frame import Frame
from ...planning.layout import Layout
from ...ports.dma_chain import BLOCK_BYTES, Chain
from ...ports.engine import Engine
from ..dma_program import GATE, TAKEN, TICKET
from .dma_program import (
    BUSY,
    DATA,
    LATE_GATE,
    ROW_NEXT,
    SKIPPED,
    URGENT,
    RowProgram,
    SpwmProgram,
)
from .packets import Packets, black_latch
from .plan import SpwmPlan
from .slots import PAD_SLOTS


class Builder:
    """Builds for one plan. ``shared`` is the address of the words that the CPU and DMA share."""

    def __init__(
        self,
        engine: Engine,
        routines: "dict[str, int]",
        layout: Layout,
        plan: SpwmPlan,
        frames: "list[Frame]",
        shared: int,
    ) -> None:
        self._engine, self._layout, self._plan = engine, layout, plan
        self._routines, self._frames, self._shared = routines, frames, shared
        self._prefix = self._packets().upload()
        self._header = plan.scan.header_slots
        # What is left of a frame after its header and its upload.
        self._spare = plan.scan.frame_clocks * plan.clock.edges - self._header - self._prefix.slots
        # Lines beyond the wiring's scan are black.
        self._unwired = max(plan.lines - layout.frame.lines, 0)
        self._black_line = bytearray(black_latch(routines, layout) * (16 if self._unwired else 0))

    def program(
        self, buffer: int, burst: "list[int]", lead_in: "array[int] | None", rows: RowProgram
    ) -> SpwmProgram:
        """A program whose two entries begin at the same moment.

        If ``burst`` names registers, they are written first, in the dark, and ``buffer`` is
        uploaded. At power-up the ``lead_in`` packets come before that.
        """
        registers = len(self._plan.registers)
        chain = self._chain(3 * registers + len(burst), 2 * registers)
        program = SpwmProgram(chain.words, self._packets().header(), rows)
        self._uploads(chain, program)
        top = entry = chain.here()
        gate = self._headers(chain, program)
        self._gates(chain, program, top, gate)

        if burst:
            entry = chain.here()
            if lead_in:
                chain.send(lead_in)
            for address in burst:
                chain.send(program.headers[address])
            self._upload(chain, program, buffer)
            if self._plan.free_running and not lead_in:  # ROW was parked for the change
                chain.store(self._at(ROW_NEXT), rows.loop)
            self._idle(chain, PAD_SLOTS)
            chain.jump(top)
        program.entries += [rows.entry, entry]
        program.kept.append(chain.kept)
        return program

    def handover(
        self, old: SpwmProgram, new: SpwmProgram, buffer: int, urgent: int, row_next: int
    ) -> int:
        """The block at which the gate of ``old``, this plan's program, leads to ``new``.

        It uploads ``buffer`` in the old frame, and turns both chains over as that frame ends.
        """
        chain = Chain(self._engine, DATA, 5, 7)
        entry = chain.here()
        chain.store(self._at(GATE), new.paths[buffer], new.late_paths[buffer], row_next, urgent)
        self._upload(chain, old, buffer)
        self._idle(chain, self._spare)
        chain.jump(new.entries[DATA])
        new.kept.append(chain.kept)
        return entry

    def _chain(self, blocks: int, cells: int) -> Chain:
        """A chain with this much room beside what every program needs."""
        uploads = 2 * len(self._frames) + 1
        blocks += len(self._frames) * (3 + self._layout.frame.pieces + self._unwired)
        return Chain(self._engine, DATA, blocks + 22 + 5 * uploads, cells + 13 + 4 * uploads)

    def _at(self, word: int) -> int:
        return self._shared + 4 * word

    def _packets(self) -> Packets:
        return Packets(self._routines, self._layout, self._plan)

    def _idle(self, chain: Chain, slots: int) -> None:
        chain.send(self._packets().idle(slots).words)

    def _uploads(self, chain: Chain, program: SpwmProgram) -> None:
        """For each frame buffer, the blocks that `_upload` calls."""
        program.after_upload = chain.cell(0)
        for frame in self._frames:
            program.uploads.append(chain.here())
            chain.send(self._prefix.words)
            chain.send_spans(frame.spans(0, self._plan.lines - self._unwired))
            for _ in range(self._unwired):
                chain.send_from(chain.keep(self._black_line), len(self._black_line) // 4)
            chain.store(self._at(BUSY), 0)
            chain.jump_through(program.after_upload)

    def _upload(self, chain: Chain, program: SpwmProgram, buffer: int) -> None:
        chain.store(program.after_upload, chain.here() + 2 * BLOCK_BYTES)
        chain.jump(program.uploads[buffer])

    def _headers(self, chain: Chain, program: SpwmProgram) -> int:
        """The start of a frame. Returns the block that follows every header."""
        at, registers = self._at, self._plan.registers
        order = sorted(registers)
        for address in order:
            program.headers[address] = program.header_for(address, registers[address])
        words = len(program.headers[order[0]])

        chain.jump_through(at(URGENT))
        program.rotate, turn = chain.here(), chain.cell(0)
        chain.jump_through(turn)
        program.urgent = chain.here()
        chain.store(at(URGENT), program.rotate)
        program.urgent_at = chain.send_from(0, words)
        gate = chain.here()
        chain.store(at(BUSY), 1)  # before the gate is read: the CPU closes it, then reads BUSY
        chain.jump_through(at(GATE))

        again = chain.here()
        if not self._plan.settings.get("rotate_registers", True):
            chain.send(self._packets().vsync().pad_to(self._header).words)
            chain.jump(gate)
        chain.put(turn, chain.here())
        for address in order:
            chain.store(turn, again if address == order[-1] else chain.here() + 3 * BLOCK_BYTES)
            program.header_at[address] = chain.send(program.headers[address])
            chain.jump(gate)
        return gate

    def _gates(self, chain: Chain, program: SpwmProgram, top: int, gate: int) -> None:
        """The rest of a frame, for each way in which the gates can stand."""
        at = self._at
        program.closed = chain.here()
        chain.store(at(BUSY), 0)
        self._idle(chain, self._spare - PAD_SLOTS)
        chain.store(at(BUSY), 1)
        chain.jump_through(at(LATE_GATE))
        program.late_closed = chain.here()
        chain.store(at(BUSY), 0)
        chain.store(at(SKIPPED), 1)
        self._idle(chain, self._prefix.slots + PAD_SLOTS + self._header)
        chain.jump(gate)

        for n in range(len(self._frames)):
            for paths, rest in ((program.paths, self._spare), (program.late_paths, PAD_SLOTS)):
                paths.append(chain.here())
                chain.copy(at(TICKET + n), at(TAKEN))
                self._upload(chain, program, n)
                self._idle(chain, rest)
                chain.jump(top)
