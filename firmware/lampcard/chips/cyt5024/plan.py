"""A shift register's limits, and the plan that keeps to them."""

from array import array

from ...planning.plan import Plan, Timing, cycles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ...ports.pio_program import Program

RESIDENT = True

_LATCH_NS = 50


class Facts:
    """The datasheet's bare limits."""

    def __init__(self, *, oe_ns: int, pulse_ns: int, cascade_ns: int, turn_off_ns: int) -> None:
        self.oe_ns = oe_ns  # the shortest OE pulse
        self.pulse_ns = pulse_ns  # the shortest pulse, setup or hold on CLK and LE
        self.cascade_ns = cascade_ns  # the shortest clock period along a chain
        self.turn_off_ns = turn_off_ns  # from OE to the outputs


class Clock:
    """The limits in system cycles, each with a margin for the slow edges on a cable.

    DCLK lasts ``period`` cycles of a clock cut by ``divider``, and LE lasts ``latch`` of them.
    """

    def __init__(self, facts: Facts, clock_hz: int, dclk_hz: int) -> None:
        pulse, latch = cycles(facts.pulse_ns + 4, clock_hz), cycles(_LATCH_NS, clock_hz)
        period = max(cycles(facts.cascade_ns + 3, clock_hz), -(-clock_hz // dclk_hz))
        # Each half of the clock is one instruction, and so is LE.
        self.divider = divider = -(-max(period, 2 * latch) // 32)
        self.period = max(-(-period // divider), 2 * -(-pulse // divider))
        self.latch = max(-(-latch // divider), self.period - self.period // 2)
        self.shortest = cycles(facts.oe_ns + 20, clock_hz)
        self.turn_off = cycles(facts.turn_off_ns + 20, clock_hz)


class PlanePlan(Plan):
    latch_clocks = 0  # the last so many of a plane's clocks lie under LE
    shifter: "Program | None" = None  # the program that can send those

    def __init__(
        self,
        settings: "Settings",
        clock_hz: int,
        timing: Timing,
        clock: Clock,
        row_steps: "list[array[int]]",
        unit: int,
        highest_hz: float,
    ) -> None:
        super().__init__(settings, clock_hz, timing, 2, 2)
        self.clock = clock
        self.row_steps = row_steps  # for each line, the words of its row change
        self.unit = unit  # the cycles for which the smallest plane is lit
        self.highest_hz = highest_hz  # the refresh rate with the shortest unit

    def full_level(self, brightness: float) -> float:
        """Dimming shortens OE. Only what that cannot do is taken from the grey levels."""
        return self.ceiling * min(self.unit * brightness / self.clock.shortest, 1)

    def weights(self, planes: int) -> "array[int]":
        """The words that light a line's planes. What dimming takes off is spent dark."""
        unit = max(int(self.unit * self.settings.get("brightness", 1) + 0.5), self.clock.shortest)
        words = array("I")
        for bit in range(planes - 1, -1, -1):
            if words:
                words.append(0)  # no row steps between planes
            words.append((unit << bit) - 1)
            words.append((self.unit - unit << bit) + self.clock.turn_off - 1)
        return words
