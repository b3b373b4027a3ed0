"""A shift register's limits, and the plan that keeps to them."""

from array import array

from ...planning.plan import Plan, Timing, cycles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

RESIDENT = True


class Facts:
    def __init__(self, *, oe_ns: int, pulse_ns: int, cascade_ns: int, turn_off_ns: int) -> None:
        self.oe_ns = oe_ns  # the shortest OE pulse
        self.pulse_ns = pulse_ns  # the shortest pulse, setup or hold on CLK and LE
        self.cascade_ns = cascade_ns  # the shortest clock period along a chain
        self.turn_off_ns = turn_off_ns  # from OE to the outputs


class Clock:
    """The limits in system cycles. DCLK lasts ``period`` cycles of a clock cut by ``divider``."""

    def __init__(self, facts: Facts, clock_hz: int, dclk_hz: int) -> None:
        self.pulse = cycles(facts.pulse_ns, clock_hz)
        period = max(2 * self.pulse, cycles(facts.cascade_ns, clock_hz), -(-clock_hz // dclk_hz))
        self.divider = -(-period // 32)  # each half of the clock is one instruction
        self.period = -(-period // self.divider)
        self.shortest = cycles(facts.oe_ns, clock_hz)
        self.turn_off = cycles(facts.turn_off_ns, clock_hz)


class PlanePlan(Plan):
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
