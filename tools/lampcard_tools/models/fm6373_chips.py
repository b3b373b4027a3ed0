"""The FM6373 family as tables. No datasheet is known, so each figure names what it rests on.

CAP is a NovaStar card's waveform and settings file (kingdo9/led_display_capture_visualizer). The
drivers are DMD (board707/DMD_STM32), KIN (kingdo9/rpi-rgb-led-matrix_pwm_experiment), STU
(StubbyDevs/sm16380-esp32s3-dma), CUN (cuneytozseker/esp32-spwm-hub75) and NIM
(nimakolahi/hub75-icn1065).
"""

from __future__ import annotations

from dataclasses import dataclass

from . import dp33xx_chips
from .dp33xx_chips import Setup


@dataclass(frozen=True)
class Chip(dp33xx_chips.Chip):
    """Clock, setup and hold limits are not known. The DP3364S's stand in."""

    evidence: str = "by field reports"
    needs_le_11: bool = True  # Every source sends it after VSYNC.
    bits: int | None = None  # The grey range, unless registers 03 and 07 give it.
    most_bits: int = 16
    lit_clocks: int = 0  # The shortest from ROW to a row change that worked; with 07 = 20.

    def cite(self, section: str) -> str:
        return f"{self.name}, {self.evidence}"


CHIPS = {
    # CAP: 128 PWM clocks a line, at twice CLK.
    "fm6373": Chip("FM6373", evidence="by a card's capture", lit_clocks=64),
    "icnd1065l": Chip("ICND1065L", most_bits=12, lit_clocks=52),  # NIM; CUN
    "icnd2055": Chip("ICND2055", most_bits=12, lit_clocks=90),  # DMD
    # STU; KIN's line of 112 less its lead of 28, and its first ROW of 10.
    "sm16380sh": Chip(
        "SM16380SH", row_widths=(4, 10, 12), needs_le_11=False, bits=13, lit_clocks=84
    ),
}


def read_setup(
    lanes: list[dict[int, int]], chip: Chip, scan: int | None, bits: int | None
) -> Setup:
    """Interpret the lanes' registers. ``bits`` overrides the grey range.

    How the chip shares a level among scans is not known, so each scan counts as a whole cycle.
    """
    counts = {(values[0x02] & 0x3F) + 1 for values in lanes if 0x02 in values}
    levels, lit = 0, float(chip.lit_clocks)
    if chip.bits:
        levels = 1 << chip.bits
    elif lanes and all({0x03, 0x07} <= values.keys() for values in lanes):
        # CAP: 3F and 20 go with 64 scans of 128 PWM clocks, and a full white of 1FFF.
        ranges = [((values[0x03] & 0x7F) + 1) * 4 * values[0x07] for values in lanes]
        levels = min(*ranges, 1 << chip.most_bits)
        lit *= max(values[0x07] for values in lanes) / 0x20
    return Setup(
        lines=min(counts, default=scan or 0),
        groups=1,
        line_gclks=1 << bits if bits else levels,
        line_clocks=lit,
        mode="low_grey",  # ROW follows VSYNC, and the picture stays lit for as long as it runs.
        missing=(0x02,) if any(0x02 not in values for values in lanes) else (),
        disputed=(0x02,) if len(counts) > 1 else (),
    )
