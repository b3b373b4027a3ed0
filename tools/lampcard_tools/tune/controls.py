"""The page's controls, made from the firmware's tables for whichever chip is open."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from lampcard.chips import catalog
from lampcard.config import rules
from lampcard.config.setting_help import HELP

from .. import field_help, heat
from ..errors import UserError
from ..sim.lamp import Lamp

TONE = ("brightness", "gamma", "white_balance")
# These need another open(), and no value of theirs can harm a panel.
_REOPENED = (
    "color_order drive_ma bits edge_command frame_header row_polarity data_polarity oe_polarity"
).split()
_CURRENT = ("current_ma", "rext_ohms")
_LONGEST_SLIDER, _LONGEST_TEXT = 4096, 100


@dataclass
class Control:
    """``kind`` is slider, number, choice or text; ``target`` is tone, setting or register.

    With ``colors``, the value has one entry for each. None is a setting left at its default, of
    which ``planned`` may say what came.
    """

    name: str
    group: str
    kind: str
    target: str
    help: str
    value: Any = None
    planned: Any = None
    low: float = 0
    high: float = 0
    step: float = 1
    colors: str = ""
    choices: list[Any] = field(default_factory=list)
    address: int | None = None

    def checked(self, value: object) -> Any:
        """A value of the right shape. The firmware judges the rest."""
        if value is None and self.target != "register":
            return None
        parts = value if self.colors and isinstance(value, list) else [value]
        if self.kind in ("slider", "number"):
            fits = len(parts) in (1, len(self.colors)) and all(
                type(p) in (int, float) for p in parts
            )
        elif self.kind == "choice":
            fits = value in self.choices
        else:
            fits = isinstance(value, str) and len(value) <= _LONGEST_TEXT
        if not fits:
            raise UserError(f"{self.name}: this control does not take that value")
        if self.name == "white_balance" and len(parts) == 1:
            return parts * len(self.colors)
        return parts[0] if len(parts) == 1 else parts


def live_keys(lamp: Lamp) -> list[str]:
    """What changes with no new open()."""
    return [*TONE, *catalog.find(lamp.settings["chip"]).driver().LIVE_KEYS.split()]


def of(lamp: Lamp) -> dict[str, Control]:
    """By an id that is the name, but for a field that shares its name with a setting."""
    chip = catalog.find(lamp.settings["chip"])
    known, live = chip.rules(), live_keys(lamp)
    found = {control.name: control for control in _tone(lamp)}
    for name in dict.fromkeys([*live, *_REOPENED]):
        if name in known and name not in found and not isinstance(known[name], rules.Table):
            group = "Current" if name in _CURRENT else "Timing" if name in live else "Wiring"
            found[name] = _setting(name, group, known[name], lamp)
    helps = field_help.of(chip)
    for name, place in sorted(chip.fields().items(), key=lambda item: (item[1][0], -item[1][1])):
        control = _field(name, place, helps.get(name, ""), lamp)
        found[f"registers.{name}" if name in found else name] = control
    return found


def _tone(lamp: Lamp) -> list[Control]:
    picture, settings = lamp.layout.picture, lamp.settings
    balance = [*settings.get("white_balance", ()), *[1] * picture.channels][: picture.channels]

    def slider(name: str, value: object, low: float, high: float, colors: str = "") -> Control:
        return Control(
            name, "Picture", "slider", "tone", HELP[name], value, None, low, high, 0.01, colors
        )

    return [
        slider("brightness", settings.get("brightness", 1), 0, 1),
        slider("gamma", settings.get("gamma", picture.gamma), 0.2, 5),
        slider("white_balance", balance, 0, 1, "RGBWY"[: picture.channels]),
    ]


def _setting(name: str, group: str, rule: rules.Rule, lamp: Lamp) -> Control:
    value = lamp.settings.get(name)
    control = Control(name, group, "text", "setting", HELP.get(name, ""), value)
    control.planned = getattr(lamp.plan.timing, name, None)
    if isinstance(rule, rules.Flag):
        control.kind, control.choices = "choice", [True, False]
    elif isinstance(rule, rules.Choice):
        control.kind, control.choices = "choice", list(rule.names.split())
    elif isinstance(rule, rules.Number):
        control.kind, control.low, control.high = "number", rule.low, rule.high
        control.step = 1 if isinstance(rule.low, int) else 0.1
    elif not isinstance(value, str | None):
        control.value = str(list(value)) if isinstance(value, tuple) else str(value)
    if name == "current_ma" and (currents := heat.output_ma(lamp)):
        control.kind, control.target, control.colors = "slider", "register", "RGB"
        control.value = [round(each, 1) for each in currents]
        control.high = getattr(getattr(lamp.plan, "facts", None), "max_ma", control.high)
    return control


def _field(name: str, place: tuple[int, int, int, int], text: str, lamp: Lamp) -> Control:
    address, shift, width, step = place
    held = getattr(lamp.plan, "registers", {}).get(address)
    bits = [value >> shift & (1 << width) - 1 for value in held or ()]
    low, high = (step, step << width) if step else (0, (1 << width) - 1)
    where = f"0x{address:02X}[{shift + width - 1}:{shift}]".replace(
        f"{shift}:{shift}]", f"{shift}]"
    )
    return Control(
        name,
        "Registers",
        "slider" if high <= _LONGEST_SLIDER else "number",
        "register",
        f"{text} Register {where}.".strip(),
        value=[(n + 1) * step if step else n for n in bits] or None,
        low=low,
        high=high,
        step=step or 1,
        colors="RGB",
        address=address,
    )
