"""CYT5024: a 16-channel constant-current shift register. Its datasheet is V1.0.

Where its tables of recommended values and dynamic characteristics differ, the stricter stands.
"""

from ..cyt5024.chip import ShiftRegister
from ..cyt5024.plan import Facts

CHIP = ShiftRegister(
    Facts(
        oe_ns=180,  # tw(OE); the recommended values say 130
        pulse_ns=20,  # tw(CLK) and tw(L), which also covers every setup and hold time (15 at most)
        cascade_ns=45,  # 40 from CLK to SDO, and 5 of setup at the next chip
        turn_off_ns=100,
    )
)
