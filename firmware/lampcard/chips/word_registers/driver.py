"""The `registers` method that both families' drivers take."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...config.types import Settings
    from ..driver import Driver

RESIDENT = True


def live_registers(driver: "Driver", load_saved: "Callable[[], Settings | None]") -> object:
    """Only a user who tunes pays for that code."""
    from .live import registers_of

    return registers_of(driver, load_saved)
