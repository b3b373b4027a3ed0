"""Plans the registers and the timing of a DP33xx panel."""

from ...config.errors import bad
from ...planning import row_drivers
from ...planning.layout import Layout
from ...planning.plan import Timing
from . import current, fields, solver
from .plan import MODES, Facts, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from .plan import Table

# The Thumb encoder's cycles for one line of one column, by sample size, rounded up.
_ENCODE_CYCLES = {8: 135, 565: 150, 16: 280}
_SMALL_FRAME = 32 * 1024  # slots


def plan(facts: Facts, layout: Layout, settings: "Settings", clock_hz: int) -> SpwmPlan:
    table, pinned = _registers(facts, layout, settings)
    mode = settings.get("mode", MODES[fields.get(table, "mode")[0]])
    given = solver.Given(facts, table, pinned, mode, layout.chains[0])
    _check_lines(facts, layout, settings, given.lines)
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

    # One frame buffer is enough if encoding fits between two uploads.
    clock, slots = scan.clock, 16 * layout.chains[0] * layout.frame.lines
    spare = (scan.frame_clocks * clock.edges - slots) * clock.slot * clock.divider
    fits = slots // 16 * _ENCODE_CYCLES[layout.picture.sample] + clock_hz // 1000 < spare
    frames = 1 if fits and slots > _SMALL_FRAME else 2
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
    table: Table = {address: fields.triple(value) for address, value in facts.registers.items()}
    fields.put(table, "scan", layout.frame.lines)
    own = settings.get("registers", {})
    for key in own:
        if isinstance(key, int):
            table[key] = fields.triple(own[key])
    for key in own:
        if isinstance(key, str):
            fields.put(table, key, own[key])
    if "mode_code" in settings and "mode" not in settings:
        raise bad("mode_code", settings["mode_code"], "needs mode, to say which mode it selects")
    if "mode" in settings:
        fields.put(table, "mode", settings.get("mode_code", MODES.index(settings["mode"])))
    if "current_ma" in settings:
        current.set_current(facts, table, settings.get("rext_ohms"), settings["current_ma"])
    fields.check_shared(table)
    current.check_current(facts, table, settings.get("rext_ohms"))
    return table, [name for name in fields.SHARED if name in own or fields.FIELDS[name][0] in own]


def _check_lines(facts: Facts, layout: Layout, settings: "Settings", lines: int) -> None:
    """Register 0x02 may differ from the wiring's scan, as far as the row driver allows."""
    least, most = row_drivers.chosen(settings).reach(layout.frame.lines)
    if not least <= lines <= min(most, facts.max_scan):
        span = "must be from %d to %d here; open() with another scan for more"
        raise bad("registers.scan", lines, span % (least, min(most, facts.max_scan)))
