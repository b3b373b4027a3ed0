"""SM16380SH and SM16380SA, from field reports. The SM16380SC has another protocol."""

from ..fm6373.chip import Fm6373
from ..fm6373.fields import some
from ..fm6373.plan import KeyedFacts

# As run by kingdo9/rpi-rgb-led-matrix_pwm_experiment at 1/32 scan.
_REGISTERS: dict = {
    0x02: 0x1F, 0x03: 0, 0x04: 0, 0x05: 0, 0x06: 0, 0x07: 0x8C, 0x08: 0, 0x09: 0, 0x0A: 2,
    0x0B: 0x0C, 0x0C: (8, 0x18, 0x30), 0x0D: 0, 0x0E: 5, 0x0F: 0, 0x10: 0, 0x11: 0, 0x12: 0,
    0x13: 8, 0x14: (0x14, 0x22, 0x32), 0x15: 0, 0x16: 0x30, 0x17: 0, 0x18: 1, 0x19: (4, 3, 3),
    0x1A: (3, 1, 1), 0x1B: 0x14, 0x1C: (0x12, 0x8F, 0x8F), 0x1D: 0, 0x1E: 0, 0x1F: 0x0C, 0x20: 0,
    0x22: 0,
}  # fmt: skip

CHIP = Fm6373(
    KeyedFacts(
        max_bits=13,  # StubbyDevs/sm16380-esp32s3-dma; board707/DMD_STM32 sends 14
        header="sm16380",
        scans=64,  # no source has the PWM cycle; this is the FM6373's at 13 bits
        dclk_hz=15_000_000,
        line_clocks=128,
        lead_clocks=28,
        lit_clocks=84,
        fields=some("scan"),
        registers=_REGISTERS,
    )
)
