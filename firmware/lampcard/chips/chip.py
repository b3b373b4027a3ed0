"""What the rest of the firmware knows of a chip. Each family's `chip` module subclasses it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.rules import Rule
    from ..config.types import Settings
    from ..planning.layout import Layout
    from ..planning.plan import Plan
    from .driver import Driver


class Chip:
    """Each method imports its own code: beside a large display, RAM does not hold it all."""

    family: str

    def rules(self) -> "dict[str, Rule]":
        """Its settings."""
        raise NotImplementedError

    def layout(self, settings: "Settings") -> "Layout":
        """Pins, pixels and the form of a frame. This touches no hardware."""
        raise NotImplementedError

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> "Plan":
        """Timing and grey levels. Nor does this."""
        raise NotImplementedError

    def driver(self) -> "type[Driver]":
        raise NotImplementedError

    def fields(self) -> "dict[str, tuple[int, int, int, int]]":
        """The named parts of its registers: (address, lowest bit, width, step)."""
        return {}
