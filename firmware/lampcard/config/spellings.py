"""Values as datasheets, sellers and other libraries write them, turned into plain ones."""

from ..ports.pin_objects import gpio_of
from .checks import word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# These tables are texts, since a board keeps every short string that it has loaded.

# --led-multiplexing of hzeller/rpi-rgb-led-matrix, from 0.
_MULTIPLEXERS = (
    "plain stripe checkered spiral z_stripe zn_mirror_z_stripe coreman kaler z_stripe_uneven"
    " p10_128x4_z qiangli_q8 inversed_z_stripe p10_outdoor_1 p10_outdoor_2 p10_outdoor_3"
    " p10_coreman p8_outdoor flipped_stripe p10_half_scan p10_quarter_scan p3_outdoor double_z"
    " p4_outdoor"
)
# The end of a setting's name, a plain value, and the words that mean it. No end fits any setting.
_WORDS = """\
board interstate75 pico picow pico2 pico2w interstate75 interstate75w i75 i75w
scan 1 static
stream sacn e1.31 e131
stream artnet artnet
stream off false none
polarity high activehigh
polarity low activelow
 true on
 false off"""
# The end of a setting's name, and its units, each with its power of ten.
_UNITS = """\
_hz hz:0 khz:3 k:3 mhz:6 m:6
fps hz:0 fps:0
_ns ns:0 us:3 \u00b5s:3 \u03bcs:3
_ma ma:0
_ohms ohm:0 ohms:0 r:0 \u03a9:0 \u03c9:0 k:3 kohm:3 kohms:3 k\u03a9:3 k\u03c9:3
rotation deg:0 degrees:0 \u00b0:0
bits bit:0 bits:0
depth bit:0 bits:0
width px:0 pixels:0
height px:0 pixels:0"""
_RENAMED_NUMBERS = "scan pixel_map rotation stream drive_ma"
_LISTS = "pin count unused white_balance current_ma"


def meant(key: str, value: "Any") -> object:
    """The plain value, or the same one if it has no other reading. A rule still has to check it."""
    if key in ("name", "comment"):
        return _note(value)
    if key == "pins" and isinstance(value, dict):
        return {signal: _gpio(pin) for signal, pin in value.items()}
    if key in _LISTS.split() and isinstance(value, str):
        if value.count(",") > (key == "current_ma"):  # where one comma is a decimal point
            value = value.split(",")
    if isinstance(value, (list, tuple)) and key != "pixel_map":
        return [_single(key, part) for part in value]
    return _single(key, value)


def _single(key: str, value: object) -> object:
    if key == "pin":
        return _gpio(value)
    if type(value) not in ((str, int, float, bool) if key in _RENAMED_NUMBERS.split() else (str,)):
        return value
    text = "".join(str(value).lower().split())
    letters = word(value).replace("_", "").replace("raspberrypi", "")
    for line in _WORDS.split("\n"):
        ending, plain, others = line.split(" ", 2)
        if key.endswith(ending) and letters in others.split():
            return plain
    if key == "scan":
        return _scan(value, text)
    if key == "panels":
        return text.replace("\u00d7", "x").replace("*", "x").replace(",", "x").split("x")
    if key == "color_order":
        return _five_colors(letters.replace(",", "").replace("+", ""))
    if key == "pixel_map":
        names = _MULTIPLEXERS.split()
        return names[int(text)] if text.isdigit() and int(text) < len(names) else value
    number = _quantity(key, text)
    return "270" if key == "rotation" and number == "-90" else number


def _note(value: object) -> object:
    if isinstance(value, (list, tuple)) and all(isinstance(line, str) for line in value):
        return "\n".join(value)
    return str(value) if type(value) in (int, float) else value


def _scan(value: object, text: str) -> object:
    """1/16, 1:16, 16S, S16 or 1/16 scan. In Python, a bare 1/16 is a number below 1."""
    if isinstance(value, float) and 0.01 < value < 1:
        lines = round(1 / value)
        return lines if abs(lines * value - 1) < 1e-4 else value
    text = text.replace("scan", "").replace("duty", "").strip("s-")
    return text[2:] if text[:2] in ("1/", "1:") else text


def _five_colors(order: str) -> str:
    """The whites follow the colours that are named. Sellers call the pair WW or CCT."""
    if order[3:] in ("", "w", "ww", "cct"):
        return order[:3] + "wy"
    return order + "w" * (order[3:] == "y")


def _gpio(pin: object) -> object:
    if not isinstance(pin, str):
        number = gpio_of(pin)
        return pin if number is None else number
    text = word(pin).replace("_", "").replace("board.", "")
    for prefix in ("gpio", "gp"):
        if text.startswith(prefix) and text[len(prefix) :].isdigit():
            return int(text[len(prefix) :])
    return pin


def _quantity(key: str, text: str) -> str:
    """Without its unit. The point is moved as text, since a board's floats have 7 digits."""
    if key.endswith("_ohms") and "k" in text and text[-1].isdigit():
        text = text.replace("k", ".") + "k"  # 4k7
    end = len(text) - len(text.lstrip("-0123456789.,_"))
    digits, unit, power = text[:end].replace("_", ""), text[end:], 0
    for line in _UNITS.split("\n"):
        ending, units = line.split(" ", 1)
        for each in units.split() if key.endswith(ending) else ():
            if each[:-2] == unit:
                unit, power = "", int(each[-1])
    groups = digits.split(",")
    if len(groups) > 1 and not power and groups[0] != "0" and {len(g) for g in groups[1:]} == {3}:
        digits = "".join(groups)
    elif len(groups) == 2 and len(groups[1]) != 3:  # 1,500 MHz could be either
        digits = ".".join(groups)
    parts = digits.split(".") + [""]
    if len(parts) > 3 or not digits.strip("-."):
        return text
    fraction = parts[1] + "0" * power
    rest = fraction[power:].rstrip("0")
    return parts[0] + fraction[:power] + (rest and "." + rest) + unit
