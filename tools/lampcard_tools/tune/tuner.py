"""The state behind the page: the settings on the board, those saved, and the steps to undo."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from lampcard.chips.profile import merge

from .. import heat, options
from ..board.link import BoardFault
from ..errors import UserError
from ..options import Settings
from ..sim.lamp import Lamp
from . import controls, differences, preview
from .panel import Panel
from .symptoms import SYMPTOMS

_IDENTITY = ("chip", "width", "height", "count", "scan", "row_driver", "pin", "pins", "board")
_UNDO_STEPS = 200


def _same_panel(one: Settings, other: Settings) -> bool:
    return all(one.get(key) == other.get(key) for key in _IDENTITY)


def _merged(base: Settings, changes: Settings) -> Settings:
    try:
        return merge(base, changes)
    except ValueError as error:
        raise UserError(str(error)) from None


class Tuner:
    """One thread at a time may use it. A refusal raises UserError, and changes nothing."""

    settings: Settings

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._history: list[Settings] = []
        self._gesture: object = None
        self._base: tuple[Settings, dict[str, controls.Control]] = {}, {}
        self._away = ""  # why the board is not there
        panel.attach()
        self._take(panel.do("look"))
        self._opened, self._saved = self.settings, panel.saved()
        self._pattern = "card"
        panel.do("pattern", self._pattern)

    def change(self, control_id: object, value: object, gesture: object = None) -> None:
        """Changes that share a ``gesture``, such as one drag of a slider, are undone together."""
        control = self._controls.get(control_id) if isinstance(control_id, str) else None
        if control is None:
            raise UserError("this chip has no such control")
        name, value, before = control.name, control.checked(value), self.settings
        is_field = control.group == "Registers"
        wanted = _merged(before, {"registers": {name: value}} if is_field else {name: value})
        with self._talking():
            if control.target == "setting" or value is None:
                self._move_to(wanted)
            elif not self._tried(control.target, [name, value]):
                self._reopen(wanted)
        if self.settings != before and (gesture is None or gesture != self._gesture):
            self._history = [*self._history[1 - _UNDO_STEPS :], before]
            self._gesture = gesture

    def undo(self) -> None:
        if not self._history:
            raise UserError("there is nothing to undo")
        with self._talking():
            self._move_to(self._history[-1])
        self._history.pop()
        self._gesture = None

    def show(self, pattern: object) -> None:
        if not isinstance(pattern, str) or pattern not in preview.patterns(self._lamp):
            raise UserError("this display has no such pattern")
        with self._talking():
            self._panel.do("pattern", pattern)
        self._pattern = pattern

    def save(self) -> None:
        with self._talking():
            self._panel.save(self.settings)
            self._saved = self._panel.saved()

    def watch(self) -> None:
        """Notice that the board has gone, or that it is back. Then it gets the changes again."""
        try:
            if not self._away:
                self._panel.do("look")
                return
            wanted = self.settings
            self._panel.attach()
            there = _merged({}, self._panel.do("look")[1])
            if not _same_panel(there, wanted):
                raise UserError("the board that is there now drives another panel")
            try:
                self.settings = there
                self._move_to(wanted)
            except UserError:
                self.settings = wanted
                raise
            self._panel.do("pattern", self._pattern)
            self._saved, self._away = self._panel.saved(), ""
        except UserError as error:
            self._lose(error)

    def profile_text(self) -> str:
        return options.profile_text(self.settings)

    def state(self) -> dict[str, Any]:
        """All that the page shows."""
        lamp, ours = self._lamp, self._saved is not None and _same_panel(self._saved, self.settings)
        base = self._saved if ours and self._saved else self._opened
        return {
            "title": f"{lamp.settings['chip'].upper()}, {lamp.width}x{lamp.height}",
            "name": lamp.settings.get("name", ""),
            "board": self._panel.name,
            "away": self._away,
            "pattern": self._pattern,
            "patterns": preview.patterns(lamp),
            "picture": preview.picture(lamp, self._pattern),
            "controls": {key: asdict(control) for key, control in self._controls.items()},
            "symptoms": [
                asdict(symptom)
                | {"cures": symptom.cures(self._controls)}
                | {"advice": symptom.advice_for(self._controls)}
                for symptom in SYMPTOMS
                if symptom.applies(self._controls)
            ],
            "figures": self._figures(),
            "saved": ours,
            "differences": differences.rows(base, self.settings, self._changed_fields(base)),
            "lines": differences.repl_lines(base, self.settings, controls.live_keys(lamp)),
            "undo": len(self._history),
        }

    def _changed_fields(self, base: Settings) -> dict[int, list[differences.Row]]:
        if base.get("registers") == self.settings.get("registers"):
            return {}
        if self._base[0] != base:
            try:
                self._base = base, controls.of(Lamp(base, self._lamp.plan.clock_hz))
            except UserError:  # a saved profile that has no plan on this board
                self._base = base, {}
        return differences.field_rows(self._base[1], self._controls)

    def _figures(self) -> list[list[str]]:
        rows = [line.split(None, 1) for line in repr(self._lamp.plan.timing).splitlines()]
        if amps := heat.supply(self._lamp):
            rows.append(["supply", "{:.2f} A for full white, {:.2f} A at peaks".format(*amps)])
        return rows

    def _take(self, report: tuple[int, Settings]) -> None:
        clock_hz, given = report
        self.settings = _merged({}, given)
        self._lamp = Lamp(self.settings, clock_hz)
        self._controls = controls.of(self._lamp)

    def _tried(self, action: str, data: object) -> bool:
        """False if the board has too little RAM for it."""
        try:
            self._take(self._panel.do(action, data))
        except BoardFault as fault:
            if not fault.out_of_memory:
                raise
            return False
        return True

    def _move_to(self, wanted: Settings) -> None:
        changes = differences.for_configure(self.settings, wanted)
        options.design(wanted, self._lamp.plan.clock_hz)
        live = changes.keys() <= set(controls.live_keys(self._lamp))
        if not (live and self._tried("configure" if changes else "look", changes)):
            self._reopen(wanted)

    def _reopen(self, wanted: Settings) -> None:
        """It also serves a board that has too little RAM to change a running display."""
        options.design(wanted, self._lamp.plan.clock_hz)
        try:
            if not self._tried("reopen", differences.changes(self.settings, wanted)):
                self._reset_to(wanted)
        finally:
            self._panel.do("pattern", self._pattern)

    def _reset_to(self, wanted: Settings) -> None:
        """Only what differs from the saved profile is sent, since a pixel map may be long."""
        base = self._saved if self._saved and _same_panel(self._saved, wanted) else {}
        try:
            self._take(self._panel.afresh(differences.changes(base, wanted)))
        except BoardFault:
            self._panel.afresh(differences.changes(base, self.settings))
            raise

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        if self._away:
            raise UserError("the board is not connected")
        try:
            yield
        except BoardFault as fault:
            raise UserError(fault.last_line.removeprefix("ValueError: ")) from None
        except UserError:
            self.watch()  # the host's own refusal, or a board that has gone
            raise

    def _lose(self, error: UserError) -> None:
        self._away = str(error)
        self._panel.close()
