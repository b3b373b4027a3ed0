"""The settings of a shift register with registers: a plain one's, for panels only."""

from ...config.rules import Number, Rule
from ..cyt5024.settings import RULES as PLAIN

RULES: "dict[str, Rule]" = {"latch_clocks": Number(0, 3)}
for _key in PLAIN:
    if _key not in ("count", "auto_write", "interleaved"):
        RULES[_key] = PLAIN[_key]
