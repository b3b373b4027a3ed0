"""The row changes, as the steps that pio/gclk_scan.pio plays."""

from array import array

from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.plan import cycles
from .plan import Scan
from .row_pins import RowPins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

_BLANKING_NS = 1000  # drivers that lit panels pause for 20 to 30 GCLK in all
_SET_PINS = 0xE000  # the instruction
STEP_TICKS = 5  # what a step takes beyond its X; a burst takes as many beyond its pulses


def row_change(
    settings: "Settings", clock_hz: int, divider: int, line: int
) -> "list[tuple[int, int]]":
    """(levels, X) of each step: blank, change, blank."""
    rows, scan = row_drivers.chosen(settings), settings["scan"]
    blank = settings.get("blanking_ns", _BLANKING_NS)
    steps = [(rows.steps((line - 1) % scan, scan)[-1][0], blank)] + rows.steps(line, scan)
    steps[-1] = (steps[-1][0], max(steps[-1][1], blank))
    # OUT and SET write three ticks apart, which can take that much from a step.
    return [(levels, max(-(-cycles(ns, clock_hz) // divider) - 2, 0)) for levels, ns in steps]


def whole_scan(layout: Layout, settings: "Settings", clock_hz: int, divider: int) -> Scan:
    rows, words = RowPins(layout.wires), array("I")
    scan = Scan(rows.out, rows.set, words)
    for line in range(layout.frame.lines):
        for levels, time in row_change(settings, clock_hz, divider, line):
            out, set_bits = rows.levels(levels)
            words.extend(array("I", [out, time | (_SET_PINS | set_bits) << 16]))
        words.extend(array("I", [out, 0]))
        scan.bursts.append(len(words) - 1)
    return scan
