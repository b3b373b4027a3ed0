"""The DP33xx family as tables, and what its registers mean (DP3364S and DP3252, 10.7 and 10.8)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

MODES = ("frame_sync", "low_grey", "high_grey_sync", "high_grey_async")  # By 0C[7:6].
FRAME_LOCKED = MODES[:2]
FREE_RUNNING = MODES[2:]
TIMING_REGISTERS = range(0x02, 0x07)

Registers = dict[str, dict[int, int]]


@dataclass(frozen=True)
class Chip:
    name: str
    max_lines: int = 64
    line_cap: int = 128  # GCLKs a line.
    min_period_ns: float = 40.0
    # The sheets give no setup or hold time. This is 40% of the shortest clock period.
    margin_ns: float = 16.0
    row_widths: tuple[int, ...] = (4, 12)

    def cite(self, section: str) -> str:
        """The source of a rule that has this section in the DP3364S's datasheet."""
        return f"{self.name} {section}"


CHIPS = {
    "dp3364s": Chip("DP3364S"),
    "dp3252": Chip("DP3252", max_lines=16, line_cap=512),
    "dp3264s": Chip("DP3264S"),
    "dp3265s": Chip("DP3265S"),
}


@dataclass(frozen=True)
class Setup:
    """How the registers set the scan. Zero, or an empty mode, stands for not known."""

    lines: int
    groups: int
    line_gclks: int
    line_clocks: float  # The 10.7 formula, for the slowest lane.
    mode: str
    missing: tuple[int, ...]
    disputed: tuple[int, ...]  # Registers that lanes must share, and do not.

    @property
    def cycle(self) -> int:
        """ROW pulses from one W12 to the next."""
        return self.lines * self.groups

    @property
    def ceiling(self) -> int | None:
        return self.line_gclks * self.groups - 1 if self.line_gclks and self.groups else None


def _line_clocks(values: Mapping[int, int]) -> float:
    if not {4, 5, 6} <= values.keys():
        return 0.0
    deghost = 2 * ((values[5] >> 4) + 1) + 2 * ((values[5] & 15) + 1)
    return (deghost + 4 * ((values[4] & 0x7F) + 1)) / ((values[6] & 7) + 1)


def read_setup(
    lanes: list[dict[int, int]], line_cap: int, scan: int | None, mode: str | None, fallback: str
) -> Setup:
    """Interpret the lanes' registers. ``mode`` overrides 0C; ``fallback`` stands in for it."""
    lanes = lanes or [{}]
    seen = {
        address: [values[address] & mask for values in lanes if address in values]
        for address, mask in ((0x02, 0x3F), (0x03, 0x7F), (0x04, 0x7F), (0x0C, 0xC0))
    }
    lines, groups, length = (seen[n][0] + 1 if seen[n] else 0 for n in (2, 3, 4))
    return Setup(
        lines=lines or scan or 0,
        groups=groups,
        line_gclks=min(4 * length, line_cap),
        line_clocks=max(map(_line_clocks, lanes)),
        mode=mode or (MODES[seen[0x0C][0] >> 6] if seen[0x0C] else fallback),
        missing=tuple(n for n in TIMING_REGISTERS if any(n not in values for values in lanes)),
        disputed=tuple(address for address, values in seen.items() if len(set(values)) > 1),
    )
