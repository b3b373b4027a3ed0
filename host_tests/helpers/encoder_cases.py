"""Layouts of every kind, with random pixels and the frame that the twin makes of them."""

import functools
import random
from array import array
from binascii import crc32

from lampcard.chips.profile import design, resolve
from lampcard.encoding.frame import Frame
from lampcard.encoding.twin import TwinEncoder
from lampcard.planning import gamma
from lampcard.planning.layout import BLACK_BYTES
from lampcard_tools.board.short_names import shortened

DP = {"chip": "dp3364s", "width": 32, "height": 16, "scan": 8}
CYT = {"chip": "cyt5024", "width": 32, "height": 8, "scan": 4}
STRING = {"chip": "sm16705pd", "pin": 3, "count": 20}
BALANCE = {"white_balance": (1, 0.7, 0.4)}
_SHUFFLED = random.Random(1).sample(range(-1, 256), 256)
_MIRRORED = [row * 32 + 31 - x for row in range(8) for x in range(32)]

CASES = {
    "panel": DP | BALANCE,
    "16 planes": DP | BALANCE | {"chip": "dp3252"},
    "16-bit, 16 planes": DP | {"chip": "dp3252", "depth": 16, "width": 16},
    "tall": DP | {"width": 16, "height": 40, "scan": 20},
    "rgb565": DP | BALANCE | {"pixel_format": "rgb565"},
    "16-bit": DP | BALANCE | {"depth": 16, "width": 16},
    "turned": DP | {"width": 16, "height": 32, "rotation": 90, "color_order": "bgr"},
    "upside down": DP | {"rotation": 180},
    "serpentine": DP | {"width": 16, "height": 32, "panels": (1, 2), "serpentine": True},
    "folded": DP | {"width": 16, "scan": 4, "pixel_map": "p10_outdoor_3"},
    "alternating": DP | {"width": 16, "scan": 4, "pixel_map": "p3_outdoor"},
    "unused outputs": DP | {"width": 26, "unused": (0, 17)},
    "one lane": DP | {"height": 8, "lane_sets": 1, "color_order": "g"},
    "two colours": DP | {"color_order": "rg"},
    "regular table": CYT | {"pixel_map": _MIRRORED},
    "random table": CYT | {"pixel_map": _SHUFFLED},
    "random table, rgb565": CYT | {"pixel_map": _SHUFFLED, "pixel_format": "rgb565"},
    "1 plane": CYT | {"bits": 1},
    "11 planes": CYT | BALANCE | {"bits": 11},
    "16-bit planes": CYT | {"bits": 12, "depth": 16},
    "interleaved": CYT | BALANCE | {"interleaved": True},
    "tube": {"chip": "cyt5024", "count": 20},
    "one chip": STRING | {"count": 1},
    "long string": STRING | {"count": 275, "white_balance": (1, 0.9, 0.8, 0.7, 0)},
    "16-bit string": STRING | {"depth": 16, "gamma": 2.8},
    "uneven strings": STRING | {"pin": (2, 9, 4), "count": (37, 2, 20), "color_order": "ygwrb"},
    "string matrix": {"chip": "sm16705pd", "pin": 3, "width": 5, "height": 4, "serpentine": True},
}


class Packed(array):
    """Prints as bytes: a long list in the source would overflow CircuitPython's small stack."""

    def __repr__(self):
        return f"array({self.typecode!r}, {self.tobytes()!r})"


def encoded(encoder, tables, frame):
    """What an encoder leaves in a frame that held something else, and the lanes that it lit."""
    frame.fill(b"U")
    lit = encoder.encode(encoder.prepare(tables), frame)
    return b"".join(frame.pieces), lit


@functools.cache
def case(name):
    """(layout, tables, pixels, frame, lit lanes)."""
    settings = resolve(None, CASES[name])
    layout, _ = design(settings, 125_000_000)
    tables = gamma.tables(layout.picture, settings, (1 << layout.frame.planes) - 1)
    noise = random.Random(name).randbytes(layout.picture.count * layout.picture.pixel_bytes)
    pixels = bytearray(BLACK_BYTES) + noise
    if name == "uneven strings":  # the second is dark
        pixels[BLACK_BYTES + 5 * 37 : BLACK_BYTES + 5 * 39] = bytes(10)
    return (
        layout,
        tables,
        pixels,
        *encoded(TwinEncoder(layout, pixels), tables, Frame(layout.frame)),
    )


def script(name, module, maker):
    """A program for a board that encodes a case, and prints what `expected` returns."""
    layout, tables, pixels, _, _ = case(name)
    settings = resolve(None, CASES[name])
    if isinstance(settings.get("pixel_map"), array):
        settings["pixel_map"] = Packed("h", settings["pixel_map"])
    packed = [([Packed("I", piece) for piece in t.curve], t.top, t.drop) for t in tables]
    return f"""
from array import array
from binascii import crc32
from lampcard.chips import catalog
from lampcard.encoding.frame import Frame
from lampcard.planning.gamma import Table
from lampcard.encoding.{module} import {maker}
layout = catalog.find({settings["chip"]!r}).layout({settings!r})
encoder, frame = {maker}(layout, {pixels!r}), Frame(layout.frame)
frame.fill(b"U")
lit = encoder.encode(encoder.prepare([Table(*table) for table in {packed!r}]), frame)
check = 0
for piece in frame.pieces:
    check = crc32(piece, check)
print(check, lit * {int(layout.frame.track_lit)})
"""


def expected(name):
    layout, _, _, frame, lit = case(name)
    return f"{crc32(frame)} {lit * layout.frame.track_lit}"


def on_a_board(board):
    """What each case prints, on a board that holds `files`."""
    return {
        name: board.run(f"import sys; __import__('case{n}'); del sys.modules['case{n}']").strip()
        for n, name in enumerate(CASES)
    }


def files(module, maker):
    scripts = (shortened(script(name, module, maker), "case.py") for name in CASES)
    return {f"case{n}.py": text.encode() for n, text in enumerate(scripts)}
