"""Drives a DP33xx panel: the CPU's side of the gates in `dma_program`."""

from ...ports import port
from ...ports.memory import TemporaryCode
from ..dma_program import GATE, TAKEN, TICKET
from ..driver import Driver
from .dma_program import BUSY, LATE_GATE, PARKED, ROW_NEXT, SKIPPED, URGENT, SpwmProgram
from .plan import SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Container

    from ...config.types import Settings
    from ...ports.engine import Engine
    from .changes import Change
    from .dma_builder import Builder
    from .dma_program import RowProgram
    from .machines import Machines
    from .plan import Table

RESIDENT = True


class SpwmDriver(Driver):
    SHARED_WORDS = PARKED + 1
    BUSY_WORD = BUSY
    HAS_REGISTERS = True
    LIVE_KEYS = (
        "dclk_hz refresh_hz bits current_ma ddr_counts double_edge fps gclk_max_hz line_cap"
        " line_clocks mode mode_code registers repeats rext_ohms rotate_registers"
        " row_lead_clocks"
    )

    plan: SpwmPlan
    program: SpwmProgram

    def claim(self) -> "Engine":
        engine, self._routines = _machines().claim(self.layout, self.frames)
        return engine

    def build(self) -> SpwmProgram:
        with TemporaryCode():
            lead_in, slots = self._load_machines()
        return self._program(self.plan, self.front, sorted(self.plan.registers), lead_in, slots)

    def run(self) -> None:
        program, shared = self.program, self.shared
        shared[LATE_GATE], shared[ROW_NEXT] = program.late_paths[self.front], program.rows.loop
        shared[URGENT], shared[BUSY] = program.rotate, 1
        super().run()

    def stop(self) -> None:
        """Let the last line finish, and stop between commands."""
        if self.wait(TAKEN, self.serial) and not self.stalled():
            self.shared[SKIPPED] = 0
            self._close_gates()
            self._park_rows()
            self.wait(SKIPPED, 1)
            port.pause(200)  # the FIFO drains
        if self.plan.clock.edges == 2:  # leave the chips as they power up
            with TemporaryCode():
                _machines()(self.engine, self._routines, self.layout, self.plan).single_edge()

    def show(self) -> None:
        if len(self.frames) == 2:
            return Driver.show(self)
        self.settle()
        try:
            self._close_gates()
            self.wait(BUSY, 0)
            self._encode_whole(self.tables)
        finally:
            self.publish(0)

    def publish(self, buffer: int) -> None:
        Driver.publish(self, buffer)
        self.shared[LATE_GATE] = self.program.late_paths[buffer]

    def registers(self, load_saved: "Callable[[], Settings | None]") -> object:
        from .registers import view

        return view(self, load_saved)

    def write_register(self, address: int, table: "Table", settings: "Settings") -> None:
        """Put a register of a new table into the rotation, and send it in the next frame too."""
        program = self.program
        header = program.header_for(address, table[address])
        at = port.address(header)
        self.wait(URGENT, program.rotate)
        self.retired = program.headers.get(address)
        program.replace(address, header, at)
        self.shared[URGENT] = program.urgent
        self.plan.retune(table, settings)

    def configure(self, settings: "Settings", changed: "Container[str]") -> None:
        """Move to new settings: without a break in DCLK, unless the clock itself must change."""
        from .changes import Change, unpinned, with_dropped

        self.settle()
        plan = self.replan(unpinned(settings, changed))
        assert isinstance(plan, SpwmPlan)
        plan.retune(with_dropped(plan.registers, self.plan.registers), plan.settings)
        change = Change(self.plan, plan, changed)
        if change.restarts:
            return self.restart(plan)
        back = (self.front + 1) % len(self.frames)
        with TemporaryCode():
            program, gate = self._hand_over(plan, change, back)
        self._switch(plan, program, back, gate)

    def _program(
        self,
        plan: SpwmPlan,
        buffer: int,
        burst: "list[int]",
        lead_in: "array[int] | None",
        slots: int,
    ) -> SpwmProgram:
        """See `Builder.program`. ``slots`` is the length of the lead-in."""
        if len(self.frames) == 1 and self.encoder.FAST and not plan.fits_between:
            print("lampcard: with one frame buffer, show() drops a frame at this rate; lower fps")
        with TemporaryCode():
            rows = self._rows(plan, slots, len(burst))
        return self._builder(plan).program(buffer, burst, lead_in, rows)

    def _load_machines(self) -> "tuple[array[int], int]":
        return _machines()(self.engine, self._routines, self.layout, self.plan).load()

    def _rows(self, plan: SpwmPlan, lead_in: int, burst: int) -> "RowProgram":
        from .row_builder import build

        return build(self.engine, self.layout, plan, port.address(self.shared), lead_in, burst)

    def _builder(self, plan: SpwmPlan) -> "Builder":
        from .dma_builder import Builder

        return Builder(
            self.engine, self._routines, self.layout, plan, self.frames, port.address(self.shared)
        )

    def _hand_over(self, plan: SpwmPlan, change: "Change", back: int) -> "tuple[SpwmProgram, int]":
        """The program for a new plan, and the block that leads to it."""
        program = self._program(plan, back, change.burst, None, 0)
        urgent = program.rotate
        if change.urgent is not None:
            program.make_urgent(change.urgent)
            urgent = program.urgent
        row_next = self.program.rows.park if plan.free_running else program.rows.entry
        return program, self._builder(self.plan).handover(
            self.program, program, back, urgent, row_next
        )

    def _switch(self, plan: SpwmPlan, program: SpwmProgram, back: int, gate: int) -> None:
        """Encode for a new plan, and lead DMA to its program. It happens whole or not at all."""
        tables, shared = self.prepare(plan, plan.settings), self.shared
        single = len(self.frames) == 1

        # Neither of these has a branch, and Ctrl-C lands only on one.
        def commit() -> None:
            self.retired, self.program = self.program, program
            self.plan, self.tables, self.front = plan, tables, back
            self.serial = shared[TICKET + back] = (self.serial + 1) & 0xFFFF
            shared[GATE] = gate

        def resume() -> None:
            shared[ROW_NEXT] = self.program.rows.loop
            self.publish(self.front)

        self.wait(URGENT, self.program.rotate)
        if not single:
            self.encoder.encode(tables, self.frames[back])
        ending = resume
        try:
            if plan.free_running:
                self._park_rows()
            if single:  # begin just after an upload, to be done before the next
                self.publish(0)
                self.wait(TAKEN, self.serial)
                self._close_gates()
                self.wait(BUSY, 0)
                ending = commit
                self._encode_whole(tables)
            ending = commit
        finally:
            ending()
        self.settle()
        self.retired = None

    def _close_gates(self) -> None:
        self.shared[GATE] = self.program.closed
        self.shared[LATE_GATE] = self.program.late_closed

    def _encode_whole(self, tables: "array[int]") -> None:
        """Encode into the only buffer. An encoder that Ctrl-C can cut short runs again."""
        try:
            self.encoder.encode(tables, self.frames[0])
        except KeyboardInterrupt:
            self.encoder.encode(tables, self.frames[0])
            raise

    def _park_rows(self) -> None:
        """Stop ROW at the end of its cycle."""
        self.shared[PARKED] = 0
        self.shared[ROW_NEXT] = self.program.rows.park
        self.wait(PARKED, 1)


def _machines() -> "type[Machines]":
    from .machines import Machines

    return Machines
