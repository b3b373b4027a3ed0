"""The layout of a DP33xx panel."""

from ...config.checks import required
from ...config.errors import bad
from ...planning import lanes, pixel_maps, wiring
from ...planning.layout import FrameFormat, Layout, Pass
from .plan import Facts
from .slots import latch_bytes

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
    idle_high = ["oe"] if settings.get("row_polarity") == "low" else []
    wires = wiring.panel(settings, lanes.names(sets, len(channels)), scan, idle_high)
    picture = lanes.pixel_format(settings, settings["width"] * settings["height"])

    # Where a level's top bit is always 0 and the data pins are adjacent, a quarter can be left out.
    packed = settings.get("grey_bits", facts.max_bits) < 16 and wires.data[1] <= 6
    bits = len(mapped.places[0])
    latch, first, word = latch_bytes(bits, packed), 4 * packed, 12 if packed else 16
    # 10.2: 16 latches a line, each after one word for every chip.
    columns = lanes.columns(mapped.places, lambda n: n % 16 * latch + first + n // 16 * word)
    passes = [Pass(lanes.of_pins(wires, sets, channels), sets, scan, columns)]
    frame = FrameFormat(passes, 16 * latch, mapped.index, planes=16 - packed, packed=packed)
    return Layout(picture, wires, frame, (bits,))
