"""Builds the data chain of the DMA program that `dma_program` describes."""

from array import array

from ...ports.dma_chain import BLOCK_BYTES, Chain
from ..dma_program import GATE
from ..dp33xx.dma_builder import Builder
from ..dp33xx.dma_program import BUSY, URGENT, RowProgram
from ..dp33xx.slots import PAD_SLOTS
from .dma_program import ENTRY_WORDS, KeyedProgram
from .packets import KeyedPackets
from .plan import KeyedFacts


class KeyedBuilder(Builder):
    def program(
        self, buffer: int, burst: "list[int]", lead_in: "array[int] | None", rows: RowProgram
    ) -> KeyedProgram:
        """As `Builder.program`, but a burst writes every register."""
        facts, table = self._plan.facts, self._plan.registers
        assert isinstance(facts, KeyedFacts)
        self._form = self._plan.settings.get("frame_header", facts.header)
        order = sorted(table, key=lambda address: 256 if address == facts.last else address)
        chain = self._chain(18 + self._layout.chains[0] // 16, 16)
        program = KeyedProgram(chain.words, self._packets().header(), rows)
        self._uploads(chain, program)

        staging = chain.cell(*[0] * ENTRY_WORDS)
        link, after_write, after_round = staging + 20, chain.cell(0), chain.cell(0)
        top = entry = chain.here()
        chain.jump_through(self._at(URGENT))
        program.rotate = chain.here()
        chain.jump_through(link)
        round_end = chain.here()
        chain.jump_through(after_round)
        step = self._write(chain, program, staging, after_write)
        again = step
        if not self._plan.settings.get("rotate_registers", True):
            again = chain.here()
            chain.send(self._packets().without_write(self._form))
        gate = chain.here()
        chain.store(self._at(BUSY), 1)
        chain.jump_through(self._at(GATE))
        self._gates(chain, program, top, gate)

        chain.put(staging + 16, program.link(table, order, step, round_end))
        chain.put(link, step)
        chain.put(after_write, program.rotate if burst else gate)
        chain.put(after_round, chain.here() if burst else again)
        if burst:  # one round with nothing between its headers, which ends here
            chain.store(after_round, again, gate)
            chain.store(link, step)
            self._upload(chain, program, buffer)
            self._idle(chain, PAD_SLOTS)
            chain.jump(top)
            entry = chain.here()
            if lead_in:
                chain.send(lead_in)
            chain.jump(step)

        program.entries += [rows.entry, entry]
        program.kept.append(chain.kept)
        return program

    def _packets(self) -> KeyedPackets:
        return KeyedPackets(self._routines, self._layout, self._plan)

    def _write(self, chain: Chain, program: KeyedProgram, staging: int, after: int) -> int:
        """The blocks that send a header. Returns the one that takes the list's next entry."""
        program.urgent = chain.here()
        program.urgent_at = chain.copy(0, 0, 4)
        chain.copy(0, staging, 4)
        chain.store(self._at(URGENT), program.rotate)
        chain.jump(chain.here() + 3 * BLOCK_BYTES)
        step = chain.here()
        chain.copy(staging + 16, step + BLOCK_BYTES)  # into the read address of the next block
        chain.copy(0, staging, ENTRY_WORDS)
        chain.send(self._packets().before(self._form))
        for _ in range(self._layout.chains[0] // 16):
            chain.send_from(staging, 4)
        chain.send(self._packets().after(self._form))
        chain.jump_through(after)
        return step
