"""The steps of bring-up in order, and what happens when one fails."""

from __future__ import annotations

import itertools
from collections.abc import Container
from functools import partial

from lampcard.chips.profile import merge

from .. import options
from ..errors import UserError
from ..options import Settings
from . import facts, mapping, scanning
from .dialog import Back, DeadEnd, Dialog
from .map_tracing import Walk
from .panel import GLANCE_S, Panel

_NAMES = {
    "rgb": "white", "rg": "yellow", "gb": "cyan", "g": "green",
    "rb": "magenta", "r": "red", "b": "blue", "": "dark",
}  # fmt: skip
_BARS = list(_NAMES)[:7]  # of the test card, from the left


class Procedure:
    """``known`` is what has been settled so far."""

    def __init__(
        self, panel: Panel, given: Settings, saved: Settings | None, fixed: Container[str]
    ) -> None:
        self._panel, self._given, self._saved = panel, given, saved
        self._fixed = fixed
        self._dialog, self._typed = Dialog(), 0
        self.known = given

    def _pixel_map(self, settings: Settings) -> Settings:
        dialog = self._dialog
        while not (found := mapping.among_known(dialog, self._panel, settings)):
            choices = {"follow a dot, and build the map from that": True, "ask again": False}
            if dialog.choose("No pixel map that lampcard knows fits. What now?", choices):
                return Walk(dialog, self._panel, settings).run()
        return found

    def _confirm(self, settings: Settings) -> None:
        colors = settings.get("color_order", "rgb")
        bars = (_NAMES["".join(c for c in bar if c in colors)] for bar in _BARS)
        listed = ", ".join(name for name, _ in itertools.groupby(bars))
        text = f"This is the test card. Are the bars across its top, from the left: {listed}?"
        if not self._dialog.yes(text, partial(self._panel.card, settings)):
            raise DeadEnd("Then an earlier answer was probably mistaken, perhaps about a colour.")

    def _steps(self) -> Settings:
        dialog, panel = self._dialog, self._panel
        self.known, chips = facts.ask(dialog, self._given, self._saved)
        self._typed = dialog.asked
        dialog.say(
            f"The first patterns are dim and last {GLANCE_S:g} seconds each, since the wrong"
            " signals can turn on several rows at once. Type again to see one once more."
        )
        rows = scanning.Search(dialog, panel, self.known, chips, self._fixed).run()
        colored = scanning.color_order(dialog, panel, rows)
        self.known = colored
        found = merge({}, scanning.grey_bits(dialog, panel, self._pixel_map(colored)))
        options.design(found)
        self._confirm(found)
        self.known = found
        return found

    def _attempt(self) -> Settings | None:
        try:
            return self._steps()
        except DeadEnd as end:
            self._panel.dark()
            self._dialog.say(str(end))
            if not self._dialog.yes("Go through the patterns again?"):
                raise UserError("no settings were found") from None
            self._dialog.rewind(self._typed)
            return None

    def run(self) -> Settings:
        self._dialog.say("At any question you can type back, to change your last answer, or quit.")
        while True:
            try:
                if found := self._attempt():
                    return found
            except Back:
                self._panel.dark()
