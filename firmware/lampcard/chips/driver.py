"""What every chip's driver does: own the buffers, encode, and hand frames to DMA whole."""

from array import array

from ..encoding.frame import Frame
from ..planning import gamma
from ..planning.layout import BLACK_BYTES
from ..ports import port
from ..ports.memory import TemporaryCode, forget, free_bytes, set_aside
from .dma_program import GATE, TAKEN, TICKET, DmaProgram

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container

    from ..config.types import Settings
    from ..encoding.encoder import Encoder
    from ..planning.layout import Layout
    from ..planning.plan import Plan
    from ..ports.engine import Engine

    Planner = Callable[[Layout, Settings], Plan]

RESIDENT = True


class Driver:
    """Making one takes RAM, and `open` takes the hardware.

    A subclass supplies `claim`, `build` and `stop`. ``planner`` plans for the present clock.
    """

    SHARED_WORDS = GATE + 1
    BUSY_WORD = 0  # the shared word that is set during an upload, if `show` waits for one
    LIVE_KEYS = ""  # what configure() may change, beside the tone
    HAS_REGISTERS = False
    LONG_CHAINS = 2  # the chains of control blocks that need room set aside while it opens

    engine: "Engine"
    program: DmaProgram

    def __init__(self, layout: "Layout", plan: "Plan", planner: "Planner", roomy: bool) -> None:
        """If ``roomy``, it takes a second frame buffer where that seems to fit."""
        self.layout, self.plan, self._planner = layout, plan, planner
        picture = layout.picture
        self.pixels = bytearray(BLACK_BYTES + picture.count * picture.pixel_bytes)
        self.shared = array("I", bytes(4 * self.SHARED_WORDS))
        self.front = self.serial = 0
        self.retired: object = None  # what DMA may still be reading after a change
        self._curves: gamma.Curves = {}
        with TemporaryCode():
            self.encoder = self._best_encoder()
            self.tables = self.prepare(plan, plan.settings)
        left = free_bytes() - layout.frame.size - port.WORKING_BYTES
        if left < port.WORKING_BYTES:  # code needs the room more; a new brightness makes them again
            self._curves.clear()
        spare = roomy and left > layout.frame.size
        wanted = plan.frames if self.encoder.FAST else 2
        count = max(plan.least_frames, wanted if spare else 1)
        set_aside(self.LONG_CHAINS)  # before the frames' pieces take every gap
        self.frames = [Frame(layout.frame) for _ in range(count)]

    def _best_encoder(self) -> "Encoder":
        from ..encoding import choice

        return choice.best(self.layout, self.pixels)

    def open(self) -> None:
        """Start, dark. If that fails, nothing stays claimed."""
        try:
            with TemporaryCode():
                self.engine = self.claim()
            self.engine.set_pads(self.plan.settings.get("drive_ma", 0))
            self.start()
        except BaseException:
            self.release()
            raise
        finally:
            set_aside(0)

    def start(self) -> None:
        """Start afresh by `plan`, from the front buffer."""
        self.engine.halt()
        self.retired = None
        with TemporaryCode():
            self.program = self.build()
        self.run()

    def claim(self) -> "Engine":
        raise NotImplementedError

    def build(self) -> DmaProgram:
        """Load the halted engine with the PIO programs for `plan`, and build DMA's."""
        raise NotImplementedError

    def run(self) -> None:
        """Start the engine on `program`."""
        self.shared[TAKEN] = self.shared[TICKET + self.front] = self.serial
        self.shared[GATE] = self.program.paths[self.front]
        self.engine.start(self.program.entries)

    def stop(self) -> None:
        """Go dark in good order."""
        raise NotImplementedError

    def standby(self) -> None:
        raise ValueError("this chip has no standby")

    def registers(self, load_saved: "Callable[[], Settings | None]") -> object:
        raise AttributeError("%s has no registers" % self.plan.settings["chip"])

    def release(self) -> None:
        if hasattr(self, "engine"):
            self.engine.release()
        self.frames, self.pixels, self.retired = [], bytearray(), None
        self.program = DmaProgram()
        forget(self, "encoder")
        forget(self, "tables")

    def check_open(self) -> None:
        if not self.frames:
            raise ValueError("this display was released or replaced; call lampcard.open() again")

    def prepare(
        self, plan: "Plan", settings: "Settings", old: "array[int] | None" = None
    ) -> "array[int]":
        """The encoder's tables for a plan. They may be written over ``old`` ones."""
        full = self.full_level(plan, settings)
        tables = gamma.tables(self.layout.picture, settings, full, self._curves)
        return self.encoder.prepare(tables, old)

    def full_level(self, plan: "Plan", settings: "Settings") -> float:
        return plan.ceiling * settings.get("brightness", 1)

    def set_tone(self, key: str, value: object) -> None:
        settings = dict(self.plan.settings)
        settings[key] = value
        try:  # in place, since a full heap has no gap for a second set
            self.tables = self.prepare(self.plan, settings, self.tables)
            self.plan.amend(key, value)
        except BaseException:
            self.tables = self.prepare(self.plan, self.plan.settings, self.tables)
            raise

    def show(self) -> None:
        """Encode into the buffer that DMA is not reading, and swap."""
        self.settle()
        back = (self.front + 1) % len(self.frames)
        self.encoder.encode(self.tables, self.frames[back])
        self.publish(back)

    def publish(self, buffer: int) -> None:
        """This has no branch, and Ctrl-C lands only on one."""
        self.front = buffer
        self.serial = self.shared[TICKET + buffer] = (self.serial + 1) & 0xFFFF
        self.shared[GATE] = self.program.paths[buffer]

    def settle(self) -> None:
        """Wait until DMA has the last frame. Recover from a stall or a new system clock."""
        if port.clock_hz() != self.plan.clock_hz:
            self._follow_clock()
        if self.stalled() or not self.wait(TAKEN, self.serial):
            self.start()

    def taken(self) -> bool:
        """Whether `settle` has nothing to wait for."""
        return self.stalled() or self.shared[TAKEN] == self.serial

    def uploading(self) -> bool:
        """Whether DMA is reading the only frame buffer, so that `show` would wait."""
        return len(self.frames) == 1 and bool(self.BUSY_WORD and self.shared[self.BUSY_WORD])

    def stalled(self) -> bool:
        return self.engine.stalled()

    def wait(self, word: int, value: int) -> bool:
        """Wait for DMA to write a shared word. False if it never will."""
        while self.shared[word] != value:
            if self.stalled():
                return False
            port.pause(20)
        return True

    def replan(self, settings: "Settings") -> "Plan":
        with TemporaryCode():
            return self._planner(self.layout, settings)

    def change(self, settings: "Settings", changed: "Container[str]" = ()) -> None:
        """Change to new settings, which differ in the ``changed`` keys."""
        try:
            with TemporaryCode():
                self.configure(settings, changed)
        except MemoryError:
            raise MemoryError("too little RAM to change this live; pass it to lampcard.open()")

    def configure(self, settings: "Settings", changed: "Container[str]") -> None:
        self.restart(self.replan(settings))

    def restart(self, plan: "Plan") -> None:
        tables = self.prepare(plan, plan.settings)
        self.stop()
        self.engine.halt()
        # If this is cut short, the next call finds the engine stopped and starts it.
        self.encoder.encode(tables, self.frames[self.front])
        self.plan, self.tables = plan, tables
        self.start()

    def _follow_clock(self) -> None:
        self.engine.halt()
        try:
            plan = self.replan(self.plan.settings)
        except ValueError as error:
            raise ValueError("dark, since the clock is now %d Hz: %s" % (port.clock_hz(), error))
        with TemporaryCode():
            self.restart(plan)
