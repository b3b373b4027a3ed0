"""One display's state machines, DMA channels and pins."""

from . import pins, port
from .hardware import DMA_BASE, PIO_BASE, PIO_STRIDE, PioClaim

RESIDENT = True

ENGINES: "list[Engine]" = []
INSTR, _PULL = 0xD8, 0x80A0  # where a machine takes an instruction to run, and one of those
SET, CLEAR = 0x2000, 0x3000  # the atomic aliases of a register


def stop_channels(channels: "list[int]") -> None:
    """Disable all before aborting any: chained channels restart each other (RP2350-E5)."""
    chip = port.HARDWARE
    for _ in range(2):  # a control channel may have reloaded its worker in between
        for channel in channels:
            port.mem32[DMA_BASE + 0x40 * channel + 0x10] = channel << chip.chain_to
    for channel in channels:
        port.mem32[chip.chan_abort] = 1 << channel
        while port.mem32[DMA_BASE + 0x40 * channel + 0x10] >> chip.busy & 1:
            port.pause(1)


def release_all() -> None:
    """Stop everything at once. DMA must not go on to take its orders from a freed heap."""
    for engine in list(ENGINES):
        engine.release()


class Engine:
    """Machine i is fed by channels[2 i], which loads control blocks into channels[2 i + 1].

    ``windows`` has a bit for every pin that its machines write, whether it is ours or not.
    """

    def __init__(self, pio: PioClaim, wiring: "dict[int, tuple[int, int]]", windows: int) -> None:
        self.pio, self.pins, self.windows = pio, wiring, windows
        self.channels: list[int] = []
        self.mask = sum(1 << number for number in pio.machines)
        self.base = PIO_BASE + PIO_STRIDE * pio.block
        self._debug = self.base + 8
        self._driven = False
        ENGINES.append(self)

    def claim(self, fed: int) -> None:
        """Take DMA channels for the first ``fed`` machines, and then the pins."""
        for _ in range(2 * fed):
            self.channels.append(port.claim_dma())
        port.claim_pins(self.pins)
        self._driven = True

    def set_pads(self, milliamps: int) -> None:
        pins.set_pads(self.pins, milliamps)

    def fifo(self, machine: int) -> int:
        return self.base + 0x10 + 4 * self.pio.machines[machine]

    def trigger(self, machine: int) -> int:
        """The register that starts a machine's DMA at the control block written to it."""
        return DMA_BASE + 0x40 * self.channels[2 * machine] + 0x3C

    def prime(self, machine: int) -> None:
        """Load the OSR. An OUT from an empty one stalls for a cycle, which would break lockstep."""
        port.mem32[self.base + 0x18 * self.pio.machines[machine] + INSTR] = _PULL

    def start(self, entries: "list[int]") -> None:
        """Fill the first machines' FIFOs from these blocks. Then start all in the same cycle."""
        for machine, entry in enumerate(entries):
            port.mem32[self.trigger(machine)] = entry
            port.pause(10)
            self.prime(machine)
        port.mem32[self._debug] = self.mask << 24
        port.mem32[self.base + SET] = self.mask | self.mask << 8

    def running(self) -> bool:
        return port.mem32[self.base] & self.mask == self.mask

    def stalled(self) -> bool:
        """Whether a machine has stopped, or has run out of data since `start`."""
        return bool(port.mem32[self._debug] >> 24 & self.mask) or not self.running()

    def stop_feed(self, machine: int) -> None:
        stop_channels(self.channels[2 * machine : 2 * machine + 2])

    def halt(self) -> None:
        """Stop at once, with the pins idle."""
        port.mem32[self.base + CLEAR] = self.mask
        if self._driven:
            pins.quiet(self.pins)
        stop_channels(self.channels)

    def release(self) -> None:
        """It may be called again, also if Ctrl-C has cut it short."""
        if self.mask:
            self.halt()
            while self.channels:
                port.release_dma(self.channels.pop())
            self.mask = 0
            port.release_pio(self.pio)
            if self._driven:
                self.set_pads(4)
        if self in ENGINES:
            for gpio in self.pins:
                port.let_go(gpio)
            ENGINES.remove(self)
