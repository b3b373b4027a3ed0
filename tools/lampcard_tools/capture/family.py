"""Which family of chips a waveform is meant for, and on which clock edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import UserError
from ..models.base import Floats, Ints, changes, lanes_of, pulses, sample
from ..outputs import quoted
from ..trace import Trace
from . import channels, commands, sampling
from .recording import Recording

# The kinds of waveform. Each has a decoder.
SPWM, GCLK, PLAIN, STRING, OTHER = "spwm", "gclk", "plain", "string", "other"
_GCLKS = {138: "icn2053", 74: "fm6363", 78: "fm6363"}
_OTHER_GCLKS = {513: "MBI5153", 257: "MBI5153"} | dict.fromkeys((131, 259, 515, 1027), "SM16380SC")


@dataclass(frozen=True)
class Signature:
    """``chip`` is the likeliest, if the kind does not leave that to its decoder.

    ``looks`` is what showed the kind, or for another chip what it resembles. Unless that is
    ``sure``, it takes --chip to get a profile. --chip also overrules one that ``yields``.
    """

    kind: str
    chip: str
    looks: str
    sure: bool = True
    yields: bool = False
    alike: str = ""  # which other chips it could be, if the capture narrows them down


def _is_string(trace: Trace, name: str) -> bool:
    """Return-to-zero bits at about 800 kbps. A clock has that rate too, but is high half of it."""
    starts, ends = (part[:20_000] for part in pulses(trace, name))
    if len(ends) < 40:
        return False
    rises = trace.times[starts[: len(ends)]]
    periods, high = np.diff(rises), (trace.times[ends] - rises)[:-1]
    bits = (periods > 700) & (periods < 2600)
    if bits.mean() <= 0.7:
        return False
    skew = np.abs(high[bits] / periods[bits] - 0.5)
    return bool(
        abs(np.median(high[bits] / periods[bits]) - 0.5) > 0.05 or np.mean(skew > 0.2) > 0.1
    )


def name_strings(recording: Recording, told: bool) -> None:
    """Of channels with no usual name, keep those that carry a string's bits, as D0 and up.

    If the user has ``told`` that they are strings, any channel that changes will do.
    """
    trace, columns = recording.trace, recording.columns
    if not any(name.startswith(channels.UNNAMED) for name in trace.signals):
        return
    edges = {name: len(changes(trace, [name])) for name in trace.signals}
    found = [name for name in trace.signals if _is_string(trace, name)]
    if not found and told:
        found = [name for name in edges if edges[name]]
    # Beside a faster clock, such a channel is more likely to be a panel's.
    busiest = max(edges, key=edges.__getitem__)
    if not found or not (told or busiest in found):
        counts = ", ".join(f"{quoted(columns[name])} {edges[name]:,}" for name in edges)
        raise UserError(
            "no channel is called CLK, and the busiest is not a string's data. Name them, as in"
            " --channel CLK=0 --channel LE=1 --channel OE=2 --channel R1=3. CLK is usually the"
            f" one with most edges: {counts}"
        )
    named = dict(zip(channels.STRINGS, found, strict=False))
    signals = {signal: trace.signals[name] for signal, name in named.items()}
    recording.trace = Trace(trace.times, trace.levels, signals, trace.end)
    recording.columns = {signal: columns[name] for signal, name in named.items()}
    recording.ignored += [columns[name] for name in columns if name not in named.values()]


def _pre_acts(trace: Trace) -> tuple[int, int]:
    """How often VSYNC is followed by PRE_ACT, with their widths in edges of CLK, and in clocks."""
    spans = sampling.pulse_clocks(trace, "LE", False, changes(trace, ["CLK"]))[1]

    def pairs(first: range, second: range) -> int:
        return int((np.isin(spans[:-1], first) & np.isin(spans[1:], second)).sum())

    return pairs(range(2, 5), range(13, 16)), pairs(range(5, 8), range(26, 30))


def gclk_bursts(trace: Trace) -> tuple[Floats, Ints]:
    """The middle of each line's run of pulses on OE, and how many it has."""
    times = trace.times[sampling.rises(trace, "OE")]
    if len(times) < 16:
        return times[:0], np.zeros(0, np.int64)
    gaps = np.diff(times)
    firsts = np.flatnonzero(gaps > 3 * np.median(gaps[:100_000])) + 1
    moves = np.unique(np.searchsorted(times, trace.times[changes(trace, channels.ROW_PINS)]))
    if len(moves) > 2:  # GCLK need not pause for a row change, and may pause for other work.
        firsts = moves
    whole = np.diff(firsts) > 8
    return times[(firsts[:-1] + firsts[1:])[whole] // 2], np.diff(firsts)[whole]


def _is_clock(trace: Trace, name: str) -> bool:
    """Whether a signal is high for about as long as it is low, where ROW is a short pulse."""
    lasts = np.diff(trace.times[changes(trace, [name])[:100_000]])
    shorter, longer = sorted(float(np.median(lasts[half::2])) for half in (0, 1))
    return longer < 2.9 * shorter


def _with_gclk(trace: Trace) -> Signature:
    count = sampling.commonest(gclk_bursts(trace)[1])
    if count in _GCLKS:
        return Signature(GCLK, _GCLKS[count], f"{count} GCLK pulses a line on OE")
    like = f", such as the {_OTHER_GCLKS[count]}" if count in _OTHER_GCLKS else ""
    pulses = f"{count} GCLK pulses a line" if count else "GCLK"
    # Slow sampling loses pulses, so a count that no chip is known for settles nothing.
    return Signature(OTHER, "", f"an S-PWM chip that takes {pulses} on OE{like}", bool(like))


def _plain(latches: commands.Commands) -> Signature:
    """Register writes span 11 and 12 clocks, and come at the start if at all."""
    usual = sampling.commonest(latches.widths)
    if usual not in (11, 12) and latches.count(12) and latches.count(10, 11):
        chip = "fm6127" if latches.count(10) else "fm6126a"
        return Signature(PLAIN, chip, "a latch for each OE pulse, and writes with LE 11 and 12")
    if usual == 3:
        alike = (
            "With no register write in the capture, the ICN2038S, FM6127 and DP3246 look the same,"
            " and take other values. Read the print on the chips, and give it with --chip"
        )
        return Signature(PLAIN, "fm6126a", "a latch of 3 clocks for each OE pulse", alike=alike)
    return Signature(PLAIN, "cyt5024", "a latch for each OE pulse")


def detect(trace: Trace) -> Signature:
    """A panel's kind, from the widths of LE and what OE does."""
    edges = np.ascontiguousarray(sampling.rises(trace))
    latches = commands.read(trace, edges, sampling.idles_high(trace, "LE"))
    _, lit = sampling.pulse_clocks(trace, "OE", sampling.idles_high(trace, "OE"), edges)
    count, loads = len(latches.widths), latches.share(1) > 0.5
    if len(lit) > max(4 * count, 100) and _is_clock(trace, "OE") and (loads or latches.count(14)):
        return _with_gclk(trace)
    elevens = int(((latches.widths[:-1] == 11) & (latches.widths[1:] == 14)).sum())
    synced = max(*_pre_acts(trace), elevens) > count / 5000
    rows = len(lit) > 3 and np.isin(lit, (4, 12)).mean() > 0.9
    # The ICN2053's kind has VSYNC and PRE_ACT too, but never writes with LE 5.
    if not rows and latches.count(14) and latches.count(4, 6, 8, 10) > 2 * latches.count(5):
        if "OE" not in trace.signals:
            looks = "an S-PWM chip that takes GCLK on OE, which was not captured"
            return Signature(OTHER, "", looks, sure=False)
    if synced or rows and latches.share(0) < 0.7:
        return Signature(SPWM, "", "VSYNC, latches and ROW pulses")
    if latches.share(0) > 0.7:
        return _plain(latches)
    # Some cards for plain shift registers hold LE over the last clocks of a line, always as many.
    if latches.count(3) and latches.share(1) > 0.8:
        return Signature(SPWM, "", "VSYNC and latches", sure=False)
    if count > 3 and 0.5 < len(lit) / count < 2:
        return _plain(latches)
    if not count and not len(lit):
        looks = "a clock with no LE or OE pulse, as for APA102 or WS2801 strings and other SPI"
    elif absent := [name for name in ("LE", "OE") if name not in trace.signals]:
        looks = f"a panel whose {absent[0]} was not captured, which hides its kind"
    else:
        looks = (
            f"no known chip: it has {len(lit):,} OE pulses, and LE widths of {latches.summary()}"
        )
    return Signature(OTHER, "", looks, sure=False)


def double_edge(trace: Trace) -> bool:
    """Whether a DP33xx card sends data on both edges of CLK."""
    short, long = _pre_acts(trace)
    if short > long:
        return True
    edges = changes(trace, ["CLK"])
    _, spans = sampling.pulse_clocks(trace, "LE", False, edges)
    switches = spans[np.isin(spans, (15, 29, 30, 4))]  # to single edge, or the last to double
    if len(switches) and switches[-1] != 4:
        return False
    moved = changes(trace, lanes_of(trace))[:50_000]
    if len(edges) < 32 or len(moved) < 8:
        return False
    # Each edge then takes lone ones. Data that returns to zero has none at the falls.
    edges = edges[np.searchsorted(edges, moved[0]) : np.searchsorted(edges, moved[-1])]
    bits = sample(trace, lanes_of(trace), edges[:1_000_000])
    ones, zeros = bits[1:-1] & ~bits[:-2] & ~bits[2:], ~bits[1:-1] & bits[:-2] & bits[2:]
    lone = [[np.count_nonzero(kind[half::2]) for half in (0, 1)] for kind in (ones, zeros)]
    if not any(min(halves) > max(halves) / 8 for halves in lone):
        return False
    # Single-edge data moves once a period, at one phase of it.
    rises = sampling.rises(trace)
    after = np.searchsorted(rises, moved, "right").clip(1, len(rises) - 1)
    start, stop = trace.times[rises[after - 1]], trace.times[rises[after]]
    phase = (trace.times[moved] - start) / (stop - start)
    return bool(abs(np.exp(2j * np.pi * phase).mean()) < 0.4)


def ddr_counts(trace: Trace) -> str:
    """What the width of LE counts, if both edges carry data."""
    short, long = _pre_acts(trace)
    return "clocks" if long > short else "edges"
