"""Built-in profiles for SM16380SH boards."""

from ..builtin import MANY, Builtin

PROFILES = {
    "sm16380sh-128x64": Builtin(
        MANY, "1/32 scan, binary rows",
        chip="sm16380sh", width=128, height=64, scan=32,
    ),
}  # fmt: skip
