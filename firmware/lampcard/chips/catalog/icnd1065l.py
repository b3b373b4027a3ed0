"""ICND1065L and ICND1065S, from field reports. An ICND1065 with neither letter differs."""

from ..fm6373.chip import Fm6373
from ..fm6373.fields import some
from ..fm6373.plan import KeyedFacts

# As run by board707/DMD_STM32 at 1/43 scan, and by nimakolahi/hub75-icn1065 at 1/8.
_REGISTERS: dict = {
    0x02: 0x2A, 0x03: 0x35, 0x04: 0x12, 0x05: 0, 0x06: 1, 0x07: 0x20, 0x0C: 0x18, 0x0D: 1,
    0x0E: 0x86, 0x0F: 1, 0x10: 0x40, 0x11: 0x27, 0x12: 0, 0x13: 0, 0x14: 0, 0x15: 0, 0x16: 0,
    0x18: 0, 0x19: 6, 0x1C: 0x60, 0x1D: 0xCA, 0x1E: 0x73, 0x1F: 0, 0x20: 0, 0x21: 0, 0x22: 0,
    0x23: 0, 0x24: 0, 0x25: 0, 0x26: 0, 0x27: 0, 0x70: 0, 0x71: 0, 0x72: 0, 0x73: 0, 0x74: 0xA0,
}  # fmt: skip

CHIP = Fm6373(
    KeyedFacts(
        max_bits=12,
        header="fm6373",
        scans=0,
        dclk_hz=15_000_000,
        line_clocks=128,
        lead_clocks=28,
        lit_clocks=52,  # cuneytozseker/esp32-spwm-hub75
        fields=some("scan low_grey_even low_grey_refresh"),
        registers=_REGISTERS,
    )
)
