"""lampcard: a Raspberry Pi Pico as the controller card of an LED lamp board."""

from .display.registry import release_all as _release_all
from .ports import memory as _memory
from .ports import port as _port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__version__ = "0.1.0"
__all__ = ["help", "open", "release"]


def open(profile: object = None, **settings: object) -> "Any":
    """Start a display and return it.

    ``profile`` is a built-in profile's name, the path of a .json file, or a dict; the keywords
    override it. With no profile and no ``chip``, the one saved on the board is used.
    """
    _port.ready()
    with _memory.TemporaryCode():
        from .display.opening import start

        return start(profile, settings)


def release() -> None:
    """Darken and release every open display, including any that no variable names."""
    _release_all()


def help() -> None:
    """Print a short guide."""
    from .display.guide import GENERAL

    print(GENERAL)
