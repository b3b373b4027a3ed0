"""Board pinouts, and which GPIO carries each of a panel's signals."""

from ..config.boards import BOARDS
from ..config.errors import bad
from ..ports.pins import PLAIN, ROW_CLOCK
from . import row_drivers
from .layout import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..config.types import Settings

_HUB75 = "r1 g1 b1 r2 g2 b2 a b c d e clk le oe".split()


def window(gpios: "Sequence[int]") -> int:
    """A bit for every pin from the lowest of these to the highest."""
    return (2 << max(gpios)) - (1 << min(gpios)) if gpios else 0


def data_window(key: str, named: "dict[str, int]") -> "tuple[int, int]":
    """(first pin, count) of the data pins, which must fit one byte."""
    first = min(named.values())
    for name in sorted(named):
        if named[name] >= first + 8:
            raise ValueError(
                "%s: %s is on GP%d, but data pins must lie within 8 in a row, here GP%d to GP%d"
                % (key, name, named[name], first, first + 7)
            )
    return first, max(named.values()) - first + 1


def refuse_clashes(key: str, named: "dict[str, int]") -> None:
    owners: dict[int, str] = {}
    for name in sorted(named):
        if named[name] in owners:
            clash = (key, owners[named[name]], name, named[name])
            raise ValueError("%s: %s and %s are both on GP%d; each needs its own pin" % clash)
        owners[named[name]] = name


def panel(settings: "Settings", lanes: "list[str]", scan: int, high: "list[str]") -> Wires:
    """The pins of a panel with these data lanes. ``high`` names the signals that idle high."""
    board = BOARDS[settings.get("board", "interstate75")]
    known = {name: gpio for name, gpio in zip(_HUB75, board) if gpio is not None}
    for name, gpio in settings.get("pins", {}).items():
        if name not in _HUB75 and name not in list(row_drivers.LINES):
            raise bad("pins", name, "the signals are %s, f, g, h" % ", ".join(_HUB75))
        known[name] = gpio

    rows = row_drivers.chosen(settings)
    selects = list(row_drivers.LINES[: rows.wires(scan)])
    needed = lanes + selects + _HUB75[-3:]
    for name in sorted(needed):
        if name not in known:
            raise ValueError(
                "pins: scan=%d with row_driver='%s' needs a pin for %s; give one in pins, or"
                " choose another row_driver" % (scan, rows.name, name)
            )
    signals = {name: known[name] for name in needed}
    refuse_clashes("pins", signals)
    first, count = data_window("pins", {name: signals[name] for name in lanes})
    for name in selects + ["le", "oe"]:
        if first <= signals[name] < first + count:
            raise ValueError(
                "pins: %s is on GP%d, between the data pins; move it outside GP%d to GP%d"
                % (name, signals[name], first, first + count - 1)
            )

    pins = {gpio: (int(name in high), PLAIN) for name, gpio in signals.items()}
    inverted = rows.idle_high ^ (255 if settings.get("select_polarity") == "low" else 0)
    for bit, name in enumerate(selects):
        role = ROW_CLOCK if bit == 0 and rows.shifts else PLAIN
        pins[signals[name]] = (inverted >> bit & 1, role)
    row_pins = [signals[name] for name in selects]
    windows = window(row_pins + [signals["oe"]]) | (1 << count) - 1 << first
    windows |= 1 << signals["clk"] | 1 << signals["le"]
    return Wires(signals, pins, (first, count), row_pins, windows)
