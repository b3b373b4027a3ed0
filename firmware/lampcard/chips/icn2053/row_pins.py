"""Shares the row lines between PIO's two windows, so that neither covers CLK, LE or data."""

from ...planning.layout import Wires


class RowPins:
    """``out`` and ``set`` are each a first pin and a count; SET reaches five pins at most."""

    def __init__(self, wires: Wires) -> None:
        self._gpios = rows = wires.row_pins
        first, count = wires.data
        busy = [wires.signals["clk"], wires.signals["le"], first, first + count - 1]
        runs: list[tuple[int, int]] = []
        for gpio in sorted(rows):
            if runs and not any(runs[-1][0] < other < gpio for other in busy):
                runs[-1] = (runs[-1][0], gpio - runs[-1][0] + 1)
            else:
                runs.append((gpio, 1))
        runs.sort(key=lambda run: -run[1])
        self.out, self.set = (runs + [(0, 0), (0, 0)])[:2]
        if len(runs) > 2 or self.set[1] > 5:
            raise ValueError(
                "pins: CLK, LE and data may cut the row lines into two groups at most, one of"
                " them within 5 pins in a row; they are on %s" % rows
            )

    def levels(self, lines: int) -> "tuple[int, int]":
        """What OUT and SET write for these levels of A, B, C, ..."""
        pins = sum((lines >> bit & 1) << gpio for bit, gpio in enumerate(self._gpios))
        return (
            pins >> self.out[0] & (1 << self.out[1]) - 1,
            pins >> self.set[0] & (1 << self.set[1]) - 1,
        )
