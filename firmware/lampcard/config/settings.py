"""The keywords of `open` that chips share, and how changes are laid over settings."""

from .checks import integer, word
from .errors import bad
from .paths import PROFILE_VERSION
from .rules import Choice, FiveColors, Flag, Note, Number, Numbers, PixelMap, Rule, Table, Tone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Settings

COMMON: "dict[str, Rule]" = {
    "chip": Rule(),
    "name": Note(),
    "comment": Note(),
    "brightness": Tone(),
    "gamma": Tone(),
    "white_balance": Tone(),
    "color_order": FiveColors(),
    "depth": Number(8, 16),
    "width": Number(1, 4096),
    "height": Number(1, 4096),
    "pixel_map": PixelMap(),
    "panels": Numbers(1, 4096),
    "serpentine": Flag(),
    "input_corner": Choice("bottom_right bottom_left top_right top_left"),
    "rotation": Number(0, 270),
    "mirror": Flag(),
    "unused": Numbers(0, 4095),
    "drive_ma": Choice("2 4 8 12"),
    "stream": Choice("off usb fastusb ddp sacn artnet"),
    "universe": Number(0, 63999),
    "universe_size": Number(1, 512),
    "stream_format": Choice("rgb rgbw rgbwy rgb16 rgbw16 rgbwy16"),
    "wall_x": Number(0, 1_000_000),
    "wall_y": Number(0, 4095),
    "wall_width": Number(1, 8192),
}


def named(given: dict) -> "Settings":
    """Keys in their clean spelling, without the format's version, which is checked."""
    result: Settings = {}
    for key in given:
        if word(key) in result:
            raise ValueError("%s is given twice" % word(key))
        result[word(key)] = given[key]
    version = result.pop("version", PROFILE_VERSION)
    if integer("version", version, 1, 1 << 29) > PROFILE_VERSION:
        newer = "this lampcard reads up to %d; install a newer one" % PROFILE_VERSION
        raise bad("version", version, newer)
    return result


def apply(base: "Settings", changes: "Settings", chip: str, rules: "dict[str, Rule]") -> "Settings":
    """Clean settings with plain, `named` changes laid over them. None removes a setting."""
    for key in list(base) + list(changes):
        value = changes.get(key, base.get(key))
        if key not in rules and (value is not None or key not in base):
            raise bad(key, value, "not a setting of " + chip)

    result = dict(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
            continue
        rule = rules[key]
        if isinstance(rule, Table):
            result[key] = rule.merged(key, base.get(key, {}), value)
        else:
            result[key] = rule.clean(key, value)
    result["chip"] = chip
    return result
