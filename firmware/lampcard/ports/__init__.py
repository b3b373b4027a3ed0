"""The only code that touches PIO, DMA, pins or files. `port` is the module for this runtime.

A port supplies what the runtimes do differently: claims, addresses, the clock, machine code and
USB. The modules beside this one then program the hardware's registers alike on both.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .micropython import port
elif sys.implementation.name == "circuitpython":
    from .circuitpython import port
elif sys.platform == "rp2":
    from .micropython import port
else:
    from . import absent as port

__all__ = ["port"]
