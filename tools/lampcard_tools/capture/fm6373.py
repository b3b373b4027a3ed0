"""Decodes a capture of an FM6373 panel, or a sibling's."""

from __future__ import annotations

import numpy as np

from lampcard.chips import catalog
from lampcard.chips.dp33xx import fields
from lampcard.chips.fm6373.chip import Fm6373

from ..models import dp33xx_bus, fm6373_bus
from ..models import fm6373 as model
from ..models.base import Floats, Log, Margins, lanes_of
from ..models.fm6373_chips import read_setup
from . import registers, row_driver, sampling, spwm, uploads, verdicts
from .findings import Evidence, Findings
from .siblings import SM16380_KEY

_LEAST_GREY_BITS = 8


def _scans(found: Findings, seen: Evidence, rhythm: spwm.Rhythm, syncs: Floats, scan: int) -> None:
    """The scans in a frame. After the last VSYNC they count only if ROW has come to rest."""
    pulses = np.diff(np.searchsorted(rhythm.times, syncs))
    if not pulses.any() and len(syncs) and len(rhythm.times) > 1:
        if seen.trace.end - rhythm.times[-1] > 2 * np.median(np.diff(rhythm.times)):
            pulses = np.array([np.count_nonzero(rhythm.times > syncs[-1])])
    count = sampling.commonest(pulses[pulses > 0])
    if scan and count >= scan:
        found.figures["scans a frame"] = f"{count / scan:g}"
        found.settings["scans"] = min(round(count / scan), 256)
    else:
        found.unknown("scans a frame", "it takes the scan count, and a whole frame's ROW pulses")


def _header(found: Findings, chip: Fm6373, bus: fm6373_bus.Bus) -> None:
    before = bus.codes[:-1][bus.codes[1:] == dp33xx_bus.PRE_ACT]
    if len(before):
        form = "fm6373" if (before == dp33xx_bus.LE_11).mean() >= 0.5 else "sm16380"
        found.figures["frame header"] = form
        found.settings |= {"frame_header": form} if form != chip.facts.header else {}


def _is_key(write: dp33xx_bus.Write) -> bool:
    """The header sends the SM16380's own key word, so it is no register of the profile's."""
    return {write.address << 8 | value for value in write.values.values()} == {SM16380_KEY}


def decode(seen: Evidence) -> Findings:
    trace, found, chip = spwm.name_row(seen), Findings(), catalog.find(seen.chip)
    assert isinstance(chip, Fm6373)
    limits, unjudged = model.CHIPS[seen.chip], Margins(trace, Log(), 0, 0, "")
    bus = fm6373_bus.decode(dp33xx_bus.Clock(trace), unjudged, limits, None, False)
    rhythm, syncs = spwm.rhythm(trace), bus.times[bus.codes == dp33xx_bus.VSYNC]
    spwm.list_commands(found, [dp33xx_bus.NAMES[code] for code in bus.codes.tolist()])
    _header(found, chip, bus)
    writes = [write for write in bus.writes if not _is_key(write)]
    table = registers.describe(found, seen, writes, chip.facts.registers)

    cuts = np.searchsorted(bus.latch_times, syncs)
    guess = row_driver.infer(trace, rhythm.middles, rhythm.middles[rhythm.widths > 8])
    written = fields.get(table, "scan")[0] if 0x02 in table else None
    scan = uploads.scan(found, seen, cuts, guess, written, "register 0x02")
    guess = row_driver.for_scan(guess, seen, scan)
    wiring = row_driver.describe(found, seen, guess)

    usual = {address: fields.triple(value) for address, value in chip.facts.registers.items()}
    lanes = [{address: v[n] for address, v in (usual | table).items()} for n in range(3)]
    grey_bits = seen.given.get("grey_bits")
    setup = read_setup(lanes, limits, scan, grey_bits)
    top = setup.ceiling or 0
    told = grey_bits or not limits.bits and table.keys() >= {0x03, 0x07}
    found.figures["grey ceiling"] = f"{top}" + ("" if told else ", as is usual for the chip")
    levels = uploads.memory(found, bus.words, cuts.tolist(), scan)
    if levels is not None:
        brightest = uploads.drop_outliers(found, levels, top + 1)
        if brightest > top and not grey_bits:
            grey_bits = max(brightest.bit_length(), _LEAST_GREY_BITS)
            uploads.follow_grey_bits(found, top, brightest, grey_bits)
        uploads.scale(found, dict(zip(lanes_of(trace), levels, strict=True)), top, brightest)

    result = model.run(
        row_driver.as_judged(seen, guess),
        seen.chip,
        chips=bus.chips,
        scan=scan or None,
        row_active_low=rhythm.active_low,
        grey_bits=grey_bits,
        registers=lanes[0] | {0x02: max(scan - 1, 0)} | registers.first_values(writes),
        resolution_ns=seen.uncertainty_ns,
        from_power_up=False,
        **wiring,
    )
    found.violations = [v for v in result.violations if v.rule != "missing_signal"]
    found.forgiven = verdicts.keyed(seen, rhythm, scan, cuts, result.setup_ns)

    spwm.pace(found, seen, rhythm, setup.line_clocks, chip.facts.lead_clocks)
    _scans(found, seen, rhythm, syncs, scan)
    spwm.rates(found, rhythm, syncs, cuts, "frame_sync", scan, 0)
    kept: dict[int | str, object] = {a: fields.single(v) for a, v in table.items()}
    kept |= {"scan": scan} if scan and written not in (None, scan) else {}
    found.settings |= {"registers": kept} if kept else {}
    chips = bus.chips if len(bus.latch_times) > 1 or bus.writes else 0
    uploads.chain(found, seen, chips, scan, {lane for write in bus.sent for lane in write.values})
    return found
