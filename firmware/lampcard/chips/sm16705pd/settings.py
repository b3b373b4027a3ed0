"""The settings of a string."""

from ...config.rules import Flag, NameOrBytes, Number, Numbers, Rule
from ...config.settings import COMMON

RULES: "dict[str, Rule]" = {
    "count": Numbers(1, 2000, or_one=True),
    "pin": Numbers(0, 29, or_one=True),
    "auto_write": Flag(),
    "send_twice": Flag(),
    "trailer": NameOrBytes(),
    "trailer_gain": Number(0, 31),
    "standby_trailer": NameOrBytes(),
}
RULES.update(COMMON)
