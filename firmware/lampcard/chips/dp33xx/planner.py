"""Plans the registers and the timing of a DP33xx panel."""

from ...config.errors import bad
from ...planning.layout import Layout
from ...planning.plan import Timing
from . import current, fields, sizing, solver
from .plan import MODES, Facts, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from .plan import Table


def plan(facts: Facts, layout: Layout, settings: "Settings", clock_hz: int) -> SpwmPlan:
    table, pinned = _registers(facts, layout, settings)
    mode = settings.get("mode", MODES[fields.get(table, "mode")[0]])
    given = solver.Given(facts, table, pinned, mode, layout.chains[0])
    sizing.check_lines(facts.max_scan, layout, settings, given.lines)
    if "repeats" in settings and mode != "low_grey":
        raise bad("repeats", settings["repeats"], 'applies only to mode="low_grey"')
    scan = solver.solve(settings, given, clock_hz)
    fields.put(table, "groups", scan.groups)
    fields.put(table, "line_length", scan.line_length)
    fields.put(table, "multiplier", scan.multiplier)

    line = min(scan.line_length, settings.get("line_cap", facts.max_line))
    levels = line * scan.groups  # 10.8.5
    if levels > 1 << facts.max_bits:
        raise bad("line_cap", line, "the chip has at most %d bits of grey" % facts.max_bits)

    clock = scan.clock
    frames, fits = sizing.buffers(layout, clock, scan.frame_clocks, clock_hz)
    lit = line / scan.multiplier * scan.groups * given.lines * scan.repeats
    timing = Timing(
        ("chip", settings["chip"]),
        ("mode", mode),
        ("dclk_hz", clock.dclk_hz),
        ("gclk_hz", clock.dclk_hz * scan.multiplier),
        ("scan", given.lines),
        ("groups", scan.groups),
        ("repeats", scan.repeats),
        ("line_length", line),
        ("line_clocks", scan.line_clocks),
        ("fps", scan.fps),
        ("refresh_hz", scan.refresh_hz),
        ("levels", levels),
        ("lit_share", lit / scan.cycle_clocks),
        ("ram_bytes", layout.ram_bytes(frames)),
    )
    return SpwmPlan(
        settings,
        clock_hz,
        timing,
        frames,
        facts=facts,
        registers=table,
        mode=mode,
        scan=scan,
        fits_between=fits,
    )


def _registers(facts: Facts, layout: Layout, settings: "Settings") -> "tuple[Table, list[str]]":
    """The chip's defaults under the user's values, and the fields that the user has set."""
    own = settings.get("registers", {})
    table = fields.merged(facts, layout.frame.lines, own)
    if "mode_code" in settings and "mode" not in settings:
        raise bad("mode_code", settings["mode_code"], "needs mode, to say which mode it selects")
    if "mode" in settings:
        fields.put(table, "mode", settings.get("mode_code", MODES.index(settings["mode"])))
    if "current_ma" in settings:
        current.set_current(facts, table, settings.get("rext_ohms"), settings["current_ma"])
    fields.check_shared(table)
    current.check_current(facts, table, settings.get("rext_ohms"))
    return table, [name for name in fields.SHARED if name in own or fields.FIELDS[name][0] in own]
