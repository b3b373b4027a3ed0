"""ICN2038S: driven as an FM6126A.

The limits are its datasheet's. The values are those of mrcodetastic/ESP32-HUB75-MatrixPanel-DMA.
"""

from ..cyt5024.plan import Facts
from ..fm6126a.chip import CommandRegister
from ..word_registers.register_map import RegisterMap

CHIP = CommandRegister(
    # OE may be 40 ns; a cable would distort that. The delays are taken as the CYT5024's.
    Facts(oe_ns=100, pulse_ns=20, cascade_ns=45, turn_off_ns=100),
    RegisterMap({1: 0x07E0, 2: 0x0040}, {"enable": (2, 6, 1, 0)}),
    bare_latch=True,
)
