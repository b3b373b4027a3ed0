"""Built-in profiles for SM16705PD boards."""

from ..builtin import SHEET, Builtin

PROFILES = {
    "sm16705pd-60": Builtin(
        SHEET, "a string of 60 chips on GP15",
        chip="sm16705pd", count=60, pin=15,
    ),
}  # fmt: skip
