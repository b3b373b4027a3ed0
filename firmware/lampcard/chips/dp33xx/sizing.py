"""The sums that every planner for this engine does: clock, row change, lines and buffers."""

from ...config.errors import bad
from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.plan import cycles
from .plan import Clock
from .slots import PAD_SLOTS, STEADY_NS, step_clocks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

# The Thumb encoder's cycles for one line of one column, by sample size, rounded up.
_ENCODE_CYCLES = {8: 135, 565: 150, 16: 280}
_SMALL_FRAME = 32 * 1024  # slots


def period(dclk_hz: int, clock_hz: int, edges: int) -> int:
    """The system clock's cycles in a slot, for the fastest DCLK up to this that is safe."""
    return max(4, 2 * cycles(STEADY_NS, clock_hz), -(-clock_hz // (edges * dclk_hz)))


def row_clocks(settings: "Settings", lines: int, clock: Clock, clock_hz: int) -> int:
    """What the row driver needs for a change of line."""
    steps = row_drivers.chosen(settings).steps(0, lines)
    return sum(step_clocks(ns, clock_hz, clock.cycles) for _, ns in steps)


def least_frame(header: int, chain_bits: int, lines: int) -> int:
    """The slots of a header, an upload, and the padding around it."""
    return header + 16 * lines * chain_bits + 2 * PAD_SLOTS + 16


def buffers(layout: Layout, clock: Clock, frame_clocks: int, clock_hz: int) -> "tuple[int, bool]":
    """How many frame buffers to have, and whether encoding fits between two uploads."""
    slots = 16 * layout.chains[0] * layout.frame.lines
    spare = (frame_clocks * clock.edges - slots) * clock.slot * clock.divider
    fits = slots // 16 * _ENCODE_CYCLES[layout.picture.sample] + clock_hz // 1000 < spare
    return 1 if fits and slots > _SMALL_FRAME else 2, fits


def check_lines(max_scan: int, layout: Layout, settings: "Settings", lines: int) -> None:
    """Register 0x02 may differ from the wiring's scan, as far as the row driver allows."""
    least, most = row_drivers.chosen(settings).reach(layout.frame.lines)
    if not least <= lines <= min(most, max_scan):
        span = "must be from %d to %d here; open() with another scan for more"
        raise bad("registers.scan", lines, span % (least, min(most, max_scan)))
