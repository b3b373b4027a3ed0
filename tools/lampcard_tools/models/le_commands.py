"""Reads a bus on which the count of CLK's rising edges under LE is a command."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from .base import Entries, Floats, Ints, Log, lanes_of, pulses, sample

Registers = dict[str, dict[int, int]]  # {lane: {number: word}}


@dataclass(frozen=True)
class Bus:
    """One entry for each whole LE pulse, in all but ``clocks`` and ``bits``."""

    lanes: list[str]
    clocks: Entries  # CLK's rising edges
    bits: NDArray[np.uint8]  # the data at each of those, with lane n in bit n
    start_ns: Floats
    end_ns: Floats
    width: Ints  # the clocks under the pulse
    total: Ints  # all the clocks before its end
    shifted: Ints  # those since the pulse before

    def words(self, commands: Ints, chips: int) -> dict[str, Ints]:
        """What the chain holds at some commands, as [command, chip], the farthest chip first."""
        bits = self.bits[np.maximum(self.total[commands, None] + np.arange(-16 * chips, 0), 0)]
        return {
            lane: np.packbits(bits >> n & 1, axis=1).view(">u2").astype(np.int64)
            for n, lane in enumerate(self.lanes)
        }

    def write(self, log: Log, command: int, number: int, chips: int, registers: Registers) -> None:
        """Take a register write, which must bring every chip of a lane the same word."""
        time_ns = self.end_ns[command]
        if self.shifted[command] < 16 * chips:
            message = (
                f"register {number} is written after {self.shifted[command]} clocks, "
                f"which do not reach all {chips} chips"
            )
            log.add("short_write", time_ns, message)
            return
        for lane, (words,) in self.words(np.array([command]), chips).items():
            if (words != words[0]).any():
                log.add("uneven_write", time_ns, f"the chips on {lane} differ in register {number}")
            registers.setdefault(lane, {})[number] = int(words[-1])


def read(trace: Trace, le_active_low: bool = False, data_active_low: bool = False) -> Bus:
    lanes = lanes_of(trace)
    clocks = pulses(trace, "CLK")[0]
    clocks = np.ascontiguousarray(clocks[clocks > 0])
    opens, closes = pulses(trace, "LE", le_active_low)
    opens = opens[: len(closes)]
    opens, closes = opens[opens > 0], closes[opens > 0]
    # Like the data, LE counts as it was just before an edge.
    total = np.searchsorted(clocks, closes, "right")
    width = total - np.searchsorted(clocks, opens, "right")
    bits = sample(trace, lanes, clocks) ^ np.uint8(255 * data_active_low)
    times = trace.times[opens], trace.times[closes]
    return Bus(lanes, clocks, bits, *times, width, total, np.diff(total, prepend=0))


def describe(registers: Registers) -> str:
    """A line for each of the first three lanes that holds any."""
    return "\n".join(
        f"Registers on {lane}: " + " ".join(f"{n}=0x{word:04X}" for n, word in sorted(held.items()))
        for lane, held in list(registers.items())[:3]
        if held
    )
