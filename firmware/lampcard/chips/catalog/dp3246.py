"""DP3246: a 16-channel shift register with a gain, which latches only on three clocks under LE.

Values and fields are from mrcodetastic/ESP32-HUB75-MatrixPanel-DMA, which quotes the datasheet.
No limits were found, so they are the CYT5024's.
"""

from ..cyt5024.plan import Facts
from ..fm6126a.chip import CommandRegister
from ..word_registers.register_map import RegisterMap

CHIP = CommandRegister(
    Facts(oe_ns=180, pulse_ns=20, cascade_ns=45, turn_off_ns=100),
    RegisterMap(
        {1: 0x00FF, 2: 0xFF00},
        {
            "gain": (1, 0, 8, 0),
            "oe_widening": (1, 9, 4, 0),
            "power_saving_off": (2, 5, 1, 0),
            "open_detect": (2, 6, 1, 0),
            "remove_dead_pixels": (2, 7, 1, 0),
            "knee": (2, 8, 3, 0),
            "deghost_level": (2, 11, 5, 0),
        },
        fixed=((2, 0x0007, 0, "data goes on one clock edge"),),
    ),
    bare_latch=False,
)
