"""Built-in profiles for DP3356 boards."""

from ..builtin import ONE, Builtin

PROFILES = {
    "dp3356-128x64": Builtin(
        ONE, "Qiangli Q2.5, 1/32 scan, DP32020A rows, driven as a DP3265S",
        chip="dp3265s", width=128, height=64, scan=32, row_driver="shift", edge_command="clocks",
        rotate_registers=False,
    ),
}  # fmt: skip
