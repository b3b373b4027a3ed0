"""DP3264S, from field reports alone. Limits that they do not give are the DP3364S's."""

from ..dp33xx.chip import Dp33xx
from ..dp33xx.plan import Facts

# A Colorlight card's profile, as run by siegeld/ledwall. It selects high-grey synchronous mode.
_REGISTERS: dict = {
    0x02: 0x3F, 0x03: 0x3F, 0x04: 0x1F, 0x05: (5, 4, 4), 0x06: 0x42, 0x07: 0x00, 0x08: 0xBF,
    0x09: 0x60, 0x0A: 0xBE, 0x0B: (0x28, 0x2B, 0x31), 0x0C: 0x8C, 0x0D: (8, 0x12, 0x18),
    0x11: 0x00,
}  # fmt: skip

CHIP = Dp33xx(
    Facts(
        max_scan=64,
        max_line=128,
        max_bits=14,
        max_ma=25,
        sets_own_current=False,
        registers=_REGISTERS,
    )
)
