"""SM16705PD: five 16-bit channels a chip, on one return-to-zero line at 800 kbps.

The times are from its datasheet's timing table, with the limits that each lies within.
"""

from ..sm16705pd.chip import StringChip
from ..sm16705pd.plan import Facts

CHIP = StringChip(
    Facts(
        bit_ns=1250,  # 1200 or more
        high_0_ns=300,  # 200 to 400, which leaves 950 low: 800 or more
        high_1_ns=900,  # 800 to 1000, which leaves 350 low: 200 or more
        reset_bits=200,  # 250 us low: 200 or more
    )
)
