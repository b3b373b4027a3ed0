"""What the user can say without a picture: the wiring, the chip if it is legible, the size."""

from __future__ import annotations

import argparse
import re
from functools import partial

from lampcard.chips import catalog, printed_names
from lampcard.chips.profile import merge
from lampcard.config.checks import word
from lampcard.planning import wiring

from .. import options
from ..errors import UserError
from ..options import Settings
from .dialog import Dialog, numbers

# One chip of each family. Plain shift registers come first. An S-PWM chip ignores their signals,
# while they would take its ROW or GCLK for an output enable that is on for half the time or more.
_UNKNOWN = ("cyt5024", "fm6126a", "dp3364s", "fm6373", "icn2053")
_SOUGHT = ("scan", "row_driver", "select_polarity", "pixel_map", "rotation", "mirror")
_MOST_PIXELS = 32768
_BOARDS = {
    "interstate75": "Interstate 75, or a Pico with R1 G1 B1 R2 G2 B2 A-E CLK LAT OE on GP0-13",
    "waveshare": "Waveshare Pico-RGB-Matrix",
    "seengreat": "Seengreat adapter",
    "seengreat_v3.9": "Seengreat adapter V3.9",
    "feather": "Feather with a Matrix FeatherWing",
}


def for_chip(given: Settings, chip: str) -> Settings:
    """The clean settings for this chip. Those that belong to another are left out."""
    foreign = catalog.all_keys() - set(catalog.find(chip).rules())
    try:
        return merge({}, {k: v for k, v in given.items() if k not in foreign} | {"chip": chip})
    except ValueError as error:
        raise UserError(str(error)) from None


def _candidates(given: Settings) -> tuple[str, ...]:
    """The chips to try if the name is not known. Registers then count as a DP33xx's."""
    return ("cyt5024", "dp3364s") if "registers" in given else _UNKNOWN


def _for_any(given: Settings, chips: tuple[str, ...]) -> Settings:
    """The clean settings, each of which one of these chips must accept."""
    clean: Settings = {}
    refusals = []
    for chip in chips:
        try:
            clean = for_chip(given, chip) | clean
        except UserError as error:
            refusals.append(error)
    if refusals and not given.keys() <= clean.keys():
        raise refusals[0]
    return clean


def from_options(arguments: argparse.Namespace) -> Settings:
    """--set fixes a setting. --profile gives those that setup does not look for."""
    asked = {word(key): value for key, value in options.changes(arguments).items()}
    given = asked
    if arguments.profile or "chip" in asked:
        given = options.settings(arguments)
        sought = _SOUGHT + ("color_order",) * (len(given.get("color_order", "")) == 3)
        given = {key: given[key] for key in given if key in asked or key not in sought}
    if "count" in given or "pin" in given or given.get("chip") == "sm16705pd":
        raise UserError("setup is for panels; for a string, use lampcard flash --profile and --set")
    if given.keys() & {"panels", "serpentine", "input_corner"}:
        raise UserError("set up one panel alone, then add the rest with lampcard flash --set")
    clean = _for_any(given, (given["chip"],) if "chip" in given else _candidates(given))
    if not isinstance(clean.get("pixel_map", ""), str):
        raise UserError("pixel_map: setup cannot start from a table")
    if "chip" not in given:
        del clean["chip"]
    return clean


def _size(typed: str) -> list[int]:
    width, height = numbers(typed, 2)
    if not 0 < width * height <= _MOST_PIXELS or max(width, height) > 4096:
        raise ValueError(f"Count LEDs, not millimetres: at most {_MOST_PIXELS} in all.")
    return [width, height]


def _printed(setting: str, typed: str) -> str:
    """The setting's value for the name on a chip, or "" if the user cannot tell."""
    if re.fullmatch(r"(i )?(do(n.?| no)t know|can.?t (tell|read it))|unknown|none|no|\?", typed):
        return ""
    part = printed_names.find(typed)
    if part and (part.setting != setting or not part.value):
        raise ValueError(f"{part}. Type another name, or don't know.")
    try:
        value = printed_names.value_for(setting, typed)
    except ValueError:
        raise ValueError("That name is not known. Check it, or type don't know.") from None
    if setting == "chip" and "scan" not in catalog.find(value).rules():
        raise ValueError("That is a chip for strings, which need no setup: use a profile.")
    return value


def ask(
    dialog: Dialog, given: Settings, saved: Settings | None
) -> tuple[Settings, tuple[str, ...]]:
    """``given`` with the wiring and the size, and the chips to try."""
    facts = dict(given)
    if "board" not in facts and "pins" not in facts:
        wired = {key: saved[key] for key in ("board", "pins") if saved and key in saved}
        if wired:
            dialog.say("The wiring is taken from the profile on the board.")
        else:
            boards = {_BOARDS.get(name, name): name for name in wiring.BOARDS}
            text = "How is the panel connected? (For other pins, quit and use --set pins.clk=...)"
            wired = {"board": dialog.choose(text, boards)}
        facts.update(wired.items())

    tried: tuple[str, ...] = (facts.get("chip", ""),)
    if "chip" not in facts:
        text = (
            "What is printed on the many 24-pin chips on its back?"
            " (a name such as DP3364S or FM6124, or don't know)"
        )
        chip = dialog.ask(text, partial(_printed, "chip"))
        tried = (chip,) if chip else _candidates(facts)
    if "row_driver" not in facts and facts.get("scan") != 1:
        text = (
            "What is printed on its row chips, which are fewer, and mostly have 16 pins or less?"
            " (a name such as DP32020A or RUC7258, or don't know)"
        )
        if driver := dialog.ask(text, partial(_printed, "row_driver")):
            facts["row_driver"] = driver

    if "width" not in facts or "height" not in facts:
        text = (
            "Stand the panel the way up that you will use it."
            " How many LEDs wide and high is it? (such as 64x32)"
        )
        facts["width"], facts["height"] = dialog.ask(text, _size)
    return facts, tried
