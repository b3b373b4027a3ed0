"""Takes a recording through its family's decoder."""

from __future__ import annotations

from dataclasses import replace

from lampcard.chips import catalog
from lampcard.chips.profile import merge

from ..errors import UserError
from ..models.base import LANES, figure
from ..options import Settings
from ..outputs import printable, quoted
from . import (
    channels,
    cyt5024,
    dp33xx,
    family,
    fm6373,
    icn2053,
    sample_points,
    sampling,
    sampling_repair,
    siblings,
    sm16705pd,
    steady,
    string_kind,
)
from .family import GCLK, OTHER, PLAIN, SPWM, STRING, Signature
from .findings import Evidence, Findings
from .recording import Progress, Recording

_DECODERS = {  # by family
    "dp33xx": dp33xx.decode,
    "fm6373": fm6373.decode,
    "icn2053": icn2053.decode,
    "cyt5024": cyt5024.decode,
    "fm6126a": cyt5024.decode,
    "sm16705pd": sm16705pd.decode,
}
_SIMULATED_NS = 1.0  # `lampcard simulate` rounds its times to this
_FINEST_LIMIT_NS = {SPWM: 16.0, GCLK: 7.0, PLAIN: 5.0, STRING: 200.0}


def _signature(recording: Recording, chip: str | None, sample_ns: float) -> Signature:
    """What the steady part of the capture looks like."""
    told = siblings.of(chip).kind if chip else None
    family.name_strings(recording, told == STRING)
    if told and (told == STRING) == ("CLK" in recording.trace.signals):
        needs = "D0=COLUMN" if told == STRING else "CLK=COLUMN"
        raise UserError(f"these are not the channels of a {chip}; name them with --channel {needs}")
    if "CLK" not in recording.trace.signals:
        looks, sure = string_kind.other_chip(recording.trace)
        if sure:
            return Signature(OTHER, "", looks, sure=False)  # Any length can end in a trailer.
        return Signature(STRING, "sm16705pd", looks or "one wire, 80 bits a chip", not looks)
    if not recording.simulated:
        steady.keep_steady_part(recording, sample_ns)
    if len(sampling.rises(recording.trace)) < 16:
        raise UserError(
            f"CLK, on {quoted(recording.columns['CLK'])}, has under 16 pulses; check its probe, or"
            " name the clock with --channel CLK=COLUMN"
        )
    return family.detect(recording.trace)


def _mend(
    recording: Recording, kind: str, double: bool, sample_ns: float
) -> tuple[sampling.Clock | None, int]:
    """Replace the trace with a mended one. Returns its clock, and how many ties are in doubt."""
    clock = sampling.measure_clock(recording.trace, sample_ns)
    if not clock or kind == OTHER:
        return clock, 0
    recording.trace, lost = sampling_repair.restore_clocks(
        recording.trace, clock.period_ns, sample_ns
    )
    if lost:
        recording.remarks.append(f"{lost:,} CLK pulses fell between samples, and were put back.")
        period = (sampling.measure_clock(recording.trace, sample_ns) or clock).period_ns
        uncertainty = max(clock.uncertainty_ns, 2.2 * sample_ns)
        clock = replace(clock, period_ns=period, uncertainty_ns=uncertainty)
    if double:
        recording.trace, doubtful = sample_points.settle_double(recording.trace)
        return clock, doubtful
    clocked = {SPWM: ("LE", "OE", *channels.ROW_PINS), GCLK: ("LE",)}.get(kind, ())
    names = [name for name in (*LANES, *clocked) if name in recording.trace.signals]
    recording.trace, margin = sample_points.settle(
        recording.trace, names, sample_ns, clock.period_ns
    )
    late = [name for name in margin.late if name in (*LANES, "LE")]
    if late:
        recording.remarks.append(
            f"The margin is thin: {', '.join(late)} often change(s) within a sample of CLK's rise."
            " Such a line is read just after the rise, where it is steady. Sample faster to be"
            " sure of every bit."
        )
    return clock, margin.doubtful


def _clean(chip: str, asked: Settings) -> Settings:
    try:
        given = merge({"chip": chip}, asked)
    except ValueError as error:
        raise UserError(f"--set: {error}") from None
    del given["chip"]
    return given


def _check_chip(found: Findings, signature: Signature, chip: str | None) -> None:
    """Refuse a profile for a chip that the waveform does not bear out."""
    likeliest = signature.chip
    if not chip:
        found.assumed.insert(
            0, f"chip: {likeliest}. {signature.alike or siblings.of(likeliest).alike}"
        )
        if not signature.sure:
            found.figures["chip"] = "not sure"
            found.refusal = (
                f"the capture shows {signature.looks}, which does not settle the chip. If it is"
                f" a {likeliest.upper()} or a sibling, name it with --chip"
            )
    elif not likeliest or siblings.of(chip).first != siblings.of(likeliest).first:
        looks = f"the waveform of a {likeliest.upper()}" if likeliest else signature.looks
        if signature.sure and not signature.yields:
            found.refusal = f"this is not for a {chip.upper()}: it looks like {looks}"
        else:
            found.remarks.append(f"But for --chip, this would be taken for {looks}.")


