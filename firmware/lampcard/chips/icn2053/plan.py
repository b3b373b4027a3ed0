"""A GCLK chip's facts, and the plan that keeps to them."""

from ...planning.plan import Plan, Timing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ...config.types import Settings

RESIDENT = True


class Facts:
    def __init__(self, *, max_scan: int, line_pulses: int, gclk_hz: int, grey_bits: int) -> None:
        self.max_scan = max_scan
        self.line_pulses = line_pulses  # the chip counts them to know its line
        self.gclk_hz = gclk_hz  # the fastest that is known to work
        self.grey_bits = grey_bits  # how many of a word's bits, from the lowest, make a level


class Clock:
    """At least ``cycles`` system cycles: ``period`` ticks of a clock cut by ``divider``."""

    def __init__(self, cycles: int) -> None:
        self.divider = -(-cycles // 32)  # each half is one instruction
        self.period = -(-cycles // self.divider)
        self.cycles = self.divider * self.period


class Rhythm:
    """A frame is ``scans`` turns through the lines. DCLK idles for ``idle`` clocks after the
    upload, or for ``skip`` clocks in a frame with none."""

    def __init__(self, dclk: Clock, gclk: Clock, scans: int, idle: int, skip: int) -> None:
        self.dclk, self.gclk, self.scans, self.idle, self.skip = dclk, gclk, scans, idle, skip


class Scan:
    """One turn through the lines, as the ``words`` that pio/gclk_scan.pio plays.

    ``bursts`` are the indexes of the words that start GCLK, which depend on where that program is
    loaded. ``out`` and ``set`` are its windows over the row lines: a first pin and a count.
    """

    def __init__(self, out: "tuple[int, int]", set: "tuple[int, int]", words: "array[int]") -> None:
        self.out, self.set, self.words = out, set, words
        self.bursts: list[int] = []


class GclkPlan(Plan):
    def __init__(
        self,
        settings: "Settings",
        clock_hz: int,
        timing: Timing,
        frames: int,
        facts: Facts,
        rhythm: Rhythm,
        scan: Scan,
        registers: "dict[int, tuple[int, ...]]",
    ) -> None:
        super().__init__(settings, clock_hz, timing, frames, 1)
        self.facts, self.rhythm, self.scan = facts, rhythm, scan
        self.registers = registers  # {number: (red, green, blue)}
        self.grey_bits = settings.get("grey_bits", facts.grey_bits)
