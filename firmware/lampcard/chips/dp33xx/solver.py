"""Chooses DCLK, groups, line length, multiplier and clocks per line (10.7, 10.8).

With nothing asked it gives the point that most panels were run at: the default registers,
128 DCLK a line and at most 16 MHz. It leaves that point only as far as the request demands.
"""

from ...config.errors import bad
from . import fields, sizing
from .plan import ASKS, FRAME_LOCKED, Clock, Facts, Scan
from .slots import SHORTEST_STEP, header_slots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from .plan import Table

_PROVEN_DCLK_HZ, _PROVEN_LINE_CLOCKS, _PROVEN_LEAD_CLOCKS = 16_000_000, 128, 28
_PROVEN_GCLK_HZ = 75_000_000  # three times 25 MHz; the datasheet gives no limit
_MAX_DCLK_HZ = 25_000_000  # 6.1
_LONGEST_PULSE = 12  # W12 (10.6)
_SLACK = 4  # clocks wanted between the end of a line's light and the row change
_SURE_LINE = 256  # DP3252 10.8.2; only 10.8.5 allows a longer line


class Given:
    """The panel, and its registers as they stand. ``pinned`` names the fields that the user set."""

    def __init__(
        self, facts: Facts, table: "Table", pinned: "list[str]", mode: str, chain_bits: int
    ) -> None:
        self.facts, self.pinned, self.mode, self.chain_bits = facts, pinned, mode, chain_bits
        self.lines = fields.get(table, "scan")[0]
        self.groups = fields.get(table, "groups")[0]
        self.line_length = fields.get(table, "line_length")[0]
        self.multiplier = fields.get(table, "multiplier")[0]
        self.deghost = max(2 * (v >> 4) + 2 * (v & 15) + 4 for v in table[0x05])


