"""ICN2053, also sold as ICND2153 and FM6353: 16 channels, up to 1/32 scan, PWM from GCLK.

No datasheet with registers was found. The values are those of board707/DMD_STM32, and the fields
are from LAutour/ESP32-HUB75-MatrixPanel-DMA-ICN2053, which read them off the vendor's software.
"""

from ..icn2053.chip import GclkChip
from ..icn2053.plan import Facts
from ..word_registers.register_map import RegisterMap

CHIP = GclkChip(
    Facts(
        max_scan=32,
        line_pulses=138,  # in a real capture, and in a seller's settings file
        gclk_hz=12_500_000,  # drivers that lit panels go up to about 15 MHz
        grey_bits=16,  # the capture and the file agree
    ),
    RegisterMap(
        {1: 0x1F70, 2: 0x6707, 3: 0x40F7, 4: 0x0040, 5: 0x0008},
        {
            "reverse_pwm": (1, 3, 1, 0),
            "low_grey": (1, 6, 2, 0),
            "scan": (1, 8, 5, 1),
            "deghost_boost": (2, 0, 1, 0),
            "deghost_level": (2, 10, 5, 0),
            "deghost": (3, 2, 1, 0),
            "color_trim": (3, 4, 4, 0),
            "first_line": (4, 4, 3, 0),
            "color_trim_on": (4, 14, 1, 0),
        },
        fixed=((1, 0x0030, 0x0030, "138 GCLK a line goes with the refresh multiplier of 8"),),
    ),
)
