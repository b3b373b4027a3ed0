"""The serial side of the FM6373 family: LE commands, key words and latches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import dp33xx_bus
from .base import Bools, Floats, Ints, Log, Margins, lanes_of
from .dp33xx_bus import DATA_LATCH, LE_11, PRE_ACT, UNKNOWN, VSYNC, WR_CFG, Clock, Write
from .fm6373_chips import Chip

_WIDTHS = (DATA_LATCH, VSYNC, WR_CFG, LE_11, PRE_ACT)


@dataclass(frozen=True)
class Bus(dp33xx_bus.Bus):
    """``sent`` has every word of a WR_CFG. ``writes`` has those that an unlocked chip took."""

    sent: list[Write]


def decode(
    clock: Clock, margins: Margins, chip: Chip, chips: int | None, from_power_up: bool
) -> Bus:
    log, source = margins.log, chip.cite("")
    starts, ends, before, after = dp33xx_bus.le_pulses(clock, from_power_up)
    times, clocks = clock.trace.times[ends], clock.rises_in(after)
    widths = clocks - clock.rises_in(before)
    codes = np.where(np.isin(widths, _WIDTHS), widths, UNKNOWN)
    log.flag(
        "le_width",
        codes == UNKNOWN,
        times,
        lambda i: f"LE is {widths[i]} wide; commands are 1, 3, 5, 11 or 14 wide ({source})",
    )
    single = np.zeros(len(codes) + 1, bool)
    dp33xx_bus.check_margins(clock, margins, after, single)
    loads, chips = dp33xx_bus.whole_loads(log, chip, codes, times, clocks, chips, from_power_up)
    last = 2 * (clocks[loads] - 1) + clock.first_rise
    words = dp33xx_bus.words_at(clock, last, np.full(len(loads), 2), chips)

    latch = codes[loads] == DATA_LATCH
    write = ~latch & _allowed(log, chip, codes, times, from_power_up)[loads]
    sent = _sent(log, chip, clock, times[loads[write]], words[write])
    writes = _unlocked(log, chip, sent, times, codes, from_power_up)
    latched = times[loads[latch]]
    return Bus(times, codes, starts, ends, chips, writes, latched, words[latch], False, sent)


def _allowed(log: Log, chip: Chip, codes: Ints, times: Floats, from_power_up: bool) -> Bools:
    """Whether a PRE_ACT came before each command, with nothing but words since."""
    others = np.where(codes != WR_CFG, np.arange(len(codes)), -1)
    opener = np.maximum.accumulate(others)
    allowed = np.where(opener < 0, not from_power_up, codes[opener] == PRE_ACT)
    log.flag(
        "pre_act",
        (codes == WR_CFG) & ~allowed,
        times,
        lambda i: f"WR_CFG has no PRE_ACT before it, and is ignored ({chip.cite('')})",
    )
    log.flag(
        "le_11",
        (codes[1:] == PRE_ACT) & (codes[:-1] != LE_11) & chip.needs_le_11,
        times[1:],
        lambda i: f"PRE_ACT has no LE of 11 clocks before it ({chip.cite('')})",
    )
    return allowed


def _sent(
    log: Log, chip: Chip, clock: Clock, times: Floats, words: NDArray[np.uint16]
) -> list[Write]:
    """A word of 0000 is a write like any other, except on a lane that is never used."""
    dp33xx_bus.check_agreement(log, chip, times, words)
    lanes, used = lanes_of(clock.trace), dp33xx_bus.used_lanes(clock.trace)
    sent = []
    for time, nearest in zip(times.tolist(), words[:, :, -1].tolist(), strict=True):
        given = {lane: word for lane, word in zip(lanes, nearest, strict=True) if lane in used}
        for address in sorted({word >> 8 for word in given.values()}):
            values = {lane: word & 0xFF for lane, word in given.items() if word >> 8 == address}
            sent.append(Write(time, address, values))
    return sent


def _unlocked(
    log: Log, chip: Chip, sent: list[Write], times: Floats, codes: Ints, from_power_up: bool
) -> list[Write]:
    """The writes between 00AA 01AA and 0055 0155, which every source sends in that order."""
    breaks = times[codes != WR_CFG]
    runs: dict[int, list[Write]] = {}
    for write in sent:
        runs.setdefault(int(np.searchsorted(breaks, write.time_ns)), []).append(write)
    taken = []
    for number, run in runs.items():
        moments = sorted({write.time_ns for write in run})
        opening = [write for write in run if write.time_ns in moments[:2]]
        inside = [write for write in run if write not in opening]
        if not _are_keys(opening, 0xAA):
            if number or from_power_up:
                message = f"words come without 00AA 01AA, and are ignored ({chip.cite('')})"
                log.add("unlock", run[0].time_ns, message)
            continue
        if _are_keys(inside[-2:], 0x55):
            inside = inside[:-2]
        elif number < len(breaks):
            log.add("lock", run[-1].time_ns, f"words end without 0055 0155 ({chip.cite('')})")
        else:  # The trace ends among them.
            inside = inside[:1]
        taken += inside
    return taken


def _are_keys(writes: list[Write], value: int) -> bool:
    found = [(write.address, set(write.values.values())) for write in writes]
    return found == [(0x00, {value}), (0x01, {value})]
