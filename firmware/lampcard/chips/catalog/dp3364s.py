"""DP3364S: 16 channels, up to 1/64 scan, 14-bit PWM. Sections are those of its datasheet, V1.0."""

from ..dp33xx.chip import Dp33xx
from ..dp33xx.plan import Facts

# The datasheet has no register table. This is the set that lit the most panels in the field.
_REGISTERS: dict = {
    0x02: 0x1F, 0x03: 0x3F, 0x04: 0x3F, 0x05: 0x04, 0x06: 0x42, 0x07: 0x00, 0x08: 0xBF,
    0x09: 0x60, 0x0A: 0xBE, 0x0B: 0x8B, 0x0C: 0x08, 0x0D: 0x12, 0x11: 0x00,
}  # fmt: skip

CHIP = Dp33xx(
    Facts(
        max_scan=64,  # 10.8.1
        max_line=128,  # 10.8.2; panels treat a longer setting as this, so 13 bits by default
        max_bits=14,  # 10.8.5
        max_ma=25,  # 6.1
        sets_own_current=True,  # 8.3: it can do without a resistor
        registers=_REGISTERS,
    )
)
