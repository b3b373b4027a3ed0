"""The open displays, and how they are opened.

This is all of the package that is loaded while a driver starts, when RAM is at its shortest.
"""

from ..ports import engine, port
from ..ports.memory import TemporaryCode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..chips.chip import Chip
    from ..config.types import Settings
    from ..planning.layout import Layout
    from ..planning.plan import Plan
    from .types import OpenDisplay

RESIDENT = True

# DMA holds addresses, not references, so an open display must never be collected.
OPEN: "list[OpenDisplay]" = []


def release_all() -> None:
    while OPEN:
        OPEN[-1].deinit()


port.at_exit(release_all, engine.release_all)


def chip_of(settings: "Settings") -> "Chip":
    from ..chips import catalog

    return catalog.find(settings["chip"])


def plan_now(layout: "Layout", settings: "Settings") -> "Plan":
    """The plan for the system clock as it is now."""
    return chip_of(settings).plan(layout, settings, port.clock_hz())


def saved_settings() -> "Settings | None":
    """The profile on the board, if there is one."""
    with TemporaryCode():
        from ..chips import profile

        return profile.load()
