"""Built-in profiles for HUB75 boards."""

from ..builtin import Builtin

PROFILES = {
    "hub75-64x32": Builtin(
        "common layout", "plain RGB panel, 1/16 scan",
        chip="cyt5024", width=64, height=32, scan=16,
    ),
    "hub75-64x64": Builtin(
        "common layout", "plain RGB panel, 1/32 scan",
        chip="cyt5024", width=64, height=64, scan=32,
    ),
}  # fmt: skip
