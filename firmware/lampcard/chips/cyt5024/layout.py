"""The layout of a board of plain shift registers."""

from ...config.checks import required
from ...config.errors import bad
from ...planning import lanes, pixel_maps, wiring
from ...planning.layout import FrameFormat, Layout, Pass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...config.types import Settings


def lay_out(settings: "Settings") -> Layout:
    tube = "count" in settings
    geometry = _tube(settings) if tube else settings
    required(geometry, "width", "height", "scan")
    if "auto_write" in settings and not tube:
        raise bad("auto_write", settings["auto_write"], "applies only to a strip, with count")
    scan, sets = geometry["scan"], geometry.get("lane_sets", 2)
    channels = lanes.colors(settings, "rgb", 1)
    interleaved = geometry.get("interleaved", False)
    mapped = pixel_maps.build(geometry, sets, scan, 16)
    if tube:  # pixel 0 is nearest the controller, so it is shifted last
        mapped.places[0].reverse()
    names = lanes.names(sets, 1 if interleaved else len(channels))
    high = ["oe"] * (settings.get("oe_polarity", "low") == "low")
    high += ["le"] * (settings.get("le_polarity") == "low")
    high += names * (settings.get("data_polarity") == "low")
    wires = wiring.panel(settings, names, scan, high)
    picture = lanes.pixel_format(settings, geometry["width"] * geometry["height"])

    # Interleaved, each 16 pixels have a chip of each colour, the first colour's nearest the input.
    turns = [[channel] for channel in channels] if interleaved else [channels]
    passes = []
    for n, turn in enumerate(turns):
        columns = lanes.columns(mapped.places, _in_turn(len(turns), len(turns) - 1 - n))
        passes.append(Pass(lanes.of_pins(wires, sets, turn), sets, scan, columns))
    planes, chain = settings.get("bits", 8), len(mapped.places[0]) * len(passes)
    frame = FrameFormat(passes, planes * chain, mapped.index, planes=planes, plane_stride=chain)
    return Layout(picture, wires, frame, (chain,))


def _in_turn(colors: int, turn: int) -> "Callable[[int], int]":
    return lambda column: (column // 16 * colors + turn) * 16 + column % 16


def _tube(settings: "Settings") -> "Settings":
    for (
        key
    ) in "width height scan pixel_map panels serpentine input_corner rotation lane_sets".split():
        if key in settings:
            raise bad(key, settings[key], "cannot be combined with count, which makes a strip")
    if not isinstance(settings["count"], int):
        raise bad("count", settings["count"], "must be one number for this chip")
    geometry = {"width": settings["count"], "height": 1, "scan": 1, "lane_sets": 1}
    geometry["interleaved"] = True
    geometry.update(settings)
    return geometry