def solve(settings: "Settings", given: Given, clock_hz: int) -> Scan:
    if settings.get("bits", 0) > given.facts.max_bits:
        raise bad("bits", settings["bits"], "the chip has at most %d" % given.facts.max_bits)
    clocks = _clocks(settings, given, clock_hz)
    found = _search(settings, given, clocks)
    if found:
        return found
    asked = [key for key in ASKS if key in settings]
    for key in asked:
        low, high = 0, int(settings[key]) + 1
        while high - low > 1:
            trial = dict(settings)
            trial[key] = middle = (low + high) // 2
            low, high = (middle, high) if _search(trial, given, clocks) else (low, middle)
        if low:
            raise bad(key, settings[key], "out of reach; the nearest that works is %d" % low)
    plain = {key: settings[key] for key in settings if key not in ASKS}
    found = _search(plain, given, clocks)
    if found:
        wanted = ", ".join("%s=%s" % (key, settings[key]) for key in asked)
        works = (wanted, found.refresh_hz, found.fps)
        raise ValueError("%s: out of reach together; refresh_hz=%d with fps=%d works" % works)
    limit = settings.get("gclk_max_hz", _PROVEN_GCLK_HZ)
    raise bad(
        "multiplier",
        given.multiplier,
        "GCLK would pass gclk_max_hz=%d; at this DCLK the most is %d"
        % (limit, limit // clocks[0][0].dclk_hz),
    )


def _clocks(settings: "Settings", given: Given, clock_hz: int) -> "list[tuple[Clock, int]]":
    """Each DCLK from the preferred to the fastest, with the least that a row change then takes."""
    edges = 2 if settings.get("double_edge") else 1
    fastest = sizing.period(_MAX_DCLK_HZ, clock_hz, edges)
    wanted = sizing.period(settings.get("dclk_hz", _PROVEN_DCLK_HZ), clock_hz, edges)
    found = []
    for period in [wanted] if "dclk_hz" in settings else range(wanted, fastest - 1, -1):
        clock = Clock(clock_hz, period, edges)
        needed = sizing.row_clocks(settings, given.lines, clock, clock_hz)
        found.append((clock, max(needed, settings.get("row_lead_clocks", 0))))
    return found


def _search(s: "Settings", given: Given, clocks: "list[tuple[Clock, int]]") -> "Scan | None":
    cap, levels = s.get("line_cap", given.facts.max_line), 1 << s.get("bits", 0)
    options = _groups(s, given, clocks[0][0])
    surely = [n for n in options if n * _SURE_LINE >= levels]
    for groups in surely + [n for n in options if n not in surely]:
        lengths = [given.line_length]
        if "line_length" not in given.pinned and any(key in s for key in ASKS):
            exact = -(-levels // (4 * groups)) * 4 if "bits" in s else min(cap, lengths[0])
            lengths = lengths + [exact] if min(cap, lengths[0]) == exact else [exact]
        if min(cap, lengths[-1]) * groups < levels:
            continue
        for clock, least in clocks:
            found = _fit(s, given, clock, least, groups, lengths)
            if found:
                return found
    return None


def _groups(s: "Settings", given: Given, clock: Clock) -> "list[int]":
    """Group counts worth trying, best first."""
    if "groups" in given.pinned:
        return [given.groups]
    first, fewest = given.groups, 1
    if "fps" in s and given.mode != "high_grey_async":
        if "refresh_hz" in s:  # 10.8.3: groups = refresh rate / frame rate
            repeats = s.get("repeats", 8) if given.mode == "low_grey" else 1
            fewest = _times(s["refresh_hz"], s["fps"] * repeats)
        natural = clock.rate / (s["fps"] * given.lines * _PROVEN_LINE_CLOCKS)
        if natural > 1.5 * first and given.mode != "low_grey":
            first = min(int(natural), 128)
        if "bits" not in s:
            first = max(first, fewest)
    options = (first, 64, 128, 32, 16, 8, 4, 2, 1, fewest)
    return [n for i, n in enumerate(options) if fewest <= n <= 128 and n not in options[:i]]


def _times(wanted: float, each: float) -> int:
    return max(int(wanted / each + 0.9999), 1)


def _fit(
    s: "Settings", given: Given, clock: Clock, least: int, groups: int, lengths: "list[int]"
) -> "Scan | None":
    fps, refresh, rate, edges = s.get("fps"), s.get("refresh_hz"), clock.rate, clock.edges
    free_running = given.mode == "high_grey_async"
    lead = max(least, s.get("row_lead_clocks", _PROVEN_LEAD_CLOCKS))
    repeats = _repeats(s, given, rate, groups)
    pulses = groups * given.lines * repeats
    header = header_slots(given.chain_bits, edges)
    # ROW waits for the header, and the last line gets its full time, where ROW follows VSYNC.
    extra = header // edges + lead if given.mode in FRAME_LOCKED else 0
    least_frame = sizing.least_frame(header, given.chain_bits, given.lines) // edges

    longest = 1 << 24
    if fps and not free_running:
        longest = int((rate / fps - extra) / pulses)
    wanted = longest if longest < 1 << 24 else _PROVEN_LINE_CLOCKS
    if refresh:
        longest = min(longest, int((rate * groups * repeats / refresh - extra) / pulses))
    wanted = s.get("line_clocks", min(wanted, longest))
    shortest = lead + _LONGEST_PULSE + SHORTEST_STEP
    if not free_running:
        shortest = max(shortest, -((extra - least_frame) // pulses))
    elif fps and rate / fps < least_frame:
        return None

    # The registers as they are, if they fill the line well; else the slowest GCLK that fits.
    options = [(lengths[0], given.multiplier)]
    if "multiplier" in given.pinned:
        options.append((lengths[-1], given.multiplier))
    else:
        others = [(lengths[-1], n) for n in range(1, 9)]
        options = others if "fps" in s and wanted > 160 else options + others
    for length, multiplier in options:
        lit = -(-(given.deghost + length) // multiplier)  # 10.7
        line = max(wanted, shortest, lit + lead)
        if line <= longest and multiplier * rate <= s.get("gclk_max_hz", _PROVEN_GCLK_HZ):
            # In a tight line the row changes later, so as not to meet the end of the light.
            late = min(max(lit + _SLACK + lead - line, 0), lead - least)
            cycle = pulses * line + max(extra - late, 0)
            frame = max(int(rate / (fps or 60)), least_frame) if free_running else cycle
            return Scan(
                clock=clock,
                header_slots=header,
                wait=header,
                lead_clocks=lead - late,
                groups=groups,
                repeats=repeats,
                line_length=length,
                multiplier=multiplier,
                line_clocks=line,
                cycle_clocks=cycle,
                frame_clocks=frame,
            )
    return None


def _repeats(s: "Settings", given: Given, rate: float, groups: int) -> int:
    """How many times a frame shows all its groups: the multiplier of 10.7.4."""
    if given.mode != "low_grey":
        return 1
    if "repeats" in s or "fps" not in s:
        return s.get("repeats", 2)
    if "refresh_hz" in s:
        return min(_times(s["refresh_hz"], s["fps"] * groups), 8)
    line = s.get("line_clocks", _PROVEN_LINE_CLOCKS * 0.98)
    return max(1, min(int(rate / (s["fps"] * groups * given.lines * line)), 8))
