"""Finds the chip family, the row driver, the scan and the colour order."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from lampcard.planning import row_drivers

from .. import options
from ..errors import UserError
from ..options import Settings
from . import facts, tables
from .dialog import DeadEnd, Dialog
from .panel import Panel, probing

# A shift register that is driven in any other way, or with too low a scan, gathers several
# tokens and turns on as many rows, which can burn it (DP32020A). Its own signals do no harm to
# the other kinds. So it is tried first, from the highest scan down, and what that shows decides
# what comes next: a decoder takes those signals for one or two addresses, and gives thin lines.
_SHIFT, _BANKED = {"row_driver": "shift"}, {"row_driver": "sm5266"}
_BINARY: Settings = {}
_ONE_HOT = {"row_driver": "one_hot"}
_ONE_HOT_LOW = {"row_driver": "one_hot", "select_polarity": "low"}
_SOLID, _THIN, _NOTHING = "solid blocks, or all of it", "only thin lines or dots", "nothing"
_AFTER_SHIFT: dict[str, list[Settings]] = {
    _SOLID: [_ONE_HOT_LOW, _BINARY],
    _THIN: [_BINARY, _BANKED, _ONE_HOT, _ONE_HOT_LOW],
    _NOTHING: [_BANKED, _BINARY, _ONE_HOT],
}
_WATCH = "Watch the panel now. "
_BANDS = (1, 2, 3, 4, 8)
_HIGHEST_SCAN = 64
_COLORS = {"red": "r", "green": "g", "blue": "b", "dark, or another colour": ""}

Trial = tuple[Settings, int, str]  # and how many lines line 0 makes, and which way they run


class Search:
    def __init__(
        self, dialog: Dialog, panel: Panel, given: Settings, chips: tuple[str, ...]
    ) -> None:
        self._dialog, self._panel, self._given, self._chips = dialog, panel, given, chips
        self._tried = self._lit = False
        self._doubtful: list[Trial] = []  # these lit only thin lines, so they come last
        self._refusal = "{width}x{height} does not divide into scan lines".format(**given)

    def _geometries(self) -> list[tuple[int, int, str]]:
        """(scan, lines, way), the likeliest first. A tall panel is mostly a wide one, turned."""
        given = self._given
        width, height, sets = given["width"], given["height"], given.get("lane_sets", 2)
        sides = {"horizontal ": height} if width != height else {"": height}
        if width < height:
            sides = {"vertical ": width} | sides
        found = []
        for way, side in sides.items():
            scans = [side // (sets * n) for n in _BANDS if side % (sets * n) == 0]
            scans = [scan for scan in scans if scan > 1 or side == sets] + [side] * (sets == 2)
            if "scan" in given:
                scans = [given["scan"]] * (side % given["scan"] == 0)
            found += [(scan, side // scan, way) for scan in scans if scan <= _HIGHEST_SCAN]
        return found

    def _trials(self, chip: str, kind: Settings) -> list[Trial]:
        found, geometries = [], self._geometries()
        if row_drivers.chosen(kind | self._given).shifts:
            geometries.sort(key=lambda each: -each[0])
        for scan, lines, way in geometries:
            settings = facts.for_chip(kind | self._given | {"scan": scan}, chip)
            try:
                options.design(probing(settings))
                found.append((settings, lines, way))
            except UserError as error:
                self._refusal = str(error)
        return found

    def _glow(self, settings: Settings) -> str:
        """Light everything. If the scan is too high the chain is too short, and some stays dark."""
        self._tried = True
        return self._dialog.choose(
            _WATCH + "What lights up?",
            {words: words for words in (_SOLID, _THIN, _NOTHING)},
            partial(self._panel.glance, settings, range(math.prod(tables.shape(settings)))),
        )

    def _right_scan(self, trials: list[Trial]) -> Settings | None:
        """Light line 0, which shows once in every band. Wrong signals can mimic that by chance,
        so the other lines are lit as well."""
        for settings, count, way in trials:
            sets, scan, length = tables.shape(settings)
            outputs = np.arange(sets * scan * length).reshape(sets, scan, length)
            lines = f"exactly {count} thin, straight {way}line{'s' * (count > 1)} from edge to edge"
            steps = (
                (f"Do you see {lines}, and nothing else?", outputs[:, 0]),
                (f"Is it the opposite: all lit, but for {lines}?", outputs[:, 1:]),
            )
            if scan == 1 or all(
                self._dialog.yes(_WATCH + text, partial(self._panel.glance, settings, lit.ravel()))
                for text, lit in steps
            ):
                return settings
        return None

    def _try(self, kind: Settings) -> tuple[str, Settings | None]:
        """What this row driver lit, and the settings if one of its scans was right."""
        for chip in self._chips:
            trials = self._trials(chip, kind)
            glow = self._glow(trials[0][0]) if trials else _NOTHING
            if glow == _NOTHING:
                continue
            self._lit = True
            # Plain shift registers may show traces of an S-PWM chip's signals, but not the reverse.
            if glow == _SOLID or chip == self._chips[0]:
                self._chips = (chip,)
            if glow == _SOLID:
                return glow, self._right_scan(trials)
            self._doubtful += trials
            return glow, None
        return _NOTHING, None

    def run(self) -> Settings:
        fixed = "row_driver" in self._given
        glow, found = self._try({} if fixed else _SHIFT)
        for kind in [] if fixed else _AFTER_SHIFT[glow]:
            found = found or self._try(kind)[1]
        doubtful = [trial for trial in self._doubtful if trial[0]["chip"] in self._chips]
        if found := found or self._right_scan(doubtful):
            return found
        if not self._tried:
            raise UserError(f"no scan suits this panel: {self._refusal}")
        if not self._lit:
            raise DeadEnd(
                "Nothing lit the panel. Check its 5 V supply, that it shares ground with the board,"
                " and that the cable is in its input connector. It may also have a chip that"
                " lampcard does not drive."
            )
        raise DeadEnd(
            "No row driver and scan fit the answers. Check the panel's size, the wires A to E,"
            " and the second set of data wires. A panel with one set needs --set lane_sets=1."
        )


def color_order(dialog: Dialog, panel: Panel, settings: Settings) -> Settings:
    """Lights each data pin in turn."""
    if "color_order" in settings:
        return settings
    everything, seen = range(math.prod(tables.shape(settings))), []
    for color in (0xFF0000, 0x00FF00, 0x0000FF):
        show = partial(panel.light, settings, everything, color)
        seen.append(dialog.choose("What colour is the panel now?", _COLORS, show))
    order = "".join(seen)
    sound = bool(order) and len(set(order)) == len(order) and all(seen[: len(order)])
    if sound and len(order) < 3:
        names = " and ".join(name for name in _COLORS if _COLORS[name] in list(order))
        sound = dialog.yes(f"Is this a panel with only {names} LEDs?")
    if not sound:
        raise DeadEnd(
            "Each of the data wires R, G and B should give a colour of its own, the same on the"
            " whole panel. Check that they are connected, and in the same order in both sets."
        )
    return settings if order == "rgb" else settings | {"color_order": order}
