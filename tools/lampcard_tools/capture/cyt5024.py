"""Decodes a capture of a board of shift registers, with or without commands."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.fm6126a.chip import CommandRegister

from ..models import cyt5024 as model
from ..models import fm6126a
from ..models.base import changes, figure, lanes_of, level_at, pulses
from ..trace import Trace
from . import commands, registers, row_driver, sampling, sampling_repair, verdicts
from .channels import ROW_PINS
from .findings import Evidence, Findings

_MAX_OUTPUTS = 16_384
_MAX_LATCHED = 1 << 29  # bytes


def _oe_active_low(trace: Trace, le_low: bool) -> bool:
    """A card keeps the outputs off while the row changes, and most do so while they latch."""
    dark = changes(trace, ROW_PINS)
    if len(dark) < 4:
        dark = pulses(trace, "LE", le_low)[0]
    return not len(dark) or bool(level_at(trace, "OE", dark).mean() >= 0.5)


def _columns(found: Findings, seen: Evidence, le_low: bool) -> int:
    """Clocks from latch to latch, or 0 if that is not known."""
    ends = pulses(seen.trace, "LE", le_low)[1]
    gaps = np.diff(np.searchsorted(np.ascontiguousarray(sampling.rises(seen.trace)), ends))
    columns = sampling.commonest(gaps[gaps > 0])
    if not 0 < columns <= min(_MAX_OUTPUTS, _MAX_LATCHED // max(len(ends), 1)):
        absent = "LE" not in seen.trace.signals
        found.unknown(
            "chain", "LE was not captured" if absent else "no line is shifted and latched"
        )
        found.needs.append("width")
        return 0
    found.figures["chain"] = f"{-(-columns // 16)} chip(s), {columns} clocks a latch"
    return columns


def _repeats(seen: Evidence, le_low: bool, columns: int, scan: int) -> bool:
    """Whether the data comes round with the captured rows. With a further row line it would not."""
    sent = commands.read(seen.trace, active_low=le_low)
    words = sent.words(np.arange(1, min(len(sent.times), 64 * scan)), min(-(-columns // 16), 32))

    def same(lag: int) -> float:
        return float((words[lag:] == words[:-lag]).all(axis=(1, 2)).mean())

    ends = np.searchsorted(sent.times, seen.trace.edges(ROW_PINS[(scan - 1).bit_length() - 1]))
    sweep = sampling.commonest(ends[2:] - ends[:-2])
    return 0 < sweep < len(words) / 2 and same(sweep) > 0.95 and same(max(sweep // 2, 1)) < 0.5


def _scan(found: Findings, seen: Evidence, guess: row_driver.Rows) -> int:
    if guess.scan and (guess.sure or seen.all_pins):
        found.figures["scan"] = f"{guess.scan} (from the row lines)"
    elif guess.scan:
        found.figures["scan"] = f"{guess.scan} or more"
        if "scan" not in seen.given:
            found.assumed.append(
                f"scan: {guess.scan}, which is all that the captured row lines show. With a higher"
                " line in use, rows are mixed in the picture and every weight comes twice"
            )
    else:
        found.unknown("scan", "only the row lines and OE show it")
    scan = seen.given.get("scan", guess.scan or 0)
    found.needs += [] if scan else ["scan"]
    return scan


def _planes(found: Findings, result: model.Result, scan: int) -> None:
    """The weights, the rate and the picture of the last whole refresh cycle."""
    frame = result.frames[-1]
    bits = len(frame.weights)
    found.figures["bits"] = str(bits)
    found.figures["OE pulses"] = ", ".join(f"{ns:.0f}" for ns in frame.weights[:32]) + " ns"
    found.settings["bits"] = min(bits, 12)
    found.timing |= {"bits": bits, "unit_ns": frame.unit_ns}
    if result.refresh_hz:
        found.figures["refresh rate"] = figure(result.refresh_hz, "Hz")
        found.timing["refresh_hz"] = result.refresh_hz
    if not frame.light:
        found.unknown("picture", "no data lane was captured")
        return
    pulses = result.pulses
    inside = (pulses.start >= frame.start_ns) & (pulses.start < frame.start_ns + frame.duration_ns)
    inside &= pulses.row >= 0
    full = np.bincount(pulses.row[inside], pulses.width[inside], scan)[:, None]
    found.lanes = {lane: ns / np.where(full > 0, full, np.nan) for lane, ns in frame.light.items()}
    found.figures["picture"] = f"the last of {len(result.frames)} whole refresh cycle(s)"


def _commands(found: Findings, seen: Evidence, chip: CommandRegister, le_low: bool) -> None:
    """The registers and the latch of a chip that counts the clocks under LE."""
    sent = commands.read(seen.trace, active_low=le_low)
    writes = registers.numbered_writes(sent, fm6126a.CHIPS[seen.chip].writes)
    if seen.given.get("data_polarity") == "low":
        writes = [w._replace(values={n: v ^ 0xFFFF for n, v in w.values.items()}) for w in writes]
    table = registers.describe(found, seen, writes, chip.register_map.defaults)
    registers.keep_numbered(found, chip, table, 0)
    if len(sent.widths):
        clocks = sampling.commonest(sent.widths)
        found.figures["latch"] = f"LE over {clocks} clock(s)"
        found.settings |= {"latch_clocks": 0} if not clocks and chip.bare_latch else {}


def decode(seen: Evidence) -> Findings:
    trace, given, found = seen.trace, seen.given, Findings()
    le_low = sampling.idles_high(trace, "LE")
    le_low = given.get("le_polarity", "low" if le_low else "high") == "low"
    oe_low = "OE" not in trace.signals or _oe_active_low(trace, le_low)
    oe_low = given.get("oe_polarity", "low" if oe_low else "high") == "low"
    found.settings |= {"le_polarity": "low"} if le_low else {}
    found.settings |= {} if oe_low else {"oe_polarity": "high"}
    for name, low in (("LE", le_low), ("OE", oe_low)):
        if name in trace.signals:
            found.figures[name] = "active low" if low else "active high"
    if "data_polarity" not in given:
        found.assumed.append(
            "data: 1 is lit; if the picture is a negative, --set data_polarity=low"
        )

    columns = _columns(found, seen, le_low)
    if columns:
        trace, lost = sampling_repair.restore_latches(
            trace, columns, le_low, oe_low, seen.sample_ns
        )
        seen.trace = trace
        if lost:
            found.remarks.append(f"{lost:,} LE pulses fell between samples, and were put back.")
    ons, offs = pulses(trace, "OE", oe_low)
    strobes = (trace.times[ons[: len(offs)]] + trace.times[offs])[1:] / 2
    guess = row_driver.infer(trace, strobes, strobes[:0])
    if seen.all_pins and not trace.signals.keys() & set(ROW_PINS):
        guess = row_driver.Rows(scan=1, sure=True, found=True)
    if guess.found and guess.kind == "binary" and guess.scan and not guess.sure and columns:
        guess = replace(guess, sure=_repeats(seen, le_low, columns, guess.scan))
    scan = _scan(found, seen, guess)
    wiring = row_driver.describe(found, seen, guess)
    found.settings |= {"scan": scan, "height": 2 * scan}
    if columns:
        found.describe_panel(seen, columns, scan, lanes_of(trace))
        found.timing["outputs"] = columns + -columns % 16

    run: Callable[..., model.Result] = model.run
    if isinstance(chip := catalog.find(seen.chip), CommandRegister):
        _commands(found, seen, chip, le_low)
        run = partial(fm6126a.run, chip=seen.chip)
    result = run(
        row_driver.as_judged(seen, guess),
        columns=columns or 16,
        scan=scan or 2,  # With no row lines, two rows are unknown where one would be taken as lit.
        oe_active_low=oe_low,
        le_active_low=le_low,
        data_active_low=given.get("data_polarity") == "low",
        resolution_ns=seen.uncertainty_ns,
        from_power_up=False,
        **wiring,
    )
    unfounded = ("missing_signal",) if columns else ("missing_signal", "clock_count", "cascade")
    found.violations = [v for v in result.violations if v.rule not in unfounded]
    clock_hz = seen.clock.hz if seen.clock else 0.0
    oe_ns = result.pulses.width + seen.uncertainty_ns
    found.forgiven = verdicts.plain(oe_ns, result.weights, clock_hz, seen.named)
    if result.frames and columns:
        _planes(found, result, scan)
    else:
        for name in ("bits", "refresh rate", "picture"):
            found.figures[name] = "not determined"
        found.undetermined.append(
            "bits, refresh rate and picture: they take LE, OE, the row lines, and two or three"
            " whole refresh cycles"
        )
    return found
