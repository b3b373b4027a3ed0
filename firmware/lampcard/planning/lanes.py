"""The steps towards a layout that the families share: from settings to lanes and columns."""

from array import array

from ..config.errors import bad
from .layout import PixelFormat, Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..config.types import Settings


def pixel_format(
    settings: "Settings", count: int, channels: int = 3, deep_gamma: float = 2.2
) -> PixelFormat:
    """``deep_gamma`` is the default with depth=16."""
    sample = depth = settings.get("depth", 8)
    if depth not in (8, 16):
        raise bad("depth", depth, "must be 8 or 16")
    if settings.get("pixel_format") == "rgb565":
        if depth != 8 or "count" in settings:
            raise bad("pixel_format", "rgb565", "cannot be combined with depth=16 or count")
        sample = 565
    if len(settings.get("white_balance", (1, 1, 1))) not in (3, channels):
        raise bad("white_balance", settings["white_balance"], "must have one number a colour")
    width, height = settings.get("width", 0), settings.get("height", 0)
    return PixelFormat(width, height, count, channels, sample, deep_gamma if depth == 16 else 2.2)


def colors(settings: "Settings", letters: str, fewest: int) -> "list[int]":
    """The channel that each position of ``color_order`` carries."""
    order = settings.get("color_order", letters)
    if not fewest <= len(order) == len(set(order) & set(letters)):
        amount = "all" if fewest == len(letters) else "one or more"
        raise bad("color_order", order, "must have %s of %s, once each" % (amount, letters.upper()))
    return [letters.index(letter) for letter in order]


def names(sets: int, colors: int) -> "list[str]":
    return ["rgb"[slot] + str(n + 1) for n in range(sets) for slot in range(colors)]


def of_pins(wires: Wires, sets: int, channels: "list[int]") -> "list[tuple[int, int, int]]":
    """(bit, source, channel) for each data pin, where each lane set is a source."""
    return [
        (wires.signals[name] - wires.data[0], n // len(channels), channels[n % len(channels)])
        for n, name in enumerate(names(sets, len(channels)))
    ]


def columns(
    places: "list[list[tuple[int, int]]]", position: "Callable[[int], int]"
) -> "array[int]":
    """The encoder's column list. ``position(column)`` is where a column begins in a line."""
    result = array("i")
    for column in range(len(places[0])):
        result.append(position(column))
        result.append(0)
        for chain in places:
            result.append(chain[column][0])
            result.append(chain[column][1])
    return array("i", result)
