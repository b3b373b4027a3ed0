"""What sets one DP33xx chip apart from another, and the plan that a panel runs by."""

from ...planning.plan import Plan, Timing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

    Table = dict[int, tuple[int, ...]]  # {register: (red, green, blue)}

RESIDENT = True

# Register 0x0C[7:6]. Only the first code is documented (10.7.1); the rest are the DP3264S's.
MODES = ("frame_sync", "low_grey", "high_grey_sync", "high_grey_async")
FRAME_LOCKED = MODES[:2]  # ROW follows VSYNC; in the others it never pauses
ASKS = ("refresh_hz", "fps", "bits")  # the settings that the planner tries to reach
UNWRITTEN = {0x0F: (0x20,) * 3}  # the reset value is not documented; this is a maker's choice
CURRENT_MA = (0.1, 100)  # what may be asked for; the chip's own limit is judged later


class Facts:
    """A chip's limits and its default registers, each one value or (red, green, blue)."""

    BURST: "tuple[int, ...]" = (0x02, 0x0C)  # the registers that may change only in the dark
    EDGE_COMMAND = "edges"  # the default
    LANES = 0  # bits in a slot of a register's word, if not as many as in a frame's
    fields: "dict[str, tuple[int, int, int, int]] | None" = None  # if not those of `fields`

    def __init__(
        self,
        *,
        max_scan: int,
        max_line: int,
        max_bits: int,
        max_ma: int,
        sets_own_current: bool,
        registers: "dict[int, int | tuple[int, ...]]",
    ) -> None:
        self.max_scan, self.max_bits, self.max_ma = max_scan, max_bits, max_ma
        self.max_line = max_line  # GCLKs
        self.sets_own_current = sets_own_current  # whether it can do without a resistor
        self.registers = registers


class Clock:
    """One choice of DCLK. A slot is a bit time: ``slot`` cycles of a clock cut by ``divider``."""

    def __init__(self, clock_hz: int, period: int, edges: int) -> None:
        self.divider = -(-period // 16)  # a PIO instruction with a side-set lasts 16 cycles at most
        self.slot = -(-period // self.divider)
        self.edges = edges  # slots a clock
        self.cycles = self.divider * self.slot * edges  # of the system clock, in one of DCLK
        self.dclk_hz = -(-clock_hz // self.cycles)
        self.rate = clock_hz / self.cycles


class Scan:
    """How the lines are lit (10.7, 10.8). Lengths are in DCLK, but for ``line_length``, in GCLK."""

    def __init__(
        self,
        *,
        clock: Clock,
        header_slots: int,
        wait: int,
        lead_clocks: int,
        groups: int,
        repeats: int,
        line_length: int,
        multiplier: int,
        line_clocks: int,
        cycle_clocks: int,
        frame_clocks: int,
    ) -> None:
        self.clock, self.groups, self.repeats = clock, groups, repeats
        self.header_slots = header_slots
        self.wait = wait  # slots from the start of a frame's header to its first row change
        self.lead_clocks = lead_clocks  # from the start of a row change to its ROW pulse
        self.line_length, self.multiplier, self.line_clocks = line_length, multiplier, line_clocks
        self.cycle_clocks = cycle_clocks  # through every group, as often as it is repeated
        self.frame_clocks = frame_clocks  # from one VSYNC to the next
        self.fps = clock.rate / frame_clocks
        self.refresh_hz = clock.rate * groups * repeats / cycle_clocks


class SpwmPlan(Plan):
    def __init__(
        self,
        settings: "Settings",
        clock_hz: int,
        timing: Timing,
        frames: int,
        *,
        facts: Facts,
        registers: "Table",
        mode: str,
        scan: Scan,
        fits_between: bool,
    ) -> None:
        super().__init__(settings, clock_hz, timing, frames, 1)
        self.facts, self.registers, self.mode = facts, registers, mode
        self.scan, self.clock, self.lines = scan, scan.clock, timing.scan
        self.fits_between = fits_between  # whether encoding fits between two uploads
        self.free_running = mode == "high_grey_async"

    def retune(self, registers: "Table", settings: "Settings") -> None:
        """Take registers that change none of the figures, and the settings that give them."""
        self.registers, self.settings = registers, settings
