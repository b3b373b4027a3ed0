"""Built-in profiles for DP3264S boards."""

from ..builtin import Builtin

PROFILES = {
    "dp3264s-128x128": Builtin(
        "one field report; layout assumed", "half of an XP1.25 HUB320 module, 1/64 scan, HX6158",
        chip="dp3264s", width=128, height=128, scan=64, row_driver="shift_blank",
    ),
}  # fmt: skip
