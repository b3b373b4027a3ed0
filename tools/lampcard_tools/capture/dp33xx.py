"""Decodes a capture of a DP33xx panel."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from lampcard.chips.dp33xx import fields
from lampcard.chips.dp33xx.plan import FRAME_LOCKED, MODES

from ..models import dp33xx as model
from ..models import dp33xx_bus as bus_model
from ..models.base import Floats, Ints, Log, Margins, changes, figure, lanes_of
from ..models.dp33xx_chips import read_setup
from ..trace import Trace
from . import dp33xx_registers, family, row_driver, sampling
from .channels import ROW_PINS
from .findings import Evidence, Findings

_FIRMWARE_LEAD = 28  # clocks from a row change to ROW, unless the profile says otherwise


@dataclass(frozen=True)
class _Rhythm:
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


def _rhythm(trace: Trace) -> _Rhythm:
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
    return _Rhythm(low, trace.times[starts], middles, widths, clocks, lead)


def _commands(found: Findings, bus: bus_model.Bus) -> None:
    names = [bus_model.NAMES[code] for code in bus.codes.tolist()]
    counts = Counter(names)
    rows = [f"{name:<10} {count:>9,}" for name, count in counts.most_common()]
    syncs = np.flatnonzero(bus.codes == bus_model.VSYNC)
    if len(syncs) > 1:
        frames = Counter(tuple(names[a:b]) for a, b in itertools.pairwise(syncs))
        usual = max(frames, key=lambda frame: frames[frame] * len(frame))
        runs = [(name, len(list(run))) for name, run in itertools.groupby(usual)]
        words = [name if count == 1 else f"{count} x {name}" for name, count in runs]
        rows.append("a usual frame: " + ", ".join(words[:8]) + (", ..." if words[8:] else ""))
    if rows:
        found.tables["Commands"] = rows
    if counts["UNKNOWN"] > max(1, counts["WR_CFG"]):
        found.remarks.append(
            "Many LE pulses are no DP33xx command. This may be another maker's S-PWM chip, or the"
            " capture may have lost edges."
        )


def _scan(
    found: Findings, seen: Evidence, sources: dict[str, int | None], least: int | None
) -> int:
    """The line count, from the best source that has one. 0 if none has."""
    known = {source: lines for source, lines in sources.items() if lines and lines <= 64}
    if len(set(known.values())) > 1:
        told = ", ".join(f"{lines} by {source}" for source, lines in known.items())
        found.remarks.append(f"The line counts disagree: {told}.")
    if known:
        source, scan = next(iter(known.items()))
        found.figures["scan"] = f"{scan} (from {source})"
        return seen.given.get("scan", scan)
    more = f"; the row lines show at least {least}" if least else ""
    found.unknown("scan", f"the capture has neither register 0x02 nor a whole frame{more}")
    return seen.given.get("scan", 0)


def _mode(found: Findings, table: dp33xx_registers.Table, rhythm: _Rhythm, syncs: Floats) -> str:
    """The mode, from its register or else from how ROW follows VSYNC. Empty if neither tells."""
    if 0x0C in table:
        mode = MODES[fields.get(table, "mode")[0]]
        found.figures["mode"] = f"{mode} (from register 0x0C)"
        return mode
    found.unknown("mode", "register 0x0C is not written in the capture")
    pulses = np.diff(np.searchsorted(rhythm.times, syncs))
    pulses = pulses[pulses > 0]
    if not len(pulses) or not rhythm.cycle:
        return ""
    whole = sampling.commonest(pulses) % rhythm.cycle == 0
    if np.ptp(np.diff(rhythm.clocks)) == 0:
        mode = "high_grey_sync" if whole else "high_grey_async"
    else:
        mode = "low_grey" if whole and sampling.commonest(pulses) > rhythm.cycle else "frame_sync"
    found.assumed.append(f"mode: {mode} in the profile, which matches how ROW follows VSYNC")
    return mode


def _groups(found: Findings, table: dp33xx_registers.Table, rhythm: _Rhythm, scan: int) -> int:
    if rhythm.cycle:
        found.figures["W12"] = f"every {rhythm.cycle} ROW pulses"
    elif len(rhythm.widths):
        found.figures["W12"] = (
            f"{np.count_nonzero(rhythm.widths == 12)} in {len(rhythm.widths)} ROW pulses"
        )
    counted = rhythm.cycle // scan if scan and rhythm.cycle % scan == 0 else 0
    if 0x03 in table:
        groups = fields.get(table, "groups")[0]
        found.figures["groups"] = f"{groups} (from register 0x03)"
        if counted and counted != groups:
            found.remarks.append(
                f"W12 comes every {counted} scan(s), not every {groups}. The profile follows the"
                " register."
            )
        return groups
    if 1 < counted <= 128:  # Some cards send W12 on every scan, whatever the groups.
        found.figures["groups"] = f"{counted} (from the spacing of W12)"
        return counted
    found.unknown("groups", "the capture has neither register 0x03 nor W12 pulses that show it")
    return 0


def _picture(found: Findings, bus: bus_model.Bus, lanes: list[str], scan: int, top: int) -> None:
    """The last whole upload, or else the two cut ones, which VSYNC ends and begins."""
    size, words = 16 * scan, bus.words
    cuts = np.searchsorted(bus.latch_times, bus.times[bus.codes == bus_model.VSYNC]).tolist()
    if not (cuts and lanes and size and len(words)):
        found.unknown("picture", "it takes a data lane, the scan count, and a VSYNC beside latches")
        return
    spans = list(itertools.pairwise([0, *cuts, len(words)]))
    whole = [start for start, stop in spans if stop - start == size]
    memory = np.full((size, *words.shape[1:]), np.nan)
    if whole:
        memory[:] = words[whole[-1] : whole[-1] + size]
        found.figures["picture"] = f"the last of {len(whole)} whole upload(s)"
    else:
        tail, head = words[: cuts[0]][-size:], words[cuts[-1] :][:size]
        memory[size - len(tail) :] = tail
        memory[: len(head)] = head
        missing = max(0, size - len(tail) - len(head))
        if missing == size:
            found.unknown("picture", f"no upload has the {size} latches of {scan} lines")
            return
        found.figures["picture"] = "joined from the uploads before and after VSYNC"
        if missing:
            found.undetermined.append(
                f"{missing} of the picture's {size} latches: not captured, and left transparent"
            )
    brightest = int(np.nanmax(memory))
    found.figures["picture"] += f"; the highest level is {brightest}"
    if brightest > top or not top:
        why = "the data passes the grey ceiling" if top else "the registers do not give it"
        top = (1 << max(brightest, 1).bit_length()) - 1
        found.assumed.append(f"full scale: {top} in the picture, as {why}")
    by_line = memory.reshape(scan, 16, len(lanes), -1).transpose(2, 0, 3, 1)
    found.lanes = dict(zip(lanes, by_line.reshape(len(lanes), scan, -1) / top, strict=True))


def _pace(found: Findings, seen: Evidence, rhythm: _Rhythm, lit: float) -> None:
    """Clocks per line, and a row change that leaves the ``lit`` clocks room in them."""
    line = rhythm.line_clocks
    if not line:
        absent = "ROW" not in seen.trace.signals
        found.unknown("clocks per line", "ROW was not captured" if absent else "ROW does not pulse")
        return
    found.figures["clocks per line"] = str(line)
    found.timing["line_clocks"] = line
    found.settings["line_clocks"] = min(max(line, 16), 65_535)
    lead = _FIRMWARE_LEAD if rhythm.lead is None else rhythm.lead
    lead = max(2, min(lead, line - max(math.ceil(lit), 14), 1000))
    if rhythm.lead is not None:
        found.figures["row change"] = f"{rhythm.lead} clocks before ROW"
    found.settings |= {"row_lead_clocks": lead} if lead != _FIRMWARE_LEAD else {}
    if rhythm.active_low:
        found.figures["ROW"] = "active low"
        found.settings["row_polarity"] = "low"


def _edges(found: Findings, seen: Evidence, bus: bus_model.Bus, counts: str) -> None:
    found.figures["data edges"] = "both" if seen.double_edge else "rising"
    if seen.double_edge:
        found.settings["double_edge"] = True
        found.settings |= {"ddr_counts": counts} if counts != "edges" else {}
    sdr = np.flatnonzero(bus.codes == bus_model.SDR)[:1]
    if not len(sdr):
        found.undetermined.append("edge_command: cards send it at power-up, and none was seen")
        return
    clock = bus_model.Clock(seen.trace)
    if (clock.edges_until(bus.ends[sdr]) - clock.edges_until(bus.starts[sdr]))[0] != 15:
        found.settings["edge_command"] = "clocks"


def decode(seen: Evidence) -> Findings:
    signals = {"ROW" if name == "OE" else name: bit for name, bit in seen.trace.signals.items()}
    seen.trace = trace = Trace(seen.trace.times, seen.trace.levels, signals, seen.trace.end)
    found, lanes = Findings(), lanes_of(trace)
    double = seen.double_edge
    counts = seen.given.get("ddr_counts") or (family.ddr_counts(trace) if double else "edges")
    # The model needs the registers to judge the start of a capture, so the bus is read first.
    unjudged, chip = Margins(trace, Log(), 0, 0, ""), model.CHIPS[seen.chip]
    bus = bus_model.decode(bus_model.Clock(trace), unjudged, chip, None, counts, double, False)
    rhythm, syncs = _rhythm(trace), bus.times[bus.codes == bus_model.VSYNC]
    _commands(found, bus)
    table = dp33xx_registers.describe(found, seen, bus.writes)

    guess = row_driver.infer(trace, rhythm.middles, rhythm.middles[rhythm.widths == 12])
    uploads = np.diff(np.searchsorted(bus.latch_times, syncs))
    sources = {
        "register 0x02": fields.get(table, "scan")[0] if 0x02 in table else None,
        "the latches in a frame": sampling.commonest(uploads[(uploads > 0) & (uploads % 16 == 0)])
        // 16,
        "the row lines": guess.scan if guess.sure else None,
    }
    scan = _scan(found, seen, sources, guess.scan)
    if seen.all_pins and scan == 1:
        guess = row_driver.Rows(scan=1, sure=True, found=True)
    groups, mode = _groups(found, table, rhythm, scan), _mode(found, table, rhythm, syncs)
    wiring = row_driver.describe(found, seen, guess)
    if not guess.found and "row_driver" not in seen.given:
        trace = row_driver.without_rows(trace)

    start = {0x03: groups - 1} if groups else {}
    start |= dp33xx_registers.first_values(bus.writes)
    result = model.run(
        trace,
        seen.chip,
        chips=bus.chips,
        scan=scan or None,
        row_active_low=rhythm.active_low,
        ddr_counts=counts,
        line_cap=seen.given.get("line_cap"),
        registers=start,
        double_edge=double,
        resolution_ns=seen.uncertainty_ns,
        from_power_up=False,
        **wiring,
    )
    found.violations = [v for v in result.violations if v.rule != "missing_signal"]

    cap = seen.given.get("line_cap", chip.line_cap)
    known = [{0x03: groups - 1} if groups else {} for _ in "RGB"]
    known = [own | {a: v[n] for a, v in table.items()} for n, own in enumerate(known)]
    setup = read_setup(known, cap, scan, None, "")
    _pace(found, seen, rhythm, setup.line_clocks)
    _edges(found, seen, bus, counts)
    if setup.ceiling:
        found.figures["grey ceiling"] = str(setup.ceiling)
    else:
        found.unknown("grey ceiling", "it takes register 0x04 and the groups")
    _rates(found, rhythm, syncs, mode, scan, groups)
    _picture(found, bus, lanes, scan, setup.ceiling or 0)

    registers: dict[int | str, object] = {a: fields.single(v) for a, v in table.items()}
    registers |= {"groups": groups} if groups and 0x03 not in table else {}
    if "scan" in seen.given:
        registers.pop(0x02, None)
    found.settings |= {"registers": registers} if registers else {}
    found.settings |= {"mode": mode} if mode and 0x0C not in table else {}
    if len(bus.latch_times) > 1 or bus.writes:
        found.figures["chain"] = f"{bus.chips} chip(s), {16 * bus.chips} outputs a lane"
        written = {lane for write in bus.writes for lane in write.values}
        live = [lane for lane in lanes if lane in written] or lanes
        found.describe_panel(seen, 16 * bus.chips, scan, live)
        found.timing["outputs"] = 16 * bus.chips
    else:
        absent = "LE" not in trace.signals
        found.unknown("chain", "LE was not captured" if absent else "no data is latched")
        found.needs.append("width")
        found.settings |= {"scan": scan, "height": 2 * scan}
    found.needs += [] if scan else ["scan"]
    return found


def _rates(
    found: Findings, rhythm: _Rhythm, syncs: Floats, mode: str, scan: int, groups: int
) -> None:
    pulses = np.diff(np.searchsorted(rhythm.times, syncs))
    # Frames with no ROW pulse are a burst of register writes.
    lengths = np.diff(syncs)[pulses > 0] if len(rhythm.times) else np.diff(syncs)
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
        refresh = 1e9 / scan / float(np.median(np.diff(rhythm.times)))
        if per_frame and mode in FRAME_LOCKED:
            refresh = found.timing["fps"] * per_frame / scan
        found.figures["refresh rate"] = figure(refresh, "Hz")
