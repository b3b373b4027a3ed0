"""Decodes a capture of a panel whose chips take GCLK on the OE pin."""

from __future__ import annotations

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.icn2053.chip import GclkChip

from ..models import icn2053 as model
from ..models.base import Floats, changes, figure, lanes_of
from . import commands, family, registers, row_driver, sampling, spwm, uploads, verdicts
from .channels import ROW_PINS
from .findings import Evidence, Findings

_NAMES = {
    model.DATA_LATCH: "DATA_LATCH",
    model.VSYNC: "VSYNC",
    model.EN_OP: "EN_OP",
    model.DIS_OP: "DIS_OP",
    model.PRE_ACT: "PRE_ACT",
} | {width: f"WR_CFG{number}" for width, number in model.WRITES.items()}
_GREY_BITS = range(12, 17)
_MOST_LEVELS = 1 << 15  # that the firmware spreads over a word
_MOST_CHIPS = 1024
_LEAST_FPS = 20.0
_LONG_BLANKING_NS = 1500  # The firmware's own is 1,000, and up to 400 more by rounding.


def _grey_bits(found: Findings, seen: Evidence, usual: int, brightest: int) -> int:
    """Sources differ on how many bits of a word count, so a picture that fills fewer is heeded."""
    bits = max(brightest.bit_length(), _GREY_BITS[0])
    if "grey_bits" in seen.given:
        return seen.given["grey_bits"]
    if bits > usual or bits < usual and brightest > 0.99 * (1 << bits):
        uploads.follow_grey_bits(found, (1 << usual) - 1, brightest, bits)
        return bits
    found.assumed.append(f"grey_bits: {usual}, as is usual for the chip; no register holds it")
    return usual


def _rates(found: Findings, seen: Evidence, syncs: Floats, line_pulses: int, scan: int) -> None:
    gclk = seen.trace.times[sampling.rises(seen.trace, "OE")]
    clock = sampling.measure_clock(seen.trace, seen.sample_ns, "OE")
    if not clock:
        absent = "OE" not in seen.trace.signals
        found.unknown("GCLK", "it was not captured" if absent else "it has under 16 pulses")
        return
    found.figures["GCLK"], found.timing["gclk_hz"] = f"{clock.hz / 1e6:.4g} MHz", clock.hz
    moves = seen.trace.times[changes(seen.trace, ROW_PINS)]
    after = np.searchsorted(gclk, moves)
    inside = (after > 0) & (after < len(gclk))
    if inside.any():  # The last change of each pause, to the pulse that follows it.
        last = inside & np.append(np.diff(after) > 0, True)
        blanking = float(np.median(gclk[after[last]] - moves[last]))
        found.figures["row change"] = f"{blanking:,.0f} ns before GCLK"
        if blanking > _LONG_BLANKING_NS:
            found.settings["blanking_ns"] = min(round(blanking), 100_000)

    # Frames with no scan are a burst of register writes.
    pulses = np.diff(np.searchsorted(gclk, syncs))
    lit = pulses >= line_pulses * max(scan, 1)
    if not lit.any():
        found.unknown("frame rate", "the capture does not hold a frame from VSYNC to VSYNC")
        lines = np.diff(gclk[::line_pulses])
        refresh = 1e9 / scan / float(np.median(lines)) if scan and len(lines) else 0.0
    else:
        fps = 1e9 / float(np.median(np.diff(syncs)[lit]))
        found.figures["frame rate"], found.timing["fps"] = figure(fps, "Hz"), fps
        scans = float(np.median(pulses[lit])) / line_pulses / scan if scan else 0.0
        refresh = fps * scans
        if scans and fps >= _LEAST_FPS:  # The firmware fits whole scans into a frame this long.
            least = round(fps * scans / (scans + 0.5), 2)
            found.settings["fps"] = min(max(least, _LEAST_FPS), 10_000)
    if refresh:
        found.figures["refresh rate"], found.timing["refresh_hz"] = figure(refresh, "Hz"), refresh


def decode(seen: Evidence) -> Findings:
    trace, found, chip = seen.trace, Findings(), catalog.find(seen.chip)
    assert isinstance(chip, GclkChip)
    sent = commands.read(trace)
    spwm.list_commands(found, [_NAMES.get(n, f"LE {n}") for n in sent.widths.tolist()])
    writes = registers.numbered_writes(sent, model.WRITES)
    table = registers.describe(found, seen, writes, chip.register_map.defaults)

    latches, syncs = sent.at(model.DATA_LATCH), sent.times[sent.at(model.VSYNC)]
    loads = sent.at(model.DATA_LATCH, *model.WRITES)
    chips = sampling.commonest(np.diff(sent.shifted)[loads[loads > 0] - 1]) // 16
    chips *= chips <= _MOST_CHIPS and 16 * chips * len(latches) <= 4 * len(sent.edges)
    latches = latches[sent.shifted[latches] >= 16 * chips]
    cuts = np.searchsorted(sent.times[latches], syncs)

    lines = family.gclk_bursts(trace)[0]
    firsts = lines[np.searchsorted(lines, syncs[syncs < lines.max(initial=-np.inf)])]
    guess = row_driver.infer(trace, lines, firsts)
    written = chip.register_map.get(table, "scan")[0] if 1 in table else None
    scan = uploads.scan(found, seen, cuts, guess, written, "register 1")
    guess = row_driver.for_scan(guess, seen, scan)
    wiring = row_driver.describe(found, seen, guess)

    levels = uploads.memory(found, sent.words(latches, chips), cuts.tolist(), scan)
    if levels is not None:
        brightest = uploads.drop_outliers(found, levels, 1 << chip.facts.grey_bits)
        top = (1 << _grey_bits(found, seen, chip.facts.grey_bits, brightest)) - 1
        uploads.scale(found, dict(zip(lanes_of(trace), levels, strict=True)), top, brightest)
        found.timing["levels"] = min(found.timing["levels"], _MOST_LEVELS)

    found.judged = bool(chips and 0 < scan <= chip.facts.max_scan)
    if found.judged:
        result = model.run(
            row_driver.as_judged(seen, guess),
            seen.chip,
            chips=chips,
            scan=scan,
            resolution_ns=seen.uncertainty_ns,
            from_power_up=False,
            **wiring,
        )
        found.violations = [v for v in result.violations if v.rule != "missing_signal"]
        found.forgiven = verdicts.gclk()
    _rates(found, seen, syncs, chip.facts.line_pulses, scan)
    registers.keep_numbered(found, chip, table, scan)
    uploads.chain(found, seen, chips, scan, {lane for write in writes for lane in write.values})
    return found
