"""A line's row change, as the steps that pio/gclk_scan.pio plays."""

from ...planning import row_drivers
from ...planning.plan import cycles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

_BLANKING_NS = 1000  # drivers that lit panels pause for 20 to 30 GCLK in all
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
