"""What is checked, said and asked before a profile goes on a board."""

from __future__ import annotations

import sys
import textwrap

from .. import options
from ..errors import UserError
from . import fit
from .runtime import Runtime

_SIGNAL_KEYS = "chip row_driver scan select_polarity width height board pins pin".split()
_ROW_CHIPS = {
    "binary": "a binary row decoder, such as a 74HC138, TC7262, ICN2012 or RUC7258",
    "shift": "shift-register row chips, such as the DP32020A or SM5368",
    "shift_blank": "shift-register row chips with a blanking input, such as the RUL5158E",
    "sm5266": "SM5266 row chips",
    "ab": "shift-register row chips on two wires, A and B",
    "one_hot": "rows that each have a pin of their own",
}
_RADIO_PINS = (23, 24, 25, 29)


def check_board(runtime: Runtime, chosen: options.Settings) -> str:
    """Refuse settings that cannot open on this board. Returns a warning if they may not."""
    layout, plan = options.design(chosen, 150_000_000 if runtime.rp2350 else options.CLOCK_HZ)
    for name, gpio in layout.wires.signals.items():
        if runtime.wifi and gpio in _RADIO_PINS:
            raise UserError(f"pins: {name} is on GP{gpio}, which this board's wifi uses")
    return fit.check(runtime, layout, plan)


def _scans(chosen: options.Settings) -> bool:
    return chosen.get("scan", 1) > 1


def chips(chosen: options.Settings) -> str:
    """Which chips these settings are for."""
    columns = chosen["chip"].upper()
    if chosen["chip"] == "cyt5024":
        columns += " (or other plain shift-register)"
    if not _scans(chosen):
        return f"This profile is for {columns} chips, with no row scanning."
    driver = chosen.get("row_driver", "binary")
    rows = _ROW_CHIPS.get(driver, f'row chips that take row_driver "{driver}"')
    return f"This profile is for {columns} column chips, and {rows}, at 1/{chosen['scan']} scan."


def confirm(chosen: options.Settings, old: options.Settings | None, yes: bool) -> None:
    """Name the chips. At a terminal, ask before signals that the board has not yet sent."""
    print(textwrap.fill(chips(chosen), 78))
    if old and all(old.get(key) == chosen.get(key) for key in _SIGNAL_KEYS):
        return
    if _scans(chosen):
        print(
            "Read the names on the back of the panel. The wrong row signals can turn on many\n"
            "rows at once, and burn a shift-register row chip. If in doubt: lampcard setup"
        )
    if yes or not (sys.stdin and sys.stdin.isatty()):
        return
    try:
        answer = input("Are those its chips? It will light now. (yes/no) ")
    except EOFError:
        answer = ""
    if answer.strip().lower() not in ("y", "yes"):
        raise UserError("nothing was written. lampcard profiles lists the other profiles")
