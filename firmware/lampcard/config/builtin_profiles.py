"""Built-in profiles. None was tried on a panel by this project; each says what it rests on."""

from .checks import nearest, word
from .errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Settings


def _panel(chip: str, width: int, height: int, scan: int, **more: object) -> "Settings":
    return dict(chip=chip, width=width, height=height, scan=scan, **more)


# The factory registers of a 1/64 HUB320 module, from hzeller/rpi-rgb-led-matrix's tracker.
_FACTORY = {
    0x04: 0x1A, 0x05: (4, 4, 0), 0x06: 0x39, 0x07: (0, 0x0C, 0x0C), 0x08: 0x7F,
    0x09: (0x68, 0x6B, 0x61), 0x0A: (0xBE, 0xBF, 0xBE), 0x0B: (0x28, 0x2B, 0x31), 0x0C: 0x58,
    0x0D: (8, 0x12, 0x18), 0x0E: (8, 0x0B, 1), 0x0F: 0x20, 0x15: (0, 4, 4),
}  # fmt: skip
_MANY, _ONE, _SHEET = "several field reports", "one field report", "datasheet only"

# name: (how well attested, what it is, settings)
PROFILES: "dict[str, tuple[str, str, Settings]]" = {
    "dp3364s-128x64": (
        _MANY, "1/32 scan, binary rows (TC7262)", _panel("dp3364s", 128, 64, 32),
    ),
    "dp3364s-128x64-dp32020": (
        _MANY, "1/32 scan, DP32020 shift-register rows",
        _panel("dp3364s", 128, 64, 32, row_driver="shift"),
    ),
    "dp3364s-128x64-scan64": (
        _ONE, "1/64 scan, DP32020B rows, R2 G2 B2 on the left half",
        _panel("dp3364s", 128, 64, 64, row_driver="shift", pixel_map="halves"),
    ),
    "dp3364s-128x64-factory": (
        "field reports disagree", "1/32 scan, a module maker's registers",
        _panel("dp3364s", 128, 64, 32, registers=_FACTORY, mode="frame_sync", mode_code=1),
    ),
    "dp3364s-160x80": (
        _ONE, "P2, 1/40 scan, RUL5158E rows, red and blue swapped",
        _panel("dp3364s", 160, 80, 40, row_driver="shift_blank", color_order="bgr"),
    ),
    "dp3364s-64x32": (_ONE, "Cailiang P5, 1/16 scan", _panel("dp3364s", 64, 32, 16)),
    "dp3364s-256x128": (
        "no success reported", "Ever Shine P1.25, 1/64 scan, RUL5158E rows; needs a Pico 2",
        _panel("dp3364s", 256, 128, 64, row_driver="shift_blank"),
    ),
    "dp3356-128x64": (
        _ONE, "Qiangli Q2.5, 1/32 scan, DP32020A rows, driven as a DP3264S",
        _panel("dp3264s", 128, 64, 32, row_driver="shift"),
    ),
    "dp3264s-128x128": (
        "one field report; layout assumed", "half of an XP1.25 HUB320 module, 1/64 scan, HX6158",
        _panel("dp3264s", 128, 128, 64, row_driver="shift_blank"),
    ),
    "dp3265s-64x32": (
        "one field report; fold assumed", "1/8 scan, SM5166 rows", _panel("dp3265s", 64, 32, 8),
    ),
    "dp3265s-104x52": (
        "one field report; fold and unused outputs assumed", "1/13 scan, DP32020A rows",
        _panel(
            "dp3265s", 104, 52, 13, row_driver="shift",
            unused=list(range(104, 112)) + list(range(216, 224)),
        ),
    ),
    "dp3252-64x32": (_SHEET, "1/16 scan, binary rows", _panel("dp3252", 64, 32, 16)),
    "cyt5024-static": (
        _SHEET, "reference design 1: one chain through a red, a green and a blue chip",
        _panel("cyt5024", 16, 1, 1, lane_sets=1, interleaved=True),
    ),
    "cyt5024-scan4": (
        _SHEET, "reference design 2: four one-hot, active-low rows",
        _panel(
            "cyt5024", 16, 4, 4, lane_sets=1, interleaved=True, row_driver="one_hot",
            select_polarity="low",
        ),
    ),
    "cyt5024-scan8": (
        _SHEET, "reference design 3: 74HC138 rows, one colour",
        _panel("cyt5024", 16, 8, 8, lane_sets=1, color_order="r"),
    ),
    "cyt5024-scan8-rg": (
        _SHEET, "reference design 3: 74HC138 rows, red and green",
        _panel("cyt5024", 16, 8, 8, lane_sets=1, color_order="rg"),
    ),
    "cyt5024-tube": (
        _SHEET, "reference design 4: a metre of guardrail tube, as a strip",
        {"chip": "cyt5024", "count": 16},
    ),
    "hub75-64x32": ("common layout", "plain RGB panel, 1/16 scan", _panel("cyt5024", 64, 32, 16)),
    "hub75-64x64": ("common layout", "plain RGB panel, 1/32 scan", _panel("cyt5024", 64, 64, 32)),
    "hub12-32x16": (
        "common layout", "P10, one colour, 1/4 scan, OE and data inverted",
        _panel(
            "cyt5024", 32, 16, 4, lane_sets=1, color_order="r", pixel_map="p10_quarter_scan",
            oe_polarity="high", data_polarity="low",
        ),
    ),
    "hub08-64x32": (
        "common layout; polarities assumed", "red and green, 1/16 scan",
        _panel("cyt5024", 64, 32, 16, color_order="rg"),
    ),
    "sm16705pd-60": (
        _SHEET, "a string of 60 chips on GP15", {"chip": "sm16705pd", "count": 60, "pin": 15},
    ),
}  # fmt: skip


def find(name: str) -> "Settings":
    """The settings of a built-in profile, not yet cleaned."""
    key = word(name).replace("_", "-")
    if key not in PROFILES:
        raise bad("profile", name, "no such profile; did you mean %s?" % nearest(key, PROFILES))
    return PROFILES[key][2]
