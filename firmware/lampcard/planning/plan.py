"""A plan is what can change while a display is open: clocks, registers and grey levels."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings

RESIDENT = True


class Timing:
    """The figures of a plan, as attributes. It prints as a table, in the order given.

    Every family has the first three below, and those of the others that apply to it.
    """

    chip: str
    levels: int
    ram_bytes: int
    dclk_hz: int
    scan: int
    fps: float
    refresh_hz: float
    lit_share: float
    unit_ns: int

    def __init__(self, *rows: "tuple[str, object]") -> None:
        for name, value in rows:
            setattr(self, name, value)
        self._names = tuple(row[0] for row in rows)

    def __repr__(self) -> str:
        lines = []
        for name in self._names:
            value = getattr(self, name)
            if name == "lit_share":
                value = "%.1f%%" % (100 * value)
            elif isinstance(value, float):
                value = "%.2f" % value
            lines.append("%-14s%s" % (name, value))
        return "\n".join(lines)


class Plan:
    """What every family's plan has. It wants ``frames`` buffers, and needs ``least_frames``."""

    def __init__(
        self, settings: "Settings", clock_hz: int, timing: Timing, frames: int, least_frames: int
    ) -> None:
        self.settings, self.clock_hz, self.timing = settings, clock_hz, timing
        self.frames, self.least_frames = frames, least_frames
        self.ceiling = timing.levels - 1  # the highest grey level

    def amend(self, key: str, value: object) -> None:
        """Take a setting that changes none of the figures."""
        settings = dict(self.settings)
        settings[key] = value
        self.settings = settings


def cycles(nanoseconds: int, clock_hz: int) -> int:
    """The fewest clock cycles that last this long."""
    return -(-nanoseconds * clock_hz // 1_000_000_000)
