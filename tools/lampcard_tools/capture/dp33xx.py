"""Decodes a capture of a DP33xx panel."""

from __future__ import annotations

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.dp33xx.chip import Dp33xx
from lampcard.chips.dp33xx.plan import MODES

from ..models import dp33xx as model
from ..models import dp33xx_bus as bus_model
from ..models.base import Floats, Log, Margins, changes, lanes_of
from ..models.dp33xx_chips import read_setup
from . import commands, family, registers, row_driver, sampling, spwm, uploads, verdicts
from .findings import Evidence, Findings

_MAX_GROUPS = 128
_ROW_LEAD = 28  # clocks from a row change to ROW, unless the profile says otherwise
_LAST_ADDRESS = 0x1F  # Known sets end at 0x15.


def _mode(found: Findings, table: spwm.Table, rhythm: spwm.Rhythm, syncs: Floats) -> str:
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


def _follow_levels(
    found: Findings, groups: int, line: int, cap: int, brightest: int
) -> dict[int | str, object]:
    """The fields that make room for the levels on the wire, where the registers leave none."""
    full = uploads.whole_bits(brightest) + 1
    needed = min(-(-full // line), _MAX_GROUPS)
    changed: dict[int | str, object] = {"groups": needed}
    if needed * line < full and line < cap:
        changed["line_length"] = min(4 * -(-full // (4 * needed)), cap)
    asked = " and ".join(f"{name}={value}" for name, value in changed.items())
    found.remarks.append(
        f"The registers give {groups * line:,} levels, but the wire carries levels up to"
        f" {brightest:,}. The profile follows the wire, with {asked}."
    )
    return changed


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


def _writes(seen: Evidence, bus: bus_model.Bus) -> list[bus_model.Write]:
    """What the model takes, and the further words that follow one PRE_ACT, which it does not."""
    others = np.flatnonzero(bus.codes != bus_model.DATA_LATCH)
    codes, writes = bus.codes[others], list(bus.writes)
    opener = np.maximum.accumulate(np.where(codes != bus_model.WR_CFG, np.arange(len(codes)), 0))
    allowed = np.isin(codes[opener], (bus_model.PRE_ACT, bus_model.WR_CFG))
    more = bus.times[others[allowed & (codes == bus_model.WR_CFG)]]
    more = np.setdiff1d(more, [write.time_ns for write in writes])
    if len(more) > 1 or len(more) and len(writes) and more[0] > writes[0].time_ns:
        edges = changes(seen.trace, ["CLK"]) if seen.double_edge else None
        sent = commands.read(seen.trace, edges)
        writes += spwm.writes(sent, np.flatnonzero(np.isin(sent.times, more)))
    return sorted(writes, key=lambda write: write.time_ns)


def _check_signature(
    found: Findings, seen: Evidence, bus: bus_model.Bus, table: spwm.Table
) -> None:
    """Many makers' chips take VSYNC and PRE_ACT. Their other commands and registers differ."""
    counts = np.bincount(bus.codes, minlength=bus_model.SDR + 1)
    foreign = [address for address in table if address > _LAST_ADDRESS]
    unknown = counts[bus_model.UNKNOWN] > max(1, counts[bus_model.WR_CFG], len(bus.codes) / 5000)
    if unknown or len(foreign) > len(table) / 4:
        what = (
            f"LE widths of {commands.read(seen.trace).summary()}"
            if unknown
            else f"registers up to 0x{max(foreign):02X}"
        )
        looks = f"another maker's S-PWM chip, with {what}, unless the capture has lost edges"
        if seen.named:
            found.remarks.append(f"This looks like {looks}.")
        else:
            found.figures["chip"] = "not known; the rest is as a DP3364S would take it"
            found.refusal = f"this looks like {looks}. If it is a DP33xx, name it with --chip"
    elif not seen.named and not counts[bus_model.VSYNC]:
        found.figures["chip"] = "of the DP33xx's or the FM6373's kind"
        found.refusal = (
            "with no VSYNC in the capture, the DP33xx and the FM6373 look alike. Capture a whole"
            " frame, or name the chip with --chip"
        )
    elif not seen.named and not table:
        found.assumed.append(
            "family: DP33xx. No register is written, and an FM6373, ICND1065L or SM16380SH that"
            " was set up earlier takes the same waveform; check the print on the chips"
        )


def decode(seen: Evidence) -> Findings:
    trace = spwm.name_row(seen)
    found, double, usual = Findings(), seen.double_edge, catalog.find(seen.chip)
    assert isinstance(usual, Dp33xx)
    counts = seen.given.get("ddr_counts") or (family.ddr_counts(trace) if double else "edges")
    # The model needs the registers to judge the start of a capture, so the bus is read first.
    unjudged, chip = Margins(trace, Log(), 0, 0, ""), model.CHIPS[seen.chip]
    bus = bus_model.decode(bus_model.Clock(trace), unjudged, chip, None, counts, double, False)
    rhythm, syncs = spwm.rhythm(trace), bus.times[bus.codes == bus_model.VSYNC]
    spwm.list_commands(found, [bus_model.NAMES[code] for code in bus.codes.tolist()])
    writes = _writes(seen, bus)
    table = registers.describe(found, seen, writes, usual.facts.registers)
    registers.describe_current(found, seen, table)
    _check_signature(found, seen, bus, table)

    cuts = np.searchsorted(bus.latch_times, syncs)
    guess = row_driver.infer(trace, rhythm.middles, rhythm.middles[rhythm.widths == 12])
    written = fields.get(table, "scan")[0] if 0x02 in table else None
    scan = uploads.scan(found, seen, cuts, guess, written, "register 0x02")
    guess = row_driver.for_scan(guess, seen, scan)
    levels = uploads.memory(found, bus.words, cuts.tolist(), scan)
    cap = seen.given.get("line_cap", chip.line_cap)
    line = min(fields.get(table, "line_length")[0], cap) if 0x04 in table else 0
    set_groups = fields.get(table, "groups")[0] if 0x03 in table else 0
    brightest = 0 if levels is None else uploads.drop_outliers(found, levels, line * set_groups)
    groups = spwm.groups(found, rhythm, scan, set_groups, brightest // (line or cap) + 1)
    mode = _mode(found, table, rhythm, syncs)
    wiring = row_driver.describe(found, seen, guess)

    start = {0x03: groups - 1} if groups else {}
    start |= registers.first_values(writes)
    result = model.run(
        row_driver.as_judged(seen, guess),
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
    doubtful = set_groups == 1 or 0x04 in table and fields.get(table, "line_length")[0] > 256
    pre_acts = bool((bus.codes == bus_model.PRE_ACT).any())
    found.forgiven = verdicts.spwm(seen, rhythm, scan, cuts, result.setup_ns, pre_acts, doubtful)

    known = [{address: values[n] for address, values in table.items()} for n in range(3)]
    spwm.pace(found, seen, rhythm, read_setup(known, cap, scan, None, "").line_clocks, _ROW_LEAD)
    _edges(found, seen, bus, counts)
    spwm.rates(found, rhythm, syncs, cuts, mode, scan, groups)

    kept: dict[int | str, object] = {a: fields.single(v) for a, v in table.items()}
    kept |= {"groups": groups} if groups and groups != set_groups else {}
    kept |= {"scan": scan} if scan and written not in (None, scan) else {}
    top = max(line * groups - 1, 0)
    if top:
        found.figures["grey ceiling"] = str(top)
    else:
        found.unknown("grey ceiling", "it takes register 0x04 and the groups")
    if top and brightest > top or groups and brightest >= groups * cap:
        kept |= _follow_levels(found, groups, line or cap, cap, brightest)
    if levels is not None:
        uploads.scale(found, dict(zip(lanes_of(trace), levels, strict=True)), top, brightest)
    found.settings |= {"registers": kept} if kept else {}
    found.settings |= {"mode": mode} if mode and 0x0C not in table else {}
    chips = bus.chips if len(bus.latch_times) > 1 or writes else 0
    uploads.chain(found, seen, chips, scan, {lane for write in writes for lane in write.values})
    return found
