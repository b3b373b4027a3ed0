"""Programs for DMA: lists of control blocks that send, copy and jump with no CPU."""

from array import array

from . import memory, port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .engine import Engine

BLOCK_BYTES = 16


class Chain:
    """Builds the blocks that feed one machine. Hold on to ``kept`` for as long as they run."""

    def __init__(self, engine: "Engine", machine: int, blocks: int, cells: int = 0) -> None:
        control, worker = engine.channels[2 * machine : 2 * machine + 2]
        request = 8 * engine.pio.block + engine.pio.machines[machine]
        self._fifo = engine.fifo(machine)
        self._counter = engine.trigger(machine)  # where the next block is read from
        self._send = port.HARDWARE.dma_control(control, request, True, False)
        self._fill = port.HARDWARE.dma_control(control, request, False, False)
        self._copy = port.HARDWARE.dma_control(control, 0x3F, True, True)
        self._last = port.HARDWARE.dma_control(worker, 0x3F, True, True)
        # Blocks grow from the front, constants from the back.
        self.words = memory.words(4 * blocks + (cells or blocks))
        self._base = port.address(self.words)
        self._front, self._back = 0, len(self.words)
        self.kept: list[object] = [self.words]

    def here(self) -> int:
        """The address of the next block."""
        return self._base + 4 * self._front

    def cell(self, *values: int) -> int:
        """The address of new words holding these values."""
        self._back -= len(values)
        self.words[self._back : self._back + len(values)] = array("I", values)
        return self._base + 4 * self._back

    def put(self, cell: int, value: int) -> None:
        self.words[(cell - self._base) // 4] = value

    def keep(self, buffer: object) -> int:
        """The address of a buffer, which now lives as long as the blocks."""
        if not any(buffer is other for other in self.kept):
            self.kept.append(buffer)
        return port.address(buffer)

    def send(self, buffer: "array[int]") -> int:
        """Send an array of words. Returns the index in ``words`` of its address."""
        return self.send_from(self.keep(buffer), len(buffer))

    def send_from(self, address: int, words: int) -> int:
        return self._block(address, self._fifo, words, self._send)

    def send_spans(self, spans: "Iterable[tuple[int, int]]") -> None:
        for address, words in spans:
            self.send_from(address, words)

    def send_zeros(self, words: int) -> None:
        self._block(self.cell(0), self._fifo, words, self._fill)

    def copy(self, source: int, target: int, words: int = 1, stop: bool = False) -> int:
        return self._block(source, target, words, self._last if stop else self._copy)

    def store(self, target: int, *values: int) -> None:
        self.copy(self.cell(*values), target, len(values))

    def jump_through(self, cell: int) -> None:
        """Go on at whichever block that word names when DMA gets here.

        The write itself restarts the control channel. On a busy bus, CHAIN_TO could overtake it
        (raspberrypi/pico-feedback, report 321).
        """
        self.copy(cell, self._counter, stop=True)

    def jump(self, block: int) -> None:
        self.jump_through(self.cell(block))

    def _block(self, read: int, write: int, count: int, control: int) -> int:
        at = self._front
        self._front += 4
        assert count and self._front <= self._back
        words = self.words
        words[at], words[at + 1], words[at + 2], words[at + 3] = read, write, count, control
        return at
