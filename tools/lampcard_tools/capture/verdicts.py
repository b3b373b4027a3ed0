"""Sorts a card's broken rules: those that working panels are known to survive, and the rest.

The chip models stay strict. What is forgiven here is what drivers that lit a real panel send,
and only as far as they go. docs/decode.md names them.
"""

from __future__ import annotations

import numpy as np

from ..models.base import Floats, Ints
from .findings import Evidence
from .spwm import Rhythm

_SHORTEST_PERIOD_NS = 33.0  # within a command or a register write
_LEAST_SETUP_NS = 8.0
_ROW_DRIVER = {
    "row_clock": "50 ns has worked, though short pulses have also caused glitches",
    "row_setup": "8 ns has worked",
}


def spwm(
    seen: Evidence,
    rhythm: Rhythm,
    scan: int,
    cuts: Ints,
    setup_ns: float | None,
    pre_acts: bool,
    doubtful_ceiling: bool,
) -> dict[str, str]:
    """The rules that this card may break and still light a panel, each with what to expect.

    ``cuts`` counts the latches before each VSYNC.
    """
    lit = _ROW_DRIVER | {
        "dclk_steady": "pauses and two rates have worked; an uneven rhythm shows as flicker",
        "row_count": "an early VSYNC has worked; fewer PWM groups are shown",
        "line_cut": "an early VSYNC has worked; the first and last lines may ghost",
        "row_period": "lines of unequal length have worked",
        "row_change": "changing rows at or just after the ROW pulse has worked; rows may ghost",
    }
    if (np.diff(np.flatnonzero(rhythm.widths > 8)) >= max(scan, 2)).all():
        lit["w12"] = "W12 on every scan, or never, has worked; low grey levels may be lost"
    sizes = np.diff(cuts)
    if (sizes[sizes > 1] == 16 * scan).all():
        lit["upload"] = "VSYNC with no upload, around register writes, has worked"
    if pre_acts:
        lit["pre_act"] = "one PRE_ACT has served 19 registers, though a DP3356 took only the first"
    slack, clock = seen.uncertainty_ns, seen.clock
    if clock and clock.hz <= 25.025e6 and clock.shortest_ns >= _SHORTEST_PERIOD_NS - slack:
        lit["dclk_rate"] = "bursts at 30 MHz have worked"
    if (setup_ns or 0) >= _LEAST_SETUP_NS - slack:
        lit["setup"] = "8 ns has worked"
    if doubtful_ceiling:
        lit["ceiling"] = "panels have lit with 0x03=00, and with a line of over 256 GCLK"
    return lit


def keyed(
    seen: Evidence, rhythm: Rhythm, scan: int, cuts: Ints, setup_ns: float | None
) -> dict[str, str]:
    """The same for the FM6373's kind, whose setup and hold times are not published."""
    return spwm(seen, rhythm, scan, cuts, setup_ns, False, False)


def gclk() -> dict[str, str]:
    return dict(_ROW_DRIVER)


def plain(oe_ns: Floats, weights: list[float], clock_hz: float, named: bool) -> dict[str, str]:
    """The same for shift registers. Unless the chip is ``named``, it may be a faster sibling."""
    lit = _ROW_DRIVER | {
        "clock_in_latch": "many drivers hold LE over the last clocks of a line",
        "oe_latch": "chips with a second buffer allow it; others show a faint ghost",
    }
    steps = np.diff(np.log2(sorted(weights))) if weights else np.zeros(0)
    if (np.abs(steps - 1) < 0.5).all():
        lit["weights"] = "the panel lights, with slightly uneven grey steps"
    if not named and oe_ns.min(initial=np.inf) >= 30:
        lit["oe_width"] = "the FM6124 and FM6126A take 30 to 40 ns"
    if not named and clock_hz <= 30e6:
        faster = "the FM6124 and ICN2038S take 30 MHz"
        lit |= dict.fromkeys(("cascade", "clk_rate", "clk_width"), faster)
    return lit
