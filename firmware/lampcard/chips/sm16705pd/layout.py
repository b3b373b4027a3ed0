"""The layout of up to 8 SM16705PD strings.

Shorter strings start later, so that all end together, share one trailer and update at once.
"""

from array import array

from ...config.checks import required
from ...config.errors import bad
from ...planning import lanes, pixel_maps, wiring
from ...planning.layout import FrameFormat, Layout, Pass, Wires
from ...ports.pins import LONG_STRING, STRING, STRING_CHIPS
from .plan import CHIP_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

_GEOMETRY = "height pixel_map panels serpentine input_corner rotation mirror unused".split()


def lay_out(settings: "Settings") -> Layout:
    required(settings, "pin")
    gpios = settings["pin"] if isinstance(settings["pin"], tuple) else (settings["pin"],)
    if not 1 <= len(gpios) <= 8:
        raise bad("pin", gpios, "must be one pin, or a list of up to 8")
    signals = {"d%d" % n: gpio for n, gpio in enumerate(gpios)}
    wiring.refuse_clashes("pin", signals)
    first, span = wiring.data_window("pin", signals)

    index = _matrix(settings) if "width" in settings else None
    counts = _counts(settings, len(gpios), index)
    total = settings["width"] * settings["height"] if index else sum(counts)
    picture = lanes.pixel_format(settings, total, 5, deep_gamma=1.0)
    role = STRING if max(counts) <= STRING_CHIPS[STRING] else LONG_STRING
    pins = {gpio: (0, role) for gpio in gpios}
    wires = Wires(signals, pins, (first, span), [], wiring.window(gpios))

    # A line is a chip. There is one pass for each stretch in which the same strings are sending.
    order = lanes.colors(settings, "rgbwy", 5)
    passes = []
    lengths = sorted(set(counts), reverse=True) + [0]
    for left, shorter in zip(lengths, lengths[1:]):
        active = [n for n in range(len(gpios)) if counts[n] >= left]
        columns = array("i")
        for slot, channel in enumerate(order):
            columns.extend(array("i", [16 * slot, channel]))
            for n in active:
                columns.extend(array("i", [sum(counts[: n + 1]) - left, 1]))
        sending = [(gpios[n] - first, source, 0) for source, n in enumerate(active)]
        passes.append(Pass(sending, len(active), left - shorter, columns, lengths[0] - left))
    return Layout(picture, wires, FrameFormat(passes, CHIP_BITS, index, track_lit=True), counts)


def _matrix(settings: "Settings") -> "array[int]":
    """The pixel of each chip. Unless told otherwise, every row is a panel of its own."""
    required(settings, "width", "height")
    if "auto_write" in settings:
        raise bad("auto_write", settings["auto_write"], "applies only to a strip, not a matrix")
    geometry = dict(settings)
    if "panels" not in settings and "pixel_map" not in settings:
        turned = settings.get("rotation", 0) % 180
        geometry["panels"] = (1, settings["width" if turned else "height"])
    mapped = pixel_maps.build(geometry, 1, 1, 1)
    return mapped.index or array("h", [pixel for pixel, _ in mapped.places[0]])


def _counts(settings: "Settings", strings: int, index: "array[int] | None") -> "tuple[int, ...]":
    if not index:
        for key in _GEOMETRY:
            if key in settings:
                raise bad(key, settings[key], "needs width and height, which make a matrix")
        required(settings, "count")
    count = settings.get("count") or len(index or ()) // strings
    counts = count if isinstance(count, tuple) else (count,) * strings
    if len(counts) != strings or not 1 <= min(counts) <= max(counts) <= STRING_CHIPS[LONG_STRING]:
        each = "must be from 1 to %d, or one such number for each pin"
        raise bad("count", count, each % STRING_CHIPS[LONG_STRING])
    if index and sum(counts) != len(index):
        raise bad("count", count, "the strings must add up to the matrix, %d chips" % len(index))
    return counts
