"""Plans a GCLK panel's two clocks, and the scans that make a frame."""

from ...config.errors import bad
from ...planning.layout import Layout
from ...planning.plan import Timing, cycles
from .plan import Clock, Facts, GclkPlan, Rhythm
from .row_steps import STEP_TICKS, row_change, whole_scan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ..word_registers.register_map import Table

_DCLK_HZ = 12_500_000  # drivers that lit panels go up to about 15 MHz
_SLOWEST_GCLK_HZ = 500_000
_PULSE_NS = 24  # no limit is published; plain chips ask for 20
_REFRESH_HZ = 3840  # FM6363 guide
_FPS = 30
_SCANS = 64  # of 128 steps each, which is 13 bits
_SMALL_FRAME = 32_000  # bytes
_ENCODE_CYCLES = 350  # for a column of a line, with room for any pixel format and for Python
_MOST_SCANS = 128  # each is a block of DMA's program


def plan(
    facts: Facts, table: "Table", layout: Layout, settings: "Settings", clock_hz: int
) -> GclkPlan:
    shortest, frame = 2 * cycles(_PULSE_NS, clock_hz), layout.frame
    dclk = Clock(max(shortest, -(-clock_hz // settings.get("dclk_hz", _DCLK_HZ))))
    # Each latch's packet costs a few ticks beyond its clocks; see pio/gclk_packets.inc.
    bits = layout.chains[0]
    extra = 5 + bits // 16 * frame.packed
    upload = 16 * frame.lines * (bits * dclk.period + extra) * dclk.divider
    header = ((len(table) * (bits + 23) + 45) * dclk.period + 80) * dclk.divider

    def scan_cycles(gclk: Clock) -> int:
        ticks = frame.lines * (facts.line_pulses * gclk.period + STEP_TICKS - 1)
        for line in range(frame.lines):
            steps = row_change(settings, clock_hz, gclk.divider, line)
            ticks += sum(time + STEP_TICKS for _, time in steps)
        return ticks * gclk.divider

    def rates(gclk: Clock) -> "tuple[int, int, float, float]":
        """A scan's cycles, the scans in a frame, the frames a second and the refresh rate."""
        scan = scan_cycles(gclk)
        scans = min(int((clock_hz / settings.get("fps", _FPS) - header) / scan), _SCANS)
        scans = max(scans, upload // scan + 1)
        fps = clock_hz / (scans * scan + header)
        return scan, scans, fps, fps * scans

    # The slowest GCLK that gives the refresh rate, and the frame rate if one is asked for.
    wanted = settings.get("refresh_hz", min(_REFRESH_HZ, _SCANS * clock_hz // upload))
    low = max(shortest, -(-clock_hz // settings.get("gclk_max_hz", facts.gclk_hz)))
    high, best = clock_hz // _SLOWEST_GCLK_HZ + 1, rates(Clock(low))
    for key, most in (("refresh_hz", best[3]), ("fps", best[2])):
        if settings.get(key, 0) > most:
            raise bad(key, settings[key], "out of reach; the nearest that works is %d" % most)
    high = min(high, clock_hz // (wanted * frame.lines * facts.line_pulses) + 1)
    while high - low > 1:
        middle = (low + high) // 2
        trial = rates(Clock(middle))
        if trial[3] >= wanted and trial[2] >= settings.get("fps", 0):
            low, best = middle, trial
        else:
            high = middle
    gclk, (scan, scans, fps, refresh_hz) = Clock(low), best
    if scans > _MOST_SCANS:
        most = clock_hz * (_MOST_SCANS - 8) // upload
        raise bad("refresh_hz", wanted, "too high for this dclk_hz and chain; %d works" % most)

    # DCLK outlasts the last burst, since an FM6363 is only known to work with it running.
    lit = scans * scan
    rhythm = Rhythm(dclk, gclk, scans, (lit - upload) // dclk.cycles + 8, lit // dclk.cycles + 8)
    # A large frame gets one buffer, if it can be encoded between two uploads.
    one = frame.size > _SMALL_FRAME and bits * frame.lines * _ENCODE_CYCLES < lit - upload
    timing = Timing(
        ("chip", settings["chip"]),
        ("dclk_hz", -(-clock_hz // dclk.cycles)),
        ("gclk_hz", -(-clock_hz // gclk.cycles)),
        ("scan", frame.lines),
        ("scans", scans),
        ("levels", 1 << min(settings.get("grey_bits", facts.grey_bits), frame.planes)),
        ("fps", fps),
        ("refresh_hz", refresh_hz),
        ("lit_share", refresh_hz * frame.lines * (facts.line_pulses - 10) * gclk.cycles / clock_hz),
        ("ram_bytes", layout.ram_bytes(1)),
    )
    steps = whole_scan(layout, settings, clock_hz, gclk.divider)
    return GclkPlan(settings, clock_hz, timing, 1 if one else 2, facts, rhythm, steps, table)
