"""The layout of a panel of GCLK chips."""

from ...config.checks import required
from ...config.errors import bad
from ...planning import lanes, pixel_maps, wiring
from ...planning.layout import FrameFormat, Layout, Pass
from .plan import Facts
from .row_pins import RowPins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings


def lay_out(facts: Facts, settings: "Settings") -> Layout:
    required(settings, "width", "height", "scan")
    scan, sets = settings["scan"], settings.get("lane_sets", 2)
    if scan > facts.max_scan:
        raise bad("scan", scan, "must be from 1 to %d for this chip" % facts.max_scan)
    channels = lanes.colors(settings, "rgb", 1)
    mapped = pixel_maps.build(settings, sets, scan, 16)
    wires = wiring.panel(settings, lanes.names(sets, len(channels)), scan, [])
    RowPins(wires)
    picture = lanes.pixel_format(settings, settings["width"] * settings["height"])

    # A line is 16 latches. Each is a packet's first word, and then a level for every chip.
    packed, bits = wires.data[1] <= 6, len(mapped.places[0])
    word = 12 if packed else 16
    latch = 4 + bits // 16 * word
    columns = lanes.columns(mapped.places, lambda n: n % 16 * latch + 4 + n // 16 * word)
    passes = [Pass(lanes.of_pins(wires, sets, channels), sets, scan, columns)]
    frame = FrameFormat(passes, 16 * latch, mapped.index, planes=16 - packed, packed=packed)
    return Layout(picture, wires, frame, (bits,))
