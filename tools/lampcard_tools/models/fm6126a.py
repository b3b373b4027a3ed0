"""Boards of shift registers that read a command from the clocks under LE.

Commands and times are from the FM6126A and ICN2038S datasheets. For the FM6127 and DP3246 only
the commands are known, from drivers that lit them, so they are held to the CYT5024's times.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..trace import Trace
from . import cyt5024, le_commands
from .base import Bools, Floats, Ints, Log, choose

DATA_LATCH = 3
_BIT_6 = 0x0040  # Of register 2: it enables the outputs, or lets any LE latch.


@dataclass(frozen=True)
class Chip(cyt5024.Chip):
    """``writes`` gives the register that each count of clocks under LE writes."""

    writes: Mapping[int, int] = field(default_factory=lambda: {11: 1, 12: 2})
    latch_clocks: tuple[int, ...] = (DATA_LATCH, 0)
    others: tuple[int, ...] = ()  # commands that change nothing shown
    needs_bit_6: bool = True

    def data_latches(self, log: Log, clocks: Ints, times: Floats) -> Bools:
        known = [*self.latch_clocks, *self.writes, *self.others]
        log.flag(
            "command",
            ~np.isin(clocks, known),
            times,
            lambda i: f"LE covers {clocks[i]} clocks; the {self.name} knows {sorted(known)}",
        )
        return np.isin(clocks, self.latch_clocks)


_FM6126A = Chip(
    "FM6126A",
    oe_ns=40.0,
    sdi_ns=(5.0, 5.0),
    le_margin_ns=7.0,
    second_buffer=True,
    # The sheet has only 3. With bit 6 set, drivers that lit panels latch with 0 or 1.
    latch_clocks=(DATA_LATCH, 0, 1),
)
CHIPS = {
    "fm6126a": _FM6126A,
    "icn2038s": replace(_FM6126A, name="ICN2038S"),
    "fm6127": Chip("FM6127", writes={11: 1, 12: 2, 10: 3}, others=(5,)),
    "dp3246": Chip("DP3246", latch_clocks=(DATA_LATCH,), needs_bit_6=False),
}


@dataclass(frozen=True)
class Result(cyt5024.Result):
    """``registers`` has what each lane's chips hold at the end, by number."""

    registers: le_commands.Registers

    def report(self) -> str:
        return f"{super().report()}\n{le_commands.describe(self.registers)}".rstrip()


def run(trace: Trace, chip: str = "fm6126a", *, columns: int, **board: Any) -> Result:
    """Play a trace into a board of these chips. ``board`` is as for `cyt5024.run`."""
    choose("chip", chip, CHIPS)
    facts = CHIPS[chip]
    plain = cyt5024.run(trace, columns=columns, chip=facts, **board)
    log = Log(board.get("resolution_ns", 0.0))
    for found in plain.violations:
        log.add(found.rule, found.time_ns, found.message, found.count)

    bus = le_commands.read(
        trace, board.get("le_active_low", False), board.get("data_active_low", False)
    )
    registers: le_commands.Registers = {lane: {} for lane in bus.lanes}
    lit, from_power_up = plain.pulses.start, board.get("from_power_up", True)
    writes = np.flatnonzero(np.isin(bus.width, list(facts.writes)))
    for n, start, end in zip(
        [-1, *writes], [0.0, *bus.end_ns[writes]], [*bus.end_ns[writes], trace.end], strict=True
    ):
        if n >= 0 and (from_power_up or n > 0):
            bus.write(log, n, facts.writes[bus.width[n]], columns // 16, registers)
        shown = lit[(lit >= start) & (lit < end)]
        if len(shown):
            _check_lit(log, facts, registers, shown[0], from_power_up)
    known = {each.name: getattr(plain, each.name) for each in fields(plain)}
    known.update(violations=log.violations, registers=registers)
    return Result(**known)


def _check_lit(
    log: Log, chip: Chip, registers: le_commands.Registers, time_ns: float, from_power_up: bool
) -> None:
    for held in registers.values():
        missing = [number for number in (1, 2) if number not in held]
        if missing and from_power_up:
            log.add("unconfigured", time_ns, f"OE pulses before register {missing[0]} is written")
        if chip.needs_bit_6 and not held.get(2, _BIT_6) & _BIT_6:
            message = "OE pulses with bit 6 of register 2 clear, which may leave the outputs off"
            log.add("outputs_off", time_ns, message)
