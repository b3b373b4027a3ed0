"""Built-in profiles for SM16380SA boards."""

from ..builtin import ONE, Builtin

PROFILES = {
    "sm16380sa-128x64": Builtin(
        ONE, "P2.5, 1/32 scan, SM5166 rows, driven as an SM16380SH",
        chip="sm16380sh", width=128, height=64, scan=32, registers={0x07: 0x2C},
        dclk_hz=5_000_000, line_clocks=232, scans=11,
    ),
}  # fmt: skip
