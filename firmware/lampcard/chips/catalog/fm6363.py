"""FM6363: 16 channels, up to 1/64 scan, PWM from both edges of GCLK.

The fields are from its Control and Programming Guide, v0.1. The values are the commonest among
sellers' settings, as counted in kingdo9/rpi-rgb-led-matrix_pwm_experiment.
"""

from ..icn2053.chip import GclkChip
from ..icn2053.plan import Facts
from ..word_registers.register_map import RegisterMap

CHIP = GclkChip(
    Facts(
        max_scan=64,
        line_pulses=74,
        gclk_hz=10_000_000,  # as FalconChristmas/fpp; the guide gives no limit
        grey_bits=13,  # sources differ; too few only dims the picture, and too many garble it
    ),
    RegisterMap(
        {1: 0x1FB0, 2: (0xF39C, 0xE79C, 0xD79C), 3: 0x60B6, 4: (0x1A00, 0x1A70, 0x1A70), 5: 0x7E08},
        {
            "coupling": (1, 3, 1, 0),
            "low_grey": (1, 6, 2, 0),
            "scan": (1, 8, 6, 1),
            "deghost_pulsed": (2, 0, 1, 0),
            "gain": (2, 1, 8, 0),
            "current_range": (2, 9, 1, 0),
            "deghost_level": (2, 10, 5, 0),
            "deghost": (3, 2, 1, 0),
            "color_trim": (3, 4, 4, 0),
            "knee": (3, 12, 3, 0),
            "power_saving": (4, 2, 1, 0),
            "color_trim_on": (4, 14, 1, 0),
        },
        least={"gain": 64},
        fixed=((1, 0x4030, 0x0030, "a line has 74 GCLK"),),
    ),
)
