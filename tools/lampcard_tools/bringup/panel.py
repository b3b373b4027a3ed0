"""Lights chosen outputs of a panel whose pixel map is not known, by running scripts on the board.

An output is numbered as in a pixel_map table: by lane set, then scan line, then place in the chain.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable

from ..board.link import Link
from ..errors import UserError
from ..options import Settings
from . import cures, tables

BRIGHTNESS = 0.1
CARD_BRIGHTNESS = 0.5  # the card's own colours are a fifth of full
GLANCE_S = 2.0
WHITE = 0xFFFFFF

_NOT_FOR_PROBES = (
    "rotation mirror unused gamma white_balance depth pixel_format"
    " stream stream_format wall_x wall_y wall_width"
).split()
_TABLE_PIECE = 256


def probing(settings: Settings) -> Settings:
    """Settings under which pixel n is output n, and each colour is one data pin."""
    sets, scan, outputs = tables.shape(settings)
    plain = {key: value for key, value in settings.items() if key not in _NOT_FOR_PROBES}
    plain.update(width=outputs, height=sets * scan, pixel_map="plain", brightness=BRIGHTNESS)
    plain["color_order"] = "rgb"[: len(settings.get("color_order", "rgb"))]
    if cures.is_plain(settings["chip"]):
        plain["bits"] = 1
    return plain


def _drawing(outputs: Iterable[int], width: int, color: int) -> str:
    runs = []
    in_order = enumerate(sorted({int(output) for output in outputs}))
    for (_, y), run in itertools.groupby(in_order, lambda at: (at[1] - at[0], at[1] // width)):
        members = [output for _, output in run]
        runs.append((members[0] % width, y, len(members)))
    loop = f"for _ in {tuple(runs)}:_lc_panel.fill_rect(_[0],_[1],_[2],1,{color})"
    return f"_lc_panel.fill(0)\n{loop}\n_lc_panel.show()\n"


def _opening(settings: Settings) -> str:
    return f"lampcard.release()\n_lc_panel=lampcard.open({settings!r})\n"


class Panel:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._open: Settings | None = None
        link.run("import lampcard,time\nfrom array import array")

    def glance(self, settings: Settings, outputs: Iterable[int]) -> None:
        """Light these briefly. The board itself ends it, whatever becomes of the computer."""
        self._open, plain = None, probing(settings)
        script = _opening(plain) + _drawing(outputs, plain["width"], WHITE)
        script += f"time.sleep({GLANCE_S})"
        self._link.run("try:\n " + script.replace("\n", "\n ") + "\nfinally:\n lampcard.release()")

    def light(self, settings: Settings, outputs: Iterable[int], color: int = WHITE) -> None:
        """Light these and leave them on: only for a row driver and scan that were seen to work."""
        plain = probing(settings)
        script = "" if plain == self._open else _opening(plain)
        self._open = None
        self._link.run(script + _drawing(outputs, plain["width"], color))
        self._open = plain

    def card(self, settings: Settings) -> None:
        """The test card, through the settings as they would be saved."""
        self._open = None
        dim: Settings = settings | {
            "brightness": min(settings.get("brightness", 1), CARD_BRIGHTNESS)
        }
        if isinstance(dim.get("pixel_map", ""), str):
            script = _opening(dim)
        else:
            # A table is too long to compile at once. The old display stays until open() replaces
            # it, or the table would land in the one gap that is wide enough for a frame buffer.
            table = list(dim.pop("pixel_map"))
            self._link.run(f"_lc_map=array('h',range({len(table)}))")
            for at in range(0, len(table), _TABLE_PIECE):
                piece = table[at : at + _TABLE_PIECE]
                self._link.run(f"_lc_map[{at}:{at + len(piece)}]=array('h',{piece})")
            script = f"_lc_panel=lampcard.open({dim!r},pixel_map=_lc_map)\n_lc_map=None\n"
        self._link.run(script + "_lc_panel.pattern('card')")

    def dark(self) -> None:
        self._open = None
        with contextlib.suppress(UserError):  # the reason that setup is ending matters more
            self._link.run("lampcard.release()")
