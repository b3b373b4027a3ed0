"""The words that pio/spwm_bytes.pio and pio/spwm_packed.pio play: commands (10.1)."""

from array import array

from ...planning.layout import Layout
from .dma_program import Header
from .plan import SpwmPlan
from .slots import PAD_SLOTS

_DDR, _VSYNC, _WR_CFG, _PRE_ACT, _SDR = 2, 3, 5, 14, 15  # LE widths
_PAD_PACKETS = 12  # more than the FIFO and the OSR hold
_LONGEST = 1 << 24  # slots in one packet


def program_values(layout: Layout, slot: int) -> "dict[str, int]":
    """The parameters of the data and clock programs."""
    setup = slot // 2
    hold = slot - setup
    values = {"SLOT": slot, "SETUP": setup, "HOLD": hold}
    values.update({"RISE": setup + hold // 2, "FALL": slot - setup // 2})
    lanes, word = (6, 30) if layout.frame.packed else (8, 32)
    values.update({"LANES": lanes, "WORD": word, "COUNT": word - 5})
    return values


def black_latch(routines: "dict[str, int]", layout: Layout) -> bytes:
    """A sixteenth of a black line. Packed, it opens with a packet, which the encoder leaves."""
    if not layout.frame.packed:
        return bytes(layout.chains[0])
    chips = layout.chains[0] // 16
    return (routines["upload"] | chips - 1).to_bytes(4, "little") + bytes(12 * chips)


class Packets:
    """A stretch of the data machine's input. ``slots`` counts on from an even slot.

    With both edges in use DCLK rises in even slots, and every command ends on one.
    ``routines`` has, for each of the program's, the bits of a packet that select it.
    """

    def __init__(
        self, routines: "dict[str, int]", layout: Layout, plan: SpwmPlan, slots: int = 0
    ) -> None:
        self._routines, self._layout, self._plan, self._clock = routines, layout, plan, plan.clock
        self._per_count = 2 if plan.settings.get("ddr_counts") == "clocks" else 1
        self.words = array("I")
        self.slots = slots

    def _packet(self, routine: str, x: int, slots: int) -> None:
        self.words.append(self._routines[routine] | x)
        self.slots += slots + 1

    def low(self, slots: int) -> "Packets":
        while slots > _LONGEST + 1:
            self._packet("low", _LONGEST - 2, _LONGEST - 1)
            slots -= _LONGEST
        self._packet("low", slots - 2, slots - 1)
        return self

    def _high(self, slots: int) -> None:
        self._packet("high", slots - 1, slots)

    def _align(self, gap: int, then: int) -> None:
        """Idle for a gap, so that the last of the next ``then`` slots is a rising one."""
        self.low(gap + (self.slots + gap + then - 1) % self._clock.edges)

    def _width(self, count: int) -> int:
        return count if self._clock.edges == 1 else (count - 1) * self._per_count + 1

    def idle(self, slots: int) -> "Packets":
        """DMA runs a FIFO ahead of the pins. Ending in short packets keeps it close behind."""
        if slots > PAD_SLOTS:
            self.low(slots - PAD_SLOTS)
        for _ in range(_PAD_PACKETS):
            self.low(PAD_SLOTS // _PAD_PACKETS)
        return self

    def single_edge(self, form: str) -> None:
        """10.3: LE over 15 edges, from a falling one to a falling one; or over 15 clocks."""
        slot, edges = self._clock.slot, self._clock.edges
        if form == "clocks":
            self._align(8, _SDR * edges)
            self._high(_SDR * edges)
        elif edges == 2:
            self._align(8, _SDR + 1)
            self._high(_SDR)
        else:
            self.low(8)
            timing = program_values(self._layout, slot)
            self._packet("edges", 9 * slot - timing["RISE"] - timing["FALL"] - 1, 9)
        self.low(16)

    def double_edge(self) -> None:
        """10.3: LE over two rising edges."""
        self._align(8, 2 * _DDR - 1)
        self._high(2 * _DDR - 1)
        self.low(16)

    def pad_to(self, slots: int) -> "Packets":
        return self.low(slots - self.slots)

    def vsync(self) -> "Packets":
        self._align(2, self._width(_VSYNC))
        self._high(self._width(_VSYNC))
        return self

    def header(self) -> Header:
        """10.5: VSYNC, PRE_ACT and WR_CFG."""
        chain_bits, packed = self._layout.chains[0], self._layout.frame.packed
        self.vsync()
        self._align(15, self._width(_PRE_ACT))
        self._high(self._width(_PRE_ACT))
        # A packed word has five slots, so zeros that fall out of the chain make up the first.
        skip = -chain_bits % 5 if packed else 0
        slots, high = skip + chain_bits, self._width(_WR_CFG)
        self._align(6 - skip, 1 + slots)
        self._packet("config", slots - high - 1, 1 + slots)
        self.words.append(high - 1)
        at = len(self.words)
        self.words.extend(array("I", bytes(slots // 5 * 4 if packed else slots)))
        self.pad_to(self._plan.scan.header_slots)
        lanes = self._layout.frame.passes[0].lanes
        return Header(self.words, at, skip, chain_bits, 6 if packed else 8, lanes)

    def upload(self) -> "Packets":
        """What goes before a frame's lines. ``slots`` takes those in as well."""
        chain_bits = self._layout.chains[0]
        latches = 16 * self._plan.lines
        if self._layout.frame.packed:
            self._packet("low", 0, 1 + latches * chain_bits)
        else:
            self._packet("upload", chain_bits - 2, 1 + latches * chain_bits)
            self.words.append(latches - 1)
        return self
