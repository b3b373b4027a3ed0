"""What sets one chip of the FM6373 family apart from another. No datasheet of theirs is known."""

from ..dp33xx.plan import Facts

RESIDENT = True


class KeyedFacts(Facts):
    """``header`` is the chip's usual `frame_header`.

    ``scans`` in a frame is 0 where register 0x03 holds them, and 0x07 a quarter of a line's PWM
    clocks. The clock and the lengths, in DCLK, are those that lit a panel: ``lit_clocks`` is the
    least that was seen to do. ``last`` is a register that goes after all the others.
    """

    BURST = (0x02, 0x03, 0x07)
    EDGE_COMMAND = "none"
    LANES = 8  # so that one chip's word is a whole number of DMA's words

    fields: "dict[str, tuple[int, int, int, int]]"

    def __init__(
        self,
        *,
        max_bits: int,
        header: str,
        scans: int,
        dclk_hz: int,
        line_clocks: int,
        lead_clocks: int,
        lit_clocks: int,
        fields: "dict[str, tuple[int, int, int, int]]",
        registers: "dict[int, int | tuple[int, ...]]",
        last: int = 0xFF,
    ) -> None:
        super().__init__(
            max_scan=64,  # the field has six bits
            max_line=1024,
            max_bits=max_bits,
            max_ma=0,  # not known
            sets_own_current=False,
            registers=registers,
        )
        self.header, self.scans, self.fields, self.last = header, scans, fields, last
        self.dclk_hz, self.line_clocks = dclk_hz, line_clocks
        self.lead_clocks, self.lit_clocks = lead_clocks, lit_clocks
