"""Plans the registers and the timing of a panel of the FM6373 family.

Little is known of these registers, so only the scan is chosen here. Only DCLK follows a request.
"""

from ...config.errors import bad
from ...planning.layout import Layout
from ...planning.plan import Timing
from ..dp33xx import fields, sizing
from ..dp33xx.plan import MODES, Clock, Scan, SpwmPlan
from ..dp33xx.slots import SHORTEST_STEP
from .headers import OPENING, header_slots
from .plan import KeyedFacts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ..dp33xx.plan import Table

_PROVEN_DCLK_HZ = 15_000_000  # board707/DMD_STM32; no limit is published
_FIRST_ROW = 27  # clocks after VSYNC begins, as a NovaStar card sends it
_USUAL_LENGTH = 0x20  # register 0x07 in the sets from which `lit_clocks` is known
_SMOOTH_FPS = 59


def plan(facts: KeyedFacts, layout: Layout, settings: "Settings", clock_hz: int) -> SpwmPlan:
    known = facts.fields
    table = fields.merged(facts, layout.frame.lines, settings.get("registers", {}), known)
    fields.check_shared(table, known)
    lines = fields.get(table, "scan", known)[0]
    sizing.check_lines(facts.max_scan, layout, settings, lines)

    levels = _levels(facts, layout, table, settings)
    scan = _solve(facts, layout, settings, table, clock_hz)
    frames, fits = sizing.buffers(layout, scan.clock, scan.frame_clocks, clock_hz)
    timing = Timing(
        ("chip", settings["chip"]),
        ("dclk_hz", scan.clock.dclk_hz),
        ("scan", lines),
        ("scans", scan.groups),
        ("line_clocks", scan.line_clocks),
        ("fps", scan.fps),
        ("refresh_hz", scan.refresh_hz),
        ("levels", levels),
        ("lit_share", scan.line_length * scan.groups * lines / scan.frame_clocks),
        ("ram_bytes", layout.ram_bytes(frames)),
    )
    return SpwmPlan(
        settings,
        clock_hz,
        timing,
        frames,
        facts=facts,
        registers=table,
        mode=MODES[0],
        scan=scan,
        fits_between=fits,
    )


def _levels(facts: KeyedFacts, layout: Layout, table: "Table", settings: "Settings") -> int:
    """A level above the chip's range may wrap, so the lower of two readings holds."""
    if "grey_bits" in settings:
        if settings["grey_bits"] > layout.frame.planes:  # a packed frame has no top bit
            raise bad("grey_bits", settings["grey_bits"], "needs open(); up to 15 change live")
        return 1 << settings["grey_bits"]
    if facts.scans:
        return 1 << facts.max_bits
    if not min(table[0x07]):
        raise bad("registers[0x07]", 0, "leaves no grey levels; use 1 to 255, or give grey_bits")
    return min(4 * min(table[0x07]) * ((min(table[0x03]) & 0x7F) + 1), 1 << facts.max_bits)


def _solve(
    facts: KeyedFacts, layout: Layout, settings: "Settings", table: "Table", clock_hz: int
) -> Scan:
    """The slowest DCLK, from the chip's usual one up, that gives the rates asked for."""
    usual = sizing.period(settings.get("dclk_hz", facts.dclk_hz), clock_hz, 1)
    fastest = sizing.period(settings.get("dclk_hz", _PROVEN_DCLK_HZ), clock_hz, 1)
    for period in range(usual, min(fastest, usual) - 1, -1):
        scan = _scan(facts, layout, settings, table, Clock(clock_hz, period, 1), clock_hz)
        missed = [key for key in ("fps", "refresh_hz") if getattr(scan, key) < settings.get(key, 0)]
        if not missed:
            return scan
    reach = "out of reach; the nearest that works is %d, or give a higher dclk_hz"
    raise bad(missed[0], settings[missed[0]], reach % getattr(scan, missed[0]))


def _scan(
    facts: KeyedFacts,
    layout: Layout,
    settings: "Settings",
    table: "Table",
    clock: Clock,
    clock_hz: int,
) -> Scan:
    lines, chain_bits = fields.get(table, "scan")[0], layout.chains[0]
    lead = settings.get("row_lead_clocks", facts.lead_clocks)
    lead = max(lead, sizing.row_clocks(settings, lines, clock, clock_hz))
    lit = facts.lit_clocks
    if not facts.scans:
        lit = -(-lit * max(table[0x07]) // _USUAL_LENGTH)
    # A longer light or a slower row change lengthens the line, so its dark time stays.
    longer = max(lit - facts.lit_clocks, 0)
    line = facts.line_clocks + longer + max(lead - facts.lead_clocks, 0)
    line = max(settings.get("line_clocks", line), facts.lit_clocks + longer + lead)

    wait = max(OPENING + _FIRST_ROW - lead, SHORTEST_STEP)
    header = header_slots(settings.get("frame_header", facts.header), chain_bits)
    fewest = -((wait + lead - sizing.least_frame(header, chain_bits, lines)) // (lines * line))
    scans = settings.get("scans")
    if scans is None:
        # Whole PWM cycles: as many as hold an upload, and more if encoding needs and allows it.
        cycle = facts.scans or (max(table[0x03]) & 0x7F) + 1
        scans = -(-fewest // cycle) * cycle
        longest = clock.rate / max(settings.get("fps", 0), _SMOOTH_FPS) - wait - lead
        while (scans + cycle) * lines * line <= longest:
            if sizing.buffers(layout, clock, scans * lines * line, clock_hz)[1]:
                break
            scans += cycle
    elif scans < fewest:
        raise bad("scans", scans, "an upload takes %d; use that or more" % fewest)
    frame = wait + scans * lines * line + lead
    return Scan(
        clock=clock,
        header_slots=header,
        wait=wait,
        lead_clocks=lead,
        groups=scans,
        repeats=1,
        line_length=lit,
        multiplier=1,
        line_clocks=line,
        cycle_clocks=frame,
        frame_clocks=frame,
    )
