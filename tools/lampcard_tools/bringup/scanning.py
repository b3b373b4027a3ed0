"""Finds the chip family, the row driver, the scan and the colour order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Container
from functools import partial

import numpy as np

from lampcard.planning import row_drivers

from .. import options
from ..errors import UserError
from ..options import Settings
from . import cures, facts, tables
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
_TWO_WIRE = {"row_driver": "ab"}
_NOISE = "noise: random dots, or flicker"
_SOLID, _THIN, _NOTHING = "solid blocks, or all of it", "only thin lines or dots", "nothing"
_AFTER_SHIFT: dict[str, list[Settings]] = {
    _SOLID: [_TWO_WIRE, _ONE_HOT_LOW, _BINARY],
    _THIN: [_BINARY, _BANKED, _ONE_HOT, _ONE_HOT_LOW, _TWO_WIRE],
    _NOTHING: [_BANKED, _BINARY, _ONE_HOT],
}
_WATCH = "Watch the panel now. "
_CHECK_FIRST = (
    "Check the panel's 5 V supply, that it shares ground with the board, and that the cable is in"
    " its input connector."
)
_POWER_CYCLE = "Can you switch the panel's supply off and on? Then press Enter."
_BANDS = (1, 2, 3, 4, 8)
_HIGHEST_SCAN = 64
_COLORS = {"red": "r", "green": "g", "blue": "b", "dark, or another colour": ""}

Trial = tuple[Settings, int, str]  # and how many lines line 0 makes, and which way they run


class Search:
    """``fixed`` has the names of the settings that the user chose, which no cure may change."""

    def __init__(
        self,
        dialog: Dialog,
        panel: Panel,
        given: Settings,
        chips: tuple[str, ...],
        fixed: Container[str],
    ) -> None:
        self._dialog, self._panel, self._given, self._chips = dialog, panel, given, chips
        self._fixed, self._candidates = fixed, chips
        self._sent: set[str] = set()  # the chips whose signals the panel has had
        self._tried = self._lit = self._cures_tried = False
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

    def _trials(self, chip: str, kind: Settings, cure: Settings | None = None) -> list[Trial]:
        found, geometries = [], self._geometries()
        if row_drivers.chosen(kind | self._given).shifts:
            geometries.sort(key=lambda each: -each[0])
        for scan, lines, way in geometries:
            try:
                settings = facts.for_chip(kind | self._given | (cure or {}) | {"scan": scan}, chip)
                options.design(probing(settings))
                found.append((settings, lines, way))
            except UserError as error:
                self._refusal = str(error)
        return found

    def _glow(self, settings: Settings) -> str:
        """Light everything. If the scan is too high the chain is too short, and some stays dark."""
        self._tried = True
        self._sent.add(settings["chip"])
        return self._dialog.choose(
            _WATCH + "What lights up?",
            {words: words for words in (_SOLID, _THIN, _NOTHING, _NOISE)},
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

    def _steady(self, trials: list[Trial]) -> bool:
        return bool(trials) and self._glow(trials[0][0]) in (_SOLID, _THIN)

    def _cure(self, kind: Settings) -> bool:
        """Try what has cured a dark or noisy panel for others, and keep what gives steady light."""
        dialog, self._cures_tried = self._dialog, True
        found = cures.in_order(self._chips, self._given, self._fixed)
        found = [cure for cure in found if self._trials(cure.chip, kind, cure.changes)]
        text = f"{_CHECK_FIRST} Other settings may help ({len(found)} in all). Try them?"
        if not found or not dialog.yes(text):
            return False
        for number, (words, chip, changes, power_cycle) in enumerate(found, 1):
            dialog.say(f"{number} of {len(found)}: {words}.")
            if power_cycle:
                dialog.ask(_POWER_CYCLE, str)
            if not self._steady(self._trials(chip, kind, changes)):
                continue
            alone = cures.without_slowing(changes)
            if alone and alone != changes:
                dialog.say("And the same at the usual clock.")
                changes = alone if self._steady(self._trials(chip, kind, alone)) else changes
            dialog.say(f"Keeping {words}.")
            self._given, self._chips, self._doubtful = self._given | changes, (chip,), []
            return True
        return False

    def _try(self, kind: Settings) -> tuple[str, Settings | None]:
        """What this row driver lit, and the settings if one of its scans was right."""
        noisy: list[Trial] = []
        for chip in self._chips:
            trials = self._trials(chip, kind)
            glow = self._glow(trials[0][0]) if trials else _NOTHING
            noisy += trials * (glow == _NOISE)
            if glow in (_NOTHING, _NOISE):
                continue
            self._lit = True
            # Plain shift registers may show traces of an S-PWM chip's signals, but not the reverse.
            if glow == _SOLID or chip == self._chips[0]:
                self._chips = (chip,)
            if glow == _SOLID:
                return glow, self._right_scan(trials)
            self._doubtful += trials
            return glow, None
        if noisy and not self._cures_tried and self._cure(kind):
            return self._try(kind)
        self._lit |= bool(noisy)
        return (_SOLID, self._right_scan(noisy)) if noisy else (_NOTHING, None)

    def _search(self) -> Settings | None:
        fixed = "row_driver" in self._given
        glow, found = self._try({} if fixed else _SHIFT)
        for kind in [] if fixed else _AFTER_SHIFT[glow]:
            found = found or self._try(kind)[1]
        doubtful = [trial for trial in self._doubtful if trial[0]["chip"] in self._chips]
        return found or self._right_scan(doubtful)

    def _rivals(self, chip: str) -> list[str]:
        """The later candidates whose panels may show something of this chip's signals."""
        later = list(itertools.dropwhile(lambda each: each != chip, self._candidates))[1:]
        return [each for each in later if cures.is_plain(each) == cures.is_plain(chip)]

    def _from_power_up(self, found: Settings) -> Settings:
        """A rival's signals may have set registers without which these light nothing."""
        rivals = [chip for chip in self._rivals(found["chip"]) if chip in self._sent]
        if not rivals:
            return found
        self._dialog.ask(_POWER_CYCLE, str)
        rows = {key: found[key] for key in found if key in ("row_driver", "select_polarity")}
        for chip in [found["chip"], *rivals]:
            for settings, _, _ in self._trials(chip, rows):
                if settings["scan"] == found["scan"] and self._glow(settings) == _SOLID:
                    return settings
        return found

    def run(self) -> Settings:
        found = self._search()
        if not found and self._lit and (rivals := self._rivals(self._chips[-1])):
            self._chips, self._doubtful = tuple(rivals), []
            found = self._search()
        if self._tried and not self._lit:
            if self._cure({} if "row_driver" in self._given else _SHIFT):
                found = self._search()
        if found:
            return self._from_power_up(found)
        if not self._tried:
            raise UserError(f"no scan suits this panel: {self._refusal}")
        if not self._lit:
            raise DeadEnd(
                f"Nothing lit the panel. {_CHECK_FIRST} It may also have a chip that lampcard does"
                " not drive: look its name up with lampcard chips."
            )
        raise DeadEnd(
            "No row driver and scan fit the answers. Check the panel's size, the wires A to E,"
            " and the second set of data wires. A panel with one set needs --set lane_sets=1."
        )


def grey_bits(dialog: Dialog, panel: Panel, settings: Settings) -> Settings:
    """Sources disagree on how many bits of a grey word some chips read. Too many wrap round."""
    usual = getattr(options.design(probing(settings))[1], "grey_bits", 0)
    fewer = [settings | {"grey_bits": bits} for bits in (14, 13, 12) if bits < usual]
    if "grey_bits" in settings or not fewer:
        return settings
    text = "Does the top line brighten from left to right, without starting again from dark?"
    trials = (each for each in [settings, *fewer] if dialog.yes(text, partial(panel.ramp, each)))
    return next(trials, settings)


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
