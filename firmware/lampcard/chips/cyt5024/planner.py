"""Plans the timing of a board of plain shift registers."""

from array import array

from ...config.errors import bad
from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.plan import Timing, cycles
from ...planning.row_packer import Packer
from .plan import Clock, Facts, PlanePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

_DCLK_HZ = 16_000_000  # hand wiring has failed above this
_REFRESH_HZ = 1000  # what is left over goes to longer pulses, and so to dimming without loss
_BLANKING_NS = 500
STEP_CYCLES = 5  # what pio/planes_light.pio spends on a row step, beyond its X


def plan(
    facts: Facts, layout: Layout, settings: "Settings", clock_hz: int, latch_clocks: int = 0
) -> PlanePlan:
    """LE covers the last ``latch_clocks`` of each plane."""
    clock = Clock(facts, clock_hz, settings.get("dclk_hz", _DCLK_HZ))
    lines, planes = layout.frame.lines, layout.frame.planes
    ceiling = (1 << planes) - 1
    changes = [_row_steps(layout, settings, clock_hz, line) for line in range(lines)]
    changing = sum(total for _, total in changes)

    def refresh_cycles(unit: int) -> int:
        return _line_cycles(layout, clock, unit, latch_clocks) * lines + changing

    # The longest smallest-weight that still gives the refresh rate.
    wanted = settings.get("refresh_hz", _REFRESH_HZ)
    fastest = clock_hz / refresh_cycles(clock.shortest)
    if wanted > fastest and "refresh_hz" in settings:
        bare = _bare_line_cycles(facts, layout, settings, clock_hz) * lines + changing
        if latch_clocks or wanted * bare > clock_hz:
            reach = "out of reach with bits=%d; the nearest that works is %d"
            raise bad("refresh_hz", wanted, reach % (planes, fastest))
    unit, high = clock.shortest, clock_hz // wanted // ceiling + 1
    while high - unit > 1:
        middle = (unit + high) // 2
        fits = refresh_cycles(middle) * wanted <= clock_hz
        unit, high = (middle, high) if fits else (unit, middle)

    refresh = refresh_cycles(unit)
    timing = Timing(
        ("chip", settings["chip"]),
        ("dclk_hz", -(-clock_hz // (clock.divider * clock.period))),
        ("scan", lines),
        ("bits", planes),
        ("levels", ceiling + 1),
        ("unit_ns", unit * 1_000_000_000 // clock_hz),
        ("refresh_hz", clock_hz / refresh),
        ("lit_share", unit * ceiling * lines / refresh),
        ("lossless_dim", clock.shortest / unit),
        ("ram_bytes", layout.ram_bytes(2)),
    )
    steps = [words for words, _ in changes]
    return PlanePlan(settings, clock_hz, timing, clock, steps, unit, fastest)


def _row_steps(
    layout: Layout, settings: "Settings", clock_hz: int, line: int
) -> "tuple[array[int], int]":
    """A line's row change, and its cycles: the number of steps, then blank, change, blank."""
    rows, scan = row_drivers.chosen(settings), layout.frame.lines
    blank = settings.get("blanking_ns", _BLANKING_NS) if scan > 1 else 0
    steps = rows.steps(line, scan)
    steps = [(rows.steps((line - 1) % scan, scan)[-1][0], blank)] + steps
    steps[-1] = (steps[-1][0], max(steps[-1][1], blank))
    packer = Packer(layout.wires.row_pins)
    words, total = array("I", [0]), 0
    for levels, nanoseconds in steps:
        left = max(cycles(nanoseconds, clock_hz), 1)
        while left > 0:
            time = max(min(left - STEP_CYCLES, packer.longest), 0)
            words.extend(array("I", packer.words(levels, time)))
            words[0] += 1
            left -= time + STEP_CYCLES
            total += time + STEP_CYCLES
    return words, total


def _line_cycles(layout: Layout, clock: Clock, unit: int, latch_clocks: int) -> int:
    """Each plane takes its lit time or the next one's shifting, if longer, and then a latch."""
    divider = clock.divider
    shift = (layout.chains[0] - latch_clocks) * clock.period + 2 + -(-4 // divider)
    latch = (latch_clocks * clock.period + 4 if latch_clocks else clock.latch) + clock.period // 2
    line = 0
    for bit in range(layout.frame.planes):
        line += max(-(-((unit << bit) + clock.turn_off + 8) // divider), shift) + latch + 1
    return line * divider + divider - 1


def _bare_line_cycles(facts: Facts, layout: Layout, settings: "Settings", clock_hz: int) -> int:
    """A line with no margins. A saved rate that only this reaches is rounded down, not refused."""
    pulse, unit = cycles(facts.pulse_ns, clock_hz), cycles(facts.oe_ns, clock_hz)
    period = -(-clock_hz // settings.get("dclk_hz", _DCLK_HZ))
    shift = layout.chains[0] * max(2 * pulse, cycles(facts.cascade_ns, clock_hz), period) + 4
    dark = cycles(facts.turn_off_ns, clock_hz) + 3
    planes = range(layout.frame.planes)
    return sum(max((unit << bit) + dark, shift) + 3 * pulse + 2 for bit in planes)
