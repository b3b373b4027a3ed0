"""Built-in profiles for DP3265S boards."""

from ..builtin import Builtin

PROFILES = {
    "dp3265s-64x32": Builtin(
        "one field report; fold assumed", "1/8 scan, SM5166 rows",
        chip="dp3265s", width=64, height=32, scan=8,
    ),
    "dp3265s-104x52": Builtin(
        "one field report; fold and unused outputs assumed", "1/13 scan, DP32020A rows",
        chip="dp3265s", width=104, height=52, scan=13, row_driver="shift", edge_command="none",
        mode="high_grey_sync", unused=list(range(104, 112)) + list(range(216, 224)),
    ),
}  # fmt: skip
