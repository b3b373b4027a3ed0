"""Takes a recording through its family's decoder."""

from __future__ import annotations

from lampcard.chips import catalog
from lampcard.chips.profile import merge

from ..errors import UserError
from ..models.base import LANES, figure
from ..options import Settings
from . import channels, cyt5024, dp33xx, family, sampling, sampling_repair, sm16705pd
from .findings import Evidence, Findings
from .recording import Progress, Recording, quoted

_DECODERS = {"dp33xx": dp33xx.decode, "cyt5024": cyt5024.decode, "sm16705pd": sm16705pd.decode}
_SIBLINGS = {
    "dp33xx": ("dp3364s", "The DP3364S, DP3252, DP3264S and DP3265S share one waveform"),
    "cyt5024": ("cyt5024", "Plain shift-register drivers share one waveform"),
    "sm16705pd": ("sm16705pd", "Other chips take 80 bits with this timing too"),
}
_SIMULATED_NS = 1.0  # `lampcard simulate` rounds its times to this
_FINEST_LIMIT_NS = {"dp33xx": 16.0, "cyt5024": 5.0, "sm16705pd": 200.0}


def _family(recording: Recording, chip: str | None) -> str:
    told = catalog.find(chip).family if chip else None
    family.name_strings(recording, told == "sm16705pd")
    if told and (told == "sm16705pd") == ("CLK" in recording.trace.signals):
        needs = "D0=COLUMN" if told == "sm16705pd" else "CLK=COLUMN"
        raise UserError(f"these are not the channels of a {chip}; name them with --channel {needs}")
    if "CLK" in recording.trace.signals and len(sampling.rises(recording.trace)) < 16:
        raise UserError(
            f"CLK, on {quoted(recording.columns['CLK'])}, has under 16 pulses; check its probe, or"
            " name the clock with --channel CLK=COLUMN"
        )
    return told or family.detect(recording.trace)


def _mend(
    recording: Recording, kind: str, double: bool, sample_ns: float
) -> tuple[sampling.Clock | None, int]:
    """Replace the trace with a mended one. Returns its clock, and how many ties are in doubt."""
    clock = sampling.measure_clock(recording.trace, sample_ns)
    if not clock:
        return None, 0
    recording.trace, lost = sampling_repair.restore_clocks(
        recording.trace, clock.period_ns, sample_ns
    )
    if lost:
        recording.remarks.append(f"{lost:,} CLK pulses fell between samples, and were put back.")
        period = (sampling.measure_clock(recording.trace, sample_ns) or clock).period_ns
        clock = sampling.Clock(period, max(clock.uncertainty_ns, 2.2 * sample_ns))
    if double:
        recording.trace, doubtful = sampling_repair.settle_double_ties(recording.trace)
        return clock, doubtful
    clocked = (*LANES, "LE", "OE", *channels.ROW_PINS) if kind == "dp33xx" else LANES
    names = [name for name in clocked if name in recording.trace.signals]
    recording.trace, doubtful = sampling_repair.settle_ties(recording.trace, names, sample_ns)
    return clock, doubtful


def decode(
    recording: Recording, chip: str | None, asked: Settings, progress: Progress = lambda _: None
) -> tuple[Findings, str, Settings]:
    """The findings, the chip that they are for, and the user's settings made clean.

    This uses up the recording's trace.
    """
    kind = _family(recording, chip)
    default, alike = _SIBLINGS[kind]
    try:
        given = merge({"chip": chip or default}, asked)
    except ValueError as error:
        raise UserError(f"--set: {error}") from None

    stated, changes = recording.sample_ns, len(recording.trace.times) - 1
    duration = recording.trace.end - float(recording.trace.times[0])
    exact = recording.simulated and not stated
    sample_ns = _SIMULATED_NS if exact else stated or sampling.sample_period(recording.trace.times)
    double = kind == "dp33xx" and given.get("double_edge", family.double_edge(recording.trace))
    clock, doubtful = _mend(recording, kind, double, sample_ns)
    progress(0.25)
    uncertainty = clock.uncertainty_ns if clock else sample_ns + 1
    name = given.pop("chip")
    seen = Evidence(
        recording.trace, name, given, sample_ns, uncertainty, clock, double, recording.simulated
    )
    del recording.trace  # so that it is freed if a decoder replaces it
    found = _DECODERS[kind](seen)
    progress(1.0)

    rate = f"{1e3 / sample_ns:.4g} MHz" if sample_ns else "not determined"
    source = "" if stated else ", going by the times of the edges"
    oe = "ROW" if kind == "dp33xx" else "OE"
    named = [(oe if name == "OE" else name, column) for name, column in recording.columns.items()]
    head = {
        "capture": f"{recording.form}, {figure(duration, 'ms', 1e6)}, {changes:,} changes",
        "sample rate": "exact, from the simulator" if exact else rate + source,
        "channels": ", ".join(a if a == b else f"{a}={_printable(b)}" for a, b in named),
        **({"not used": channels.listing(recording.ignored)} if recording.ignored else {}),
        "chip": seen.chip.upper() + ("" if chip else " or a sibling"),
    }
    if clock:
        head["DCLK"], found.timing["dclk_hz"] = f"{clock.hz / 1e6:.5g} MHz", clock.hz
    found.figures = head | found.figures
    if not chip:
        how = "; --chip names another" if kind == "dp33xx" else ""
        found.assumed.insert(0, f"chip: {default}, whose limits are applied. {alike}{how}")
    _qualify(found, seen, _FINEST_LIMIT_NS[kind], doubtful)
    found.remarks += recording.remarks
    return found, seen.chip, given


def _printable(name: str) -> str:
    return "".join(letter for letter in name[:40] if letter.isprintable())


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
