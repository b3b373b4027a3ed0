"""Decides how a running DP33xx panel moves from one plan to another."""

from .plan import ASKS, FRAME_LOCKED, UNWRITTEN, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

    from ...config.types import Settings
    from .plan import Table


def unpinned(settings: "Settings", changed: "Container[str]") -> "Settings":
    """What an earlier tuning pinned gives way to a new request."""
    stale = ["line_clocks", "repeats"] * any(key in changed for key in ASKS)
    if "mode" in changed:
        stale += ["mode_code"] + ["repeats"] * (settings.get("mode") != "low_grey")
    return {key: settings[key] for key in settings if key not in stale or key in changed}


def with_dropped(new: "Table", old: "Table") -> "Table":
    """A chip keeps a register that is no longer sent, so send its default if one is known."""
    table = dict(new)
    for address in sorted(old):
        if address in UNWRITTEN:
            table.setdefault(address, UNWRITTEN[address])
        elif address not in new:
            print("register 0x%02X has no known default: it stays until power-off" % address)
    return table


class Change:
    """``restarts`` if DCLK itself must stop. Otherwise the registers that differ are sent.

    One register, ``urgent``, can ride in the next frame's header, ahead of its first ROW pulse.
    Anything more takes a ``burst`` in the dark, so ROW never runs against the wrong registers.
    """

    def __init__(self, old: SpwmPlan, new: SpwmPlan, changed: "Container[str]") -> None:
        clocks = [
            (p.clock.divider, p.clock.slot, p.clock.edges, p.free_running) for p in (old, new)
        ]
        self.restarts = clocks[0] != clocks[1] or "ddr_counts" in changed

        differing = [a for a in sorted(new.registers) if new.registers[a] != old.registers.get(a)]
        if new.mode in FRAME_LOCKED and old.mode in FRAME_LOCKED:
            seamless = len(differing) <= 1 and not any(a in new.facts.BURST for a in differing)
        else:
            rhythms = [(p.mode, p.scan.line_clocks, p.scan.frame_clocks) for p in (old, new)]
            seamless = not differing and not old.free_running and rhythms[0] == rhythms[1]
        self.burst = [] if seamless else differing or [0x02]
        self.urgent = differing[0] if seamless and differing else None
