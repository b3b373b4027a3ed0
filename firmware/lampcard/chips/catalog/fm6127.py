"""FM6127: an FM6126A with a third register, for open LEDs.

No datasheet was found, so the limits are the CYT5024's. The values are those of
hzeller/rpi-rgb-led-matrix.
"""

from ..cyt5024.plan import Facts
from ..fm6126a.chip import CommandRegister
from ..word_registers.register_map import RegisterMap

CHIP = CommandRegister(
    Facts(oe_ns=180, pulse_ns=20, cascade_ns=45, turn_off_ns=100),
    RegisterMap({1: 0xFFCE, 2: 0xE062, 3: 0x5F00}, {"enable": (2, 6, 1, 0)}),
    bare_latch=True,
)
