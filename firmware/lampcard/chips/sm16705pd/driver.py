"""Drives strings: sending a frame, and waking the chips."""

from ...ports import port
from ..dma_program import GATE, TAKEN, TICKET
from ..driver import Driver
from .dma_program import AGAIN, StringProgram
from .plan import CHIP_BITS, StringPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...planning.plan import Plan
    from ...ports.engine import Engine
    from .dma_builder import Builder

RESIDENT = True

_DRAIN_US = 60  # what the FIFO holds once DMA is done


class StringDriver(Driver):
    SHARED_WORDS = AGAIN + 1
    LONG_CHAINS = 1
    LIVE_KEYS = "send_twice trailer trailer_gain standby_trailer"

    plan: StringPlan
    program: StringProgram
    asleep: "int | None" = None  # the lanes that may be in standby; None until the first frame

    def _builder(self) -> "Builder":
        from .dma_builder import Builder

        return Builder(self.layout, self.plan)

    def claim(self) -> "Engine":
        return self._builder().claim()

    def build(self) -> StringProgram:
        return self._builder().build(self.engine, self.frames, port.address(self.shared))

    def run(self) -> None:
        self.engine.start([])  # the machine waits for a frame
        self.asleep = None
        self._send(self.program.reset, 0, self.program.done)  # whatever was on the line before

    def stalled(self) -> bool:
        return not self.engine.running()

    def _send(self, first: int, ending: int, again: int) -> None:
        """This has no branch, and Ctrl-C lands only on one."""
        shared = self.shared
        self.serial = shared[TICKET] = (self.serial + 1) & 0xFFFF
        shared[GATE], shared[AGAIN] = ending, again
        port.mem32[self.program.trigger] = first

    def show(self) -> None:
        """Encode while the last frame is still on the wire, then follow it."""
        back = (self.front + 1) % len(self.frames)
        if back == self.front or port.clock_hz() != self.plan.clock_hz:
            self.settle()
        lit = self.encoder.encode(self.tables, self.frames[back])
        self.settle()
        program = self.program
        # The frame that wakes a chip is discarded, so it goes twice.
        twice = self.asleep is None or self.asleep & lit or self.plan.settings.get("send_twice")
        again = program.repeats[back] if twice else program.done
        self.front, self.asleep = back, program.lanes & ~lit
        self._send(program.paths[back], program.endings[0], again)

    def standby(self) -> None:
        if not self.plan.standby:
            raise ValueError(
                "the datasheet does not say where the standby code goes: open with"
                ' trailer="sm16825", or give standby_trailer'
            )
        self._send_black(1)

    def _send_black(self, ending: int) -> None:
        self.settle()
        program = self.program
        self.frames[self.front].fill(bytes(CHIP_BITS))
        again = program.done if self.asleep == 0 and not ending else program.repeats[self.front]
        self.asleep = program.lanes
        self._send(program.paths[self.front], program.endings[ending], again)

    def _drain(self) -> None:
        if self.wait(TAKEN, self.serial):
            port.pause(_DRAIN_US)

    def restart(self, plan: "Plan") -> None:
        """Strings hold their colours, so only the wire is set up anew."""
        assert isinstance(plan, StringPlan)
        tables = self.prepare(plan, plan.settings)
        self._drain()
        self.engine.halt()
        self.plan, self.tables = plan, tables
        self.start()

    def stop(self) -> None:
        if self.asleep != self.program.lanes:
            self._send_black(0)
        self._drain()
