"""DP3252: 16 channels, up to 1/16 scan, 16-bit PWM. Sections are those of its datasheet, V1.0."""

from ..dp33xx.chip import Dp33xx
from ..dp33xx.plan import Facts

# No one has reported a set. These are the DP3364S's, with the line length of 10.8.2's example.
_REGISTERS: dict = {
    0x02: 0x0F, 0x03: 0x3F, 0x04: 0x1F, 0x05: 0x04, 0x06: 0x42, 0x07: 0x00, 0x08: 0xBF,
    0x09: 0x60, 0x0A: 0xBE, 0x0B: 0x8B, 0x0C: 0x08, 0x0D: 0x12, 0x11: 0x00,
}  # fmt: skip

CHIP = Dp33xx(
    Facts(
        max_scan=16,  # 10.8.1
        max_line=512,  # 10.8.5; 10.8.2 says 256, which the line_cap setting can follow
        max_bits=16,  # 10.8.5
        max_ma=40,  # 6.1
        sets_own_current=True,  # 8.4
        registers=_REGISTERS,
    )
)