def decode(
    recording: Recording, chip: str | None, asked: Settings, progress: Progress = lambda _: None
) -> tuple[Findings, str, Settings]:
    """The findings, the chip that they are for if any, and the user's settings made clean.

    This uses up the recording's trace.
    """
    stated, changes = recording.sample_ns, len(recording.trace.times) - 1
    duration = recording.trace.end - float(recording.trace.times[0])
    exact = recording.simulated and not stated
    sample_ns = _SIMULATED_NS if exact else stated or sampling.sample_period(recording.trace.times)
    signature = _signature(recording, chip, sample_ns)
    kind = siblings.of(chip).kind if chip else signature.kind
    double = False
    if kind == SPWM and (not chip or catalog.find(chip).family == "dp33xx"):
        edges = _clean("dp3364s", {key: asked[key] for key in asked.keys() & {"double_edge"}})
        double = edges["double_edge"] if edges else family.double_edge(recording.trace)
    clock, doubtful = _mend(recording, kind, double, sample_ns)
    progress(0.25)

    if signature.kind == SPWM:
        signature = siblings.spwm(recording.trace, signature, double)
    elif signature.chip == "fm6126a":
        signature = siblings.with_commands(recording.trace, signature)
    name = chip or signature.chip
    if name:
        given = _clean(name, asked)
        uncertainty = clock.uncertainty_ns if clock else sample_ns + 1
        pins = recording.simulated
        seen = Evidence(
            recording.trace, name, given, sample_ns, uncertainty, clock, double, pins, bool(chip)
        )
        del recording.trace  # so that it is freed if a decoder replaces it
        found = _DECODERS[catalog.find(name).family](seen)
        _check_chip(found, signature, chip)
        _qualify(found, seen, _FINEST_LIMIT_NS[kind], doubtful)
        if recording.simulated:  # lampcard's own firmware is forgiven nothing
            found.forgiven = {}
        title = seen.chip.upper() + ("" if chip else " or a sibling")
        name = seen.chip
    else:
        name, given, title = "", {}, "none that lampcard drives"
        how = "" if signature.sure else ". If that is wrong, check the channels, or give --chip"
        found = Findings(judged=False, refusal=f"this looks like {signature.looks}{how}")
    progress(1.0)

    rate = f"{1e3 / sample_ns:.4g} MHz" if sample_ns else "not determined"
    source = "" if stated else ", going by the times of the edges"
    oe = {SPWM: "ROW", GCLK: "GCLK"}.get(kind, "OE")
    named = [(oe if pin == "OE" else pin, column) for pin, column in recording.columns.items()]
    head = {
        "capture": f"{recording.form}, {figure(duration, 'ms', 1e6)}, {changes:,} changes",
        **({"set aside": recording.set_aside} if recording.set_aside else {}),
        "sample rate": "exact, from the simulator" if exact else rate + source,
        "channels": ", ".join(a if a == b else f"{a}={printable(b)}" for a, b in named),
        **({"not used": channels.listing(recording.ignored)} if recording.ignored else {}),
        "chip": title,
        "looks like": signature.looks,
    }
    if clock:
        head["DCLK"], found.timing["dclk_hz"] = f"{clock.hz / 1e6:.5g} MHz", clock.hz
    found.figures = head | found.figures
    found.remarks += recording.remarks
    return found, name, given


def _qualify(found: Findings, seen: Evidence, finest_ns: float, doubtful: int) -> None:
    """Say how far the capture can be trusted."""
    if seen.uncertainty_ns >= finest_ns:
        found.undetermined.append(
            f"limits of {seen.uncertainty_ns:.0f} ns or less, such as setup and hold: a time is"
            " known only that well, and counts as broken only if it misses by more"
        )
    elif not seen.all_pins:
        found.remarks.append(
            f"A limit counts as broken if it is missed by over {seen.uncertainty_ns:.1f} ns."
        )
    if doubtful:
        found.undetermined.append(
            f"{doubtful:,} changes share a sample with an edge of CLK, and may be on either side of"
            " it, so some bits may be wrong; sample faster"
        )
    elif seen.double_edge and seen.clock and seen.clock.period_ns < 4.9 * seen.sample_ns:
        found.undetermined.append(
            "double-edge data takes 5 samples to a clock, so some bits may be wrong; sample faster"
        )
    if found.violations and seen.clock and seen.clock.period_ns < 4 * seen.sample_ns:
        found.remarks.append(
            "With under 4 samples to a clock, a wrong count or width may come from a lost edge"
            " and not from the card. A faster capture will tell."
        )
    if seen.clock and seen.clock.period_ns < 2.8 * seen.sample_ns:
        found.remarks.append(
            f"There are at most {seen.clock.period_ns / seen.sample_ns:.1f} samples to a clock."
            " Under 3, edges may be lost and every figure wrong. If the rate above is too low,"
            " give the true one with --sample-rate."
        )
