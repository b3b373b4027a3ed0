"""From symptom to setting: the one source of the page's list and of the table in docs/tuning.md.

python -m lampcard_tools.tune.symptoms prints that table.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass


def _names(step: str) -> list[str]:
    return re.findall(r"`(\w+)(?: ?=[^`]*)?`", step)


@dataclass(frozen=True)
class Symptom:
    """``advice`` is steps with semicolons between. Settings and fields stand in backticks."""

    seen: str
    chips: str
    pattern: str
    advice: str

    @property
    def names(self) -> list[str]:
        return _names(self.advice)

    def cures(self, controls: Collection[str]) -> list[str]:
        return [name for name in dict.fromkeys(self.names) if name in controls]

    def applies(self, controls: Collection[str]) -> bool:
        """To a chip that has these controls, whatever its name."""
        return bool(self.cures(controls)) or self.chips == PANEL and "dclk_hz" in controls

    def advice_for(self, controls: Collection[str]) -> str:
        """Without the steps that are for other chips."""
        steps = self.advice.split("; ")
        ours = "; ".join(s for s in steps if not _names(s) or set(_names(s)) & set(controls))
        return ours[0].upper() + ours[1:]


ANY, PANEL, PWM, PLAIN, STRING = "any", "any panel", "PWM chips", "shift registers", "SM16705PD"

SYMPTOMS = [
    Symptom(
        "Dark, or noise", PANEL, "card",
        "Check the supply, the ground and the input connector; if the panel was powered after the"
        " Pico, `display.restart()`; `dclk_hz=8000000`; each `frame_header`; each `edge_command`;"
        " `row_polarity=\"low\"`; each known set of registers."
        " `lampcard setup` tries them in turn.",
    ),
    Symptom(
        "Sparkles, or wrong colours in blocks of 16 columns", PANEL, "card",
        "A lower `dclk_hz`; another `drive_ma`; level shifting; a shorter cable",
    ),
    Symptom("Colours swapped", ANY, "colors", "`color_order`"),
    Symptom(
        "White has a tint", ANY, "card",
        "`white_balance`; `current_ma` or `gain`, for each colour",
    ),
    Symptom(
        "Rows dark, repeated or out of order", PANEL, "diagonal",
        "Another row driver or scan. A wrong one can harm the panel, so let `lampcard setup`"
        " find them.",
    ),
    Symptom(
        "Blocks scrambled, or halves swapped", PANEL, "diagonal",
        "Another pixel map, which `lampcard setup` finds",
    ),
    Symptom(
        "A negative picture, or brighter when dimmed", PLAIN, "card",
        "`data_polarity`; `oe_polarity`",
    ),
    Symptom(
        "Ghosts above or below", PANEL, "diagonal",
        "`deghost_level`; `deghost_time_1`, `deghost_time_2`; a longer `row_lead_clocks`;"
        " a longer `blanking_ns`",
    ),
    Symptom(
        "Gradients repeat, or mixed colours wash out", PWM, "card",
        "A lower `line_cap`; fewer `grey_bits`",
    ),
    Symptom(
        "Grey shifts beside bright areas", PWM, "coupling",
        "`coupling`; `coupling_level`; `coupling_fine`",
    ),
    Symptom(
        "Uneven low grey, or a dim first line", PWM, "first_line",
        "`low_grey_boost`, `speckle_fix`, `deghost_time_1`, `deghost_time_2`; `low_grey`;"
        " `first_line`",
    ),
    Symptom("A cross through a dead LED", PWM, "first_line", "`remove_dead_pixels = 1`"),
    Symptom("A slow, regular shimmer", PWM, "first_line", "`rotate_registers=False`"),
    Symptom(
        "Too dim", PWM, "card",
        "`line_length = 128`, then `multiplier = 2`, which raises the lit share; `current_ma`;"
        " more `grey_bits`",
    ),
    Symptom("Dark shades flicker at 1/40 or 1/64 scan", PWM, "ramp", "`fps=60`"),
    Symptom(
        "Flicker only while the picture changes", PWM, "card",
        "A lower `fps`, so that encoding fits between two uploads; a high-grey `mode`",
    ),
    Symptom(
        "Steps in dark shades", PANEL, "ramp",
        "More `bits`; a lower `gamma`; a lower `refresh_hz`, so that dimming costs no levels",
    ),
    Symptom("Bands on camera", PANEL, "card", "A higher `refresh_hz`"),
    Symptom("A pixel lights one picture late", STRING, "card", "`send_twice=True`"),
    Symptom(
        "The last chip's colour affects the others", STRING, "card",
        "`trailer=\"sm16825\"`, after the bench test on that chip's page",
    ),
]  # fmt: skip


def table() -> str:
    rows = [f"| {s.seen} | {s.chips} | {s.pattern} | {s.advice} |" for s in SYMPTOMS]
    return "\n".join(["| Symptom | Chips | Pattern | Try |", "|---|---|---|---|", *rows])


if __name__ == "__main__":
    print(table())
