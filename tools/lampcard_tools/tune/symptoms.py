"""From symptom to setting: the one source of the page's list and of the table in docs/tuning.md.

python -m lampcard_tools.tune.symptoms prints that table.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass


@dataclass(frozen=True)
class Symptom:
    """In ``advice``, settings and register fields stand in backticks."""

    seen: str
    chips: str
    pattern: str
    advice: str

    @property
    def names(self) -> list[str]:
        return re.findall(r"`(\w+)[^`]*`", self.advice)

    def cures(self, controls: Collection[str]) -> list[str]:
        return [name for name in dict.fromkeys(self.names) if name in controls]

    def applies(self, controls: Collection[str]) -> bool:
        """To a chip that has these controls, whatever its name."""
        return bool(self.cures(controls)) or self.chips == PANEL and "dclk_hz" in controls


ANY, PANEL, SPWM, PLAIN, STRING = "any", "any panel", "DP33xx", "shift registers", "SM16705PD"

SYMPTOMS = [
    Symptom(
        "Dark, or noise", PANEL, "card",
        "Check the supply, the ground and the input connector. If the panel was powered after the"
        " Pico, `display.restart()`. Then `dclk_hz=8000000`; each `edge_command`;"
        " `row_polarity=\"low\"`; another"
        " profile's registers. `lampcard setup` tries these in turn.",
    ),
    Symptom(
        "Sparkles, or wrong colours in blocks of 16 columns", PANEL, "card",
        "A lower `dclk_hz`; another `drive_ma`; level shifting; a shorter cable",
    ),
    Symptom("Colours swapped", ANY, "colors", "`color_order`"),
    Symptom("White has a tint", ANY, "card", "`white_balance`; or, for each colour, `current_ma`"),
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
        "Ghosts above or below", SPWM, "diagonal",
        "`deghost_level`, `deghost_time_1`, `deghost_time_2`; a longer `row_lead_clocks`",
    ),
    Symptom("Ghosts above or below", PLAIN, "diagonal", "A longer `blanking_ns`"),
    Symptom(
        "Gradients repeat, or mixed colours wash out", SPWM, "card",
        "Levels pass the chip's ceiling: a lower `line_cap`",
    ),
    Symptom(
        "Grey shifts beside bright areas", SPWM, "coupling",
        "`coupling`, `coupling_level`, `coupling_fine`",
    ),
    Symptom(
        "Uneven low grey, or a dim first line", SPWM, "first_line",
        "`low_grey_boost`, `speckle_fix`, `deghost_time_1`, `deghost_time_2`",
    ),
    Symptom("A cross through a dead LED", SPWM, "first_line", "`remove_dead_pixels = 1`"),
    Symptom("A slow, regular shimmer", SPWM, "first_line", "`rotate_registers=False`"),
    Symptom(
        "Too dim", SPWM, "card",
        "`line_length = 128`, then `multiplier = 2`, which raises the lit share; `current_ma`",
    ),
    Symptom("Dark shades flicker at 1/40 or 1/64 scan", SPWM, "ramp", "`fps=60`"),
    Symptom(
        "Flicker only while the picture changes", SPWM, "card",
        "Encoding does not fit between two uploads: a lower `fps`, or a high-grey `mode`",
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
