"""The settings that every scanned panel has."""

from ..config.boards import BOARDS
from ..config.rules import Choice, Number, PinTable, Rule
from ..config.settings import COMMON
from ..planning.row_drivers import KINDS

PANEL: "dict[str, Rule]" = {
    "scan": Number(1, 64),
    "board": Choice(" ".join(sorted(BOARDS))),
    "pins": PinTable(),
    "lane_sets": Number(1, 2),
    "pixel_format": Choice("rgb888 rgb565"),
    "row_driver": Choice(" ".join(sorted(KINDS))),
    "select_polarity": Choice("high low"),
    "dclk_hz": Number(1_000_000, 25_000_000),
    "refresh_hz": Number(1, 1_000_000),
}
PANEL.update(COMMON)
PANEL["color_order"] = Rule()
