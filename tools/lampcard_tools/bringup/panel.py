"""Lights chosen outputs of a panel whose pixel map is not known, by running scripts on the board.

An output is numbered as in a pixel_map table: by lane set, then scan line, then place in the chain.
"""

from __future__ import annotations

import contextlib
import itertools
import textwrap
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
_TABLE_PIECE, _BOXES = 256, 8  # to a script


def probing(settings: Settings) -> Settings:
    """Settings under which pixel n is output n, and each colour is one data pin."""
    sets, scan, outputs = tables.shape(settings)
    plain = {key: value for key, value in settings.items() if key not in _NOT_FOR_PROBES}
    plain.update(width=outputs, height=sets * scan, pixel_map="plain", brightness=BRIGHTNESS)
    plain["color_order"] = "rgb"[: len(settings.get("color_order", "rgb"))]
    if cures.is_plain(settings["chip"]):
        plain["bits"] = 1
    return plain


def _rectangles(outputs: Iterable[int], width: int) -> list[tuple[int, int, int, int]]:
    """(x, y, width, height) of each run of outputs. Runs that stack up make one rectangle."""
    found: list[tuple[int, int, int, int]] = []
    in_order = enumerate(sorted({int(output) for output in outputs}))
    for (_, y), run in itertools.groupby(in_order, lambda at: (at[1] - at[0], at[1] // width)):
        members = [output for _, output in run]
        x, length, height = members[0] % width, len(members), 1
        if found and (found[-1][0], found[-1][2], found[-1][1] + found[-1][3]) == (x, length, y):
            _, y, _, above = found.pop()
            height += above
        found.append((x, y, length, height))
    return found


def _drawing(outputs: Iterable[int], width: int, color: int) -> list[str]:
    """In several scripts, since a board has little RAM to compile in beside a large display."""
    boxes = _rectangles(outputs, width)
    pieces = [tuple(boxes[at : at + _BOXES]) for at in range(0, len(boxes), _BOXES)]
    loops = [f"for _ in {piece}:_lc_panel.fill_rect(*_+({color},))\n" for piece in pieces]
    return ["_lc_panel.fill(0)\n", *loops, "_lc_panel.show()\n"]


def _opening(settings: Settings, more: str = "") -> str:
    return f"import lampcard\nlampcard.release()\n_lc_panel=lampcard.open({settings!r}{more})\n"


def _opening_as_saved(settings: Settings) -> list[str]:
    """With its own pixel map. A table is too long to compile at once."""
    if isinstance(settings.get("pixel_map", ""), str):
        return [_opening(settings)]
    rest = dict(settings)
    table = list(rest.pop("pixel_map"))
    scripts = [f"from array import array\n_lc_map=array('h',range({len(table)}))"]
    for at in range(0, len(table), _TABLE_PIECE):
        piece = table[at : at + _TABLE_PIECE]
        scripts.append(f"_lc_map[{at}:{at + len(piece)}]=array('h',{piece})")
    return [*scripts, _opening(rest, ",pixel_map=_lc_map") + "_lc_map=None"]


class Panel:
    """Each display leaves the board's heap in smaller pieces. When one no longer opens, the board
    is reset, so no picture counts on what an earlier one left there."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._open: Settings | None = None
        link.run("import lampcard")

    def _run(self, scripts: Iterable[str]) -> None:
        self._open = None
        for script in scripts:
            self._link.run(script)

    def glance(self, settings: Settings, outputs: Iterable[int]) -> None:
        """Light these briefly. The board itself ends it, whatever becomes of the computer."""
        plain = probing(settings)
        body = _opening(plain) + "".join(_drawing(outputs, plain["width"], WHITE))
        body += f"time.sleep({GLANCE_S})\n"
        script = "import lampcard,time\ntry:\n" + textwrap.indent(body, " ")
        script += "finally:\n lampcard.release()"
        self._link.with_room(lambda: self._run([script]))

    def light(self, settings: Settings, outputs: Iterable[int], color: int = WHITE) -> None:
        """Light these and leave them on: only for a row driver and scan that were seen to work."""
        plain = probing(settings)
        drawing = _drawing(outputs, plain["width"], color)
        self._link.with_room(lambda: self._run([_opening(plain)] * (plain != self._open) + drawing))
        self._open = plain

    def card(self, settings: Settings) -> None:
        """The test card, through the settings as they would be saved."""
        dim = settings | {"brightness": min(settings.get("brightness", 1), CARD_BRIGHTNESS)}
        opening = _opening_as_saved(dim)
        self._link.with_room(lambda: self._run([*opening, "_lc_panel.pattern('card')"]))

    def ramp(self, settings: Settings) -> None:
        """One line of every grey from black to full, along the top edge."""
        last = settings["width"] - 1
        drawing = f"for _ in range({last + 1}):_lc_panel.pixel(_,0,(_*255//{last},)*3)\n"
        opening = _opening_as_saved(settings | {"brightness": 1.0, "gamma": 1.0, "depth": None})
        self._link.with_room(lambda: self._run([*opening, drawing + "_lc_panel.show()"]))

    def dark(self) -> None:
        with contextlib.suppress(UserError):  # the reason that setup is ending matters more
            self._link.with_room(lambda: self._run(["import lampcard\nlampcard.release()"]))
