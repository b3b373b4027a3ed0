"""DP3265S, from field reports alone: one ran it with the DP3364S's registers and limits."""

from ..dp33xx.chip import Dp33xx
from ..dp33xx.plan import Facts
from .dp3364s import CHIP as DP3364S

CHIP = Dp33xx(
    Facts(
        max_scan=64,
        max_line=128,
        max_bits=14,
        max_ma=25,
        sets_own_current=False,
        registers=DP3364S.facts.registers,
    )
)
