"""Plans the timing, which is a plain shift register's but for the latch."""

from ...config.errors import bad
from ...planning.layout import Layout
from ..cyt5024 import planner
from ..cyt5024.plan import Facts
from .pio_programs import SHIFT
from .plan import CommandPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ..word_registers.register_map import Table


def plan(
    facts: Facts,
    table: "Table",
    bare_latch: bool,
    layout: Layout,
    settings: "Settings",
    clock_hz: int,
) -> CommandPlan:
    clocks = settings.get("latch_clocks", 3)
    if clocks != 3 and (clocks or not bare_latch):
        raise bad("latch_clocks", clocks, "must be 3" + " or 0" * bare_latch + " for this chip")
    plain = planner.plan(facts, layout, settings, clock_hz, clocks)
    return CommandPlan(plain, table, clocks, SHIFT)
