"""Plans the bit times and the trailer of SM16705PD strings."""

from ...config.errors import bad
from ...planning.layout import Layout
from ...planning.plan import Timing, cycles
from .plan import Facts, StringPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings

_SIBLING_GAIN = 0  # the SM16825E's lowest current
_MAX_TRAILER = 32


def plan(facts: Facts, layout: Layout, settings: "Settings", clock_hz: int) -> StringPlan:
    divider = cycles(20, clock_hz)  # so that no part of a bit needs more than 32 cycles
    start, high, bit = (
        (2 * ns * clock_hz + divider * 10**9) // (2 * divider * 10**9)
        for ns in (facts.high_0_ns, facts.high_1_ns, facts.bit_ns)
    )
    if bit - high < 3:
        raise ValueError("the system clock, %d Hz, is too slow for 800 kbps" % clock_hz)
    values = {"START": start, "DATA": high - start, "STOP": bit - high}
    trailers = _trailers(settings)
    bit_ns = bit * divider * 1e9 / clock_hz
    frame_us = (layout.frame.size + 8 * len(trailers[0]) + facts.reset_bits) * bit_ns / 1000
    timing = Timing(
        ("chip", settings["chip"]),
        ("strings", len(layout.chains)),
        ("longest", max(layout.chains)),
        ("bit_ns", bit_ns),
        ("frame_us", frame_us),
        ("fps", 1e6 / frame_us),
        ("levels", 65536),
        ("ram_bytes", layout.ram_bytes(2)),
    )
    return StringPlan(settings, clock_hz, timing, facts, divider, values, trailers)


def _trailers(settings: "Settings") -> "tuple[bytes, bytes]":
    """The bytes after the last chip's, in a picture and in the standby command."""
    trailer, standby = settings.get("trailer", "none"), settings.get("standby_trailer")
    if trailer != "sm16825" and "trailer_gain" in settings:
        raise bad("trailer_gain", settings["trailer_gain"], 'applies only to trailer="sm16825"')
    if trailer == "sm16825":
        # Five 5-bit gains, two mode bits (01 is the datasheet's standby code), five ones.
        word = settings.get("trailer_gain", _SIBLING_GAIN) * 0x108421 << 7 | 0x1F
        trailer = word.to_bytes(4, "big")
        standby = standby or (word | 0x20).to_bytes(4, "big")
    elif trailer == "none":
        trailer = b""
    for key, value in (("trailer", trailer), ("standby_trailer", standby)):
        if isinstance(value, str) or len(value or "") > _MAX_TRAILER:
            names = '"none", "sm16825" or ' * (key == "trailer")
            raise bad(key, value, "must be %sup to %d bytes" % (names, _MAX_TRAILER))
    return bytes(trailer), bytes(standby or b"")
