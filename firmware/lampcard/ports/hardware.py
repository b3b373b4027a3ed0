"""The RP2040 and the RP2350. Values are those of pico-sdk's hardware_regs."""

RESIDENT = True

SRAM_BASE = 0x20000000
DMA_BASE = 0x50000000
PIO_BASE, PIO_STRIDE = 0x50200000, 0x100000
FUNCTION_SIO, FUNCTION_PIO0 = 5, 6
PAD_OUTPUT = 0x52  # connected, 4 mA, no pulls; on the RP2350, not isolated
GPIO_INOVER = 16


class Hardware:
    """The counts, addresses and bit positions in which the two chips differ."""

    def __init__(self, rp2350: bool) -> None:
        self.pio_blocks = 3 if rp2350 else 2
        self.gpio_base = 0x168 if rp2350 else None  # in a PIO block: which GPIO is its pin 0
        self.dma_channels = 16 if rp2350 else 12
        self.sram_bytes = 0x82000 if rp2350 else 0x42000
        self.pads = 0x40038000 if rp2350 else 0x4001C000
        self.io_bank = 0x40028000 if rp2350 else 0x40014000
        self.outover = 12 if rp2350 else 8
        self.oeover = 14 if rp2350 else 12
        self.chan_abort = DMA_BASE + (0x464 if rp2350 else 0x444)
        self.incr_write = 6 if rp2350 else 5
        self.ring_size = 8 if rp2350 else 6
        self.ring_sel = 12 if rp2350 else 10
        self.chain_to = 13 if rp2350 else 11
        self.treq_sel = 17 if rp2350 else 15
        self.irq_quiet = 23 if rp2350 else 21
        self.busy = 26 if rp2350 else 24

    def dma_control(self, chain_to: int, request: int, step_read: bool, step_write: bool) -> int:
        """CTRL for 32-bit transfers: enabled, at high priority, with no interrupt."""
        steps = step_read << 4 | step_write << self.incr_write
        return (
            0b1011
            | steps
            | chain_to << self.chain_to
            | request << self.treq_sel
            | 1 << self.irq_quiet
        )


class PioClaim:
    """State machines of one PIO block, and instruction memory from ``offset``.

    ``held`` is whatever the runtime wants back when they are released.
    """

    def __init__(self, block: int, offset: int, machines: "list[int]", held: "list") -> None:
        self.block, self.offset, self.machines, self.held = block, offset, machines, held
