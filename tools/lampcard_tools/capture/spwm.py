"""What the DP33xx and the FM6373's kind share: ROW pulses, and words of address and value."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from lampcard.chips.dp33xx.plan import FRAME_LOCKED

from ..models.base import Floats, Ints, changes, figure, lanes_of
from ..models.dp33xx_bus import Write
from ..trace import Trace
from . import sampling
from .channels import ROW_PINS
from .commands import Commands
from .findings import Evidence, Findings

Table = dict[int, tuple[int, ...]]


@dataclass(frozen=True)
class Rhythm:
    """The whole ROW pulses: their times, widths and starts in clocks, and the row change's lead."""

    active_low: bool
    times: Floats
    middles: Floats
    widths: Ints
    clocks: Ints
    lead: int | None

    @property
    def line_clocks(self) -> int:
        return sampling.commonest(np.diff(self.clocks))

    @property
    def cycle(self) -> int:
        """Pulses from one W12 to the next."""
        return sampling.commonest(np.diff(np.flatnonzero(self.widths == 12)))


def rhythm(trace: Trace) -> Rhythm:
    edges, low = np.ascontiguousarray(sampling.rises(trace)), sampling.idles_high(trace, "ROW")
    starts, widths = sampling.pulse_clocks(trace, "ROW", low, edges)
    clocks = np.searchsorted(edges, starts, "right")
    middles = trace.times[edges.take(clocks + widths // 2, mode="clip")]
    moves = np.searchsorted(edges, changes(trace, ROW_PINS), "right")
    lead = None
    if len(moves) and len(clocks) > 1:
        first = moves.take(np.searchsorted(moves, clocks[:-1], "right"), mode="clip")
        periods, leads = np.diff(clocks), clocks[1:] - first
        leads = leads[(periods == sampling.commonest(periods)) & (leads >= 0) & (leads < periods)]
        lead = int(leads.max()) if len(leads) else None
    return Rhythm(low, trace.times[starts], middles, widths, clocks, lead)


def name_row(seen: Evidence) -> Trace:
    """The OE pin carries ROW."""
    signals = {"ROW" if name == "OE" else name: bit for name, bit in seen.trace.signals.items()}
    seen.trace = Trace(seen.trace.times, seen.trace.levels, signals, seen.trace.end)
    return seen.trace


def writes(sent: Commands, which: Ints) -> list[Write]:
    """The words of some pulses as addresses and values. An unused lane stays low."""
    which, found = which[sent.shifted[which] >= 16], []
    for time, words in zip(sent.times[which], sent.words(which)[:, :, 0].tolist(), strict=True):
        by_address: dict[int, dict[str, int]] = {}
        for lane, word in zip(lanes_of(sent.trace), words, strict=True):
            if word:
                by_address.setdefault(word >> 8, {})[lane] = word & 0xFF
        found += [Write(float(time), address, values) for address, values in by_address.items()]
    return found


def list_commands(found: Findings, names: list[str]) -> None:
    rows = [f"{name:<10} {count:>9,}" for name, count in Counter(names).most_common(16)]
    syncs = [n for n, name in enumerate(names) if name == "VSYNC"]
    if len(syncs) > 1:
        frames = Counter(tuple(names[a:b]) for a, b in itertools.pairwise(syncs))
        usual = max(frames, key=lambda frame: frames[frame] * len(frame))
        runs = [(name, len(list(run))) for name, run in itertools.groupby(usual)]
        words = [name if count == 1 else f"{count} x {name}" for name, count in runs]
        rows.append("a usual frame: " + ", ".join(words[:8]) + (", ..." if words[8:] else ""))
    if rows:
        found.tables["Commands"] = rows


def groups(found: Findings, rhythm: Rhythm, scan: int, written: int, needed: int) -> int:
    """The scans in a PWM cycle, or 0. ``needed`` is the fewest that can show the picture."""
    wide = np.count_nonzero(rhythm.widths == 12)
    if rhythm.cycle:
        found.figures["W12"] = f"every {rhythm.cycle} ROW pulses"
    elif len(rhythm.widths):
        found.figures["W12"] = f"{wide} in {len(rhythm.widths)} ROW pulses"
    counted = rhythm.cycle // scan if scan and rhythm.cycle % scan == 0 else 0
    # Some cards send W12 on every scan, or cut each cycle short, whatever the groups.
    if counted != written and max(2, needed) <= counted <= 128:
        found.figures["groups"] = f"{counted} (from the spacing of W12)"
        if written:
            found.remarks.append(
                f"Register 0x03 gives {written} groups, but W12 comes every {counted} scans. The"
                " profile follows the wire."
            )
        return counted
    if written:
        found.figures["groups"] = f"{written} (from register 0x03)"
        if counted and counted != written:
            found.remarks.append(
                f"W12 comes every {counted} scan(s), not every {written}: the card cuts its PWM"
                " cycles short. The firmware sends whole ones."
            )
    else:
        found.unknown("groups", "the capture has neither register 0x03 nor W12 pulses that show it")
    return written


def pace(found: Findings, seen: Evidence, rhythm: Rhythm, lit: float, usual_lead: int) -> None:
    """Clocks per line, and a row change that leaves the ``lit`` clocks room in them."""
    line = rhythm.line_clocks
    if not line:
        absent = "ROW" not in seen.trace.signals
        found.unknown("clocks per line", "ROW was not captured" if absent else "ROW does not pulse")
        return
    found.figures["clocks per line"] = str(line)
    found.timing["line_clocks"] = line
    found.settings["line_clocks"] = min(max(line, 16), 65_535)
    lead = usual_lead if rhythm.lead is None else rhythm.lead
    lead = max(2, min(lead, line - max(math.ceil(lit), 14), 1000))
    if rhythm.lead is not None:
        found.figures["row change"] = f"{rhythm.lead} clocks before ROW"
    found.settings |= {"row_lead_clocks": lead} if lead != usual_lead else {}
    if rhythm.active_low:
        found.figures["ROW"] = "active low"
        found.settings["row_polarity"] = "low"


def rates(
    found: Findings, rhythm: Rhythm, syncs: Floats, cuts: Ints, mode: str, scan: int, groups: int
) -> None:
    pulses = np.diff(np.searchsorted(rhythm.times, syncs))
    # Frames with no ROW pulse, or failing that no upload, are a burst of register writes.
    lengths = np.diff(syncs)[(pulses if len(rhythm.times) else np.diff(cuts)) > 0]
    if not len(lengths):
        found.unknown("frame rate", "the capture does not hold a frame from VSYNC to VSYNC")
    else:
        fps = 1e9 / float(np.median(lengths))
        found.figures["frame rate"], found.timing["fps"] = figure(fps, "Hz"), fps
        if mode == "high_grey_async":
            found.settings["fps"] = min(max(round(fps, 2), 1.0), 10_000)
    per_frame = sampling.commonest(pulses[pulses > 0])
    if mode == "low_grey" and per_frame and scan and groups:
        found.settings["repeats"] = repeats = min(max(round(per_frame / (scan * groups)), 1), 8)
        found.figures["repeats"] = str(repeats)
    elif mode == "low_grey":
        found.unknown("repeats", "it takes the groups, and a frame's ROW pulses")
    if scan and len(rhythm.times) > 1:
        lines = np.diff(rhythm.times)
        refresh = 1e9 / scan / float(lines[lines < 1.5 * np.median(lines)].mean())
        if per_frame and mode in FRAME_LOCKED:
            refresh = found.timing["fps"] * per_frame / scan
        found.figures["refresh rate"], found.timing["refresh_hz"] = figure(refresh, "Hz"), refresh
