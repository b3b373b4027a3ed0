"""Commands that the CPU clocks out itself, while PIO is halted and OE is off."""

from ...planning.layout import Layout
from ...ports import port

RESIDENT = True

WRITE = {1: 11, 2: 12, 3: 10}  # the clocks under LE that write each register


def send(layout: Layout, words: "tuple[int, ...]", clocks: int) -> None:
    """Give every chip the word of its colour, with LE over the last ``clocks``, or after them."""
    wires, length = layout.wires, layout.chains[0]
    clk, le = wires.signals["clk"], wires.signals["le"]
    lanes = [(wires.data[0] + bit, words[color]) for bit, _, color in layout.frame.passes[0].lanes]
    levels = {gpio: 0 for gpio in wires.pins}

    def drive(gpio: int, level: int) -> None:
        if level != levels[gpio]:
            levels[gpio] = level
            port.drive(gpio, level ^ wires.pins[gpio][0])

    for left in range(length, 0, -1):
        for gpio, word in lanes:
            drive(gpio, word >> (left - 1) % 16 & 1)
        drive(le, int(left <= clocks))
        for level in (1, 0):
            port.pause(1)
            drive(clk, level)
    for level in (1, 0):
        port.pause(1)
        drive(le, level)
    for gpio, _ in lanes:
        drive(gpio, 0)
    port.pause(1)
