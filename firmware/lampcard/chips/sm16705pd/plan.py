"""A string chip's times, and the plan that keeps to them."""

from ...planning.plan import Plan, Timing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

RESIDENT = True

CHIP_BITS = 80


class Facts:
    def __init__(self, *, bit_ns: int, high_0_ns: int, high_1_ns: int, reset_bits: int) -> None:
        self.bit_ns, self.high_0_ns, self.high_1_ns = bit_ns, high_0_ns, high_1_ns
        self.reset_bits = reset_bits


class StringPlan(Plan):
    def __init__(
        self,
        settings: "Settings",
        clock_hz: int,
        timing: Timing,
        facts: Facts,
        divider: int,
        values: "dict[str, int]",
        trailers: "tuple[bytes, bytes]",
    ) -> None:
        super().__init__(settings, clock_hz, timing, 2, 1)
        self.facts, self.divider = facts, divider
        self.values = values  # the parameters of pio/strings_send.pio
        self.trailer, self.standby = trailers  # what follows a picture, and the standby command
