"""Built-in profiles for ICND1065L boards."""

from ..builtin import MANY, Builtin

PROFILES = {
    "icnd1065l-128x64": Builtin(
        "field reports; registers from other sizes, rows assumed", "1/32 scan, binary rows",
        chip="icnd1065l", width=128, height=64, scan=32,
    ),
    "icnd1065l-172x86": Builtin(
        MANY, "1/43 scan, RT5958 rows, four unused outputs",
        chip="icnd1065l", width=172, height=86, scan=43, row_driver="shift_blank",
        row_lead_clocks=38, line_clocks=128, unused=[20, 52, 100, 148],
    ),
}  # fmt: skip
