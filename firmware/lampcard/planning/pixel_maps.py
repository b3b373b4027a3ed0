"""Pixel maps: which pixel each output of a chain lights on each scan line.

A lane set's rows form bands of `scan` rows, band 0 on top. A tile lists runs of
"band:first x>last x" in the order they are shifted, and repeats across the panel.
"""

from ..config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterator

    from ..config.types import Settings

    Place = tuple[int, int]
    Outputs = list[Place | None]  # None has no LED

# A span in braces is a fraction of the panel's width. "turned" puts the panel upside down.
# Names and shapes follow the multiplexers of hzeller/rpi-rgb-led-matrix, numbered as there.
TILES = {
    "plain": "0:0>0",
    "stripe": "1:0>{1} 0:0>{1}",  # 1
    "checkered": "1:0>{2} 0:0>{2}",  # 2
    "spiral": "0:{4}>0 1:0>{4}",  # 3
    "z_stripe": "0:0>7 1:0>7",  # 4
    "zn_mirror_z_stripe": "0:0>3 1:0>7 0:4>7",  # 5
    "coreman": "0:0>{2} 1:0>{2}",  # 6
    "kaler": "2:7>0 3:0>7 2:15>8 3:8>15 2:23>16 3:16>23 2:31>24 3:24>31"  # 7
    " 0:7>0 1:0>7 0:15>8 1:8>15 0:23>16 1:16>23 0:31>24 1:24>31",
    "z_stripe_uneven": "1:0>7 0:0>7",  # 8
    "p10_128x4_z": "turned 0:7>0 1:0>7 2:7>0 3:0>7",  # 9
    "qiangli_q8": "1:0>3 0:0>3",  # 10
    "inversed_z_stripe": "1:0>7 0:7>0",  # 11
    "p10_outdoor_1": "1:7>0 0:7>0",  # 12
    "p10_outdoor_2": "0:7>0 1:0>7",  # 13
    "p10_outdoor_3": "0:0>7 1:7>0",  # 14
    "p10_coreman": "3:0>7 2:0>7 3:8>15 2:8>15 3:16>23 2:16>23 3:24>31 2:24>31"  # 15
    " 1:0>7 0:0>7 1:8>15 0:8>15 1:16>23 0:16>23 1:24>31 0:24>31",
    "p8_outdoor": "turned 0:7>0 1:0>7",  # 16
    "flipped_stripe": "0:0>{1} 1:0>{1}",  # 17
    "p10_half_scan": "3:0>7 2:7>0 1:0>7 0:7>0",  # 18
    "p10_quarter_scan": "3:0>7 2:0>7 1:0>7 0:0>7",  # 19
    "p3_outdoor": "1:0>0 0:0>0",  # 20
    "double_z": "1:0>{4} 0:0>{4}",  # 21
    "p4_outdoor": "0:7>0 1:0>7",  # 22
}
# Lane sets side by side, and which of them has the left half.
HALVES = {"halves": 1, "halves_swapped": 0}
_DEFAULTS = {1: "plain", 2: "stripe", 4: "p10_quarter_scan"}
_MAX_PIXELS = 32768


class PixelMap:
    """``places[set][column]`` is (pixel on line 0, step to the next line); pixel -1 is no LED.

    With an explicit table, that is ``index``, and the places walk it instead.
    """

    def __init__(self, places: "list[list[Place]]", index: "array[int] | None" = None) -> None:
        self.places, self.index = places, index


def build(settings: "Settings", sets: int, scan: int, multiple: int) -> PixelMap:
    """The map of a display whose chain has a whole ``multiple`` of outputs."""
    width, height = settings["width"], settings["height"]
    if width * height > _MAX_PIXELS:
        raise bad("width x height", (width, height), "at most %d pixels" % _MAX_PIXELS)
    table = settings.get("pixel_map")
    if table is not None and not isinstance(table, str):
        return _explicit(settings, table, sets, scan, multiple)

    rotation = settings.get("rotation", 0)
    if rotation % 90:
        raise bad("rotation", rotation, "must be 0, 90, 180 or 270")
    across, down = (height, width) if rotation % 180 else (width, height)
    grid = settings.get("panels", (1, 1))
    if len(grid) != 2 or across % grid[0] or down % grid[1]:
        raise bad("panels", grid, "must be [across, down], dividing %dx%d" % (across, down))
    w, h = across // grid[0], down // grid[1]
    turned, outputs = _panel(table, w, h, sets, scan)
    outputs = [_with_gaps(lane, settings.get("unused", ()), multiple) for lane in outputs]

    def pixel(x: int, y: int) -> int:
        for side in (across, down, across)[: rotation // 90]:  # undo a clockwise quarter turn
            x, y = y, side - 1 - x
        return y * width + (width - 1 - x if settings.get("mirror") else x)

    places: list[list[Place]] = [[] for _ in range(sets)]
    for column, row, upside_down in chained(settings, grid):
        flip = upside_down != turned
        step = pixel(0, -1 if flip else 1) - pixel(0, 0)
        for lane, chain in zip(outputs, places):
            for spot in lane:
                if spot is None:
                    chain.append((-1, 0))
                else:
                    x, y = (w - 1 - spot[0], h - 1 - spot[1]) if flip else spot
                    chain.append((pixel(w * column + x, h * row + y), step))
    return PixelMap(places)


def chained(settings: "Settings", grid: "tuple[int, ...]") -> "Iterator[tuple[int, int, bool]]":
    """(column, row, upside down) of each panel, in the order that their data is sent.

    Upright, a panel takes data on its right and passes the first on to the farthest. A string's
    tile takes it on its left, and keeps the first.
    """
    across, down = grid
    snake = settings.get("serpentine", False)
    upward = back = False  # whether the order runs up the wall, and from right to left
    if "input_corner" in settings:
        corner = settings["input_corner"]
        upward, back = corner.startswith("top"), corner.endswith("left")
        if "pin" in settings:
            upward, back = not upward, not back
        elif snake and down % 2 == 0:
            back = not back
    for row in range(down):
        for n in range(across):
            yield across - 1 - n if back else n, down - 1 - row if upward else row, back
        back = back != snake


def _panel(
    name: "str | None", w: int, h: int, sets: int, scan: int
) -> "tuple[bool, list[Outputs]]":
    """Whether one panel is turned, and each lane set's (x, y) on line 0 in shifting order."""
    if name is None and sets == 2 and h == scan:
        name = "halves"
    key = name and name.replace(" ", "_").replace("-", "_")
    if key in HALVES:
        if sets != 2 or h != scan or w % 2:
            raise bad("pixel_map", name, "needs two lane sets, and a panel as high as scan")
        lefts = (w // 2, 0) if HALVES[key] else (0, w // 2)
        return False, [[(left + x, 0) for x in range(w // 2)] for left in lefts]

    if h % (sets * scan):
        raise bad("scan", scan, "times %d lane sets, it must divide the height, %d" % (sets, h))
    bands = h // (sets * scan)
    key = key or _DEFAULTS.get(bands)
    if key is None:
        text = " ".join("%d:0>{1}" % band for band in range(bands - 1, -1, -1))
    else:
        text = TILES.get(key, name or "")
    for part in (1, 2, 4):
        text = text.replace("{%d}" % part, str(max(w // part - 1, 0)))
    turned = text.startswith("turned")
    tile = _tile(name, text[6:] if turned else text, w * bands)
    step = max(x for x, _ in tile) + 1
    if w % step or sorted(tile) != [(x, band) for x in range(step) for band in range(bands)]:
        need = "must cover each pixel once; a %dx%d panel at scan=%d has %d band(s) a lane set"
        raise bad("pixel_map", name or key, need % (w, h, scan, bands))
    return turned, [
        [(left + x, (n * bands + band) * scan) for left in range(0, w, step) for x, band in tile]
        for n in range(sets)
    ]


def _tile(name: "str | None", text: str, limit: int) -> "list[Place]":
    """(x, band) for each output of a tile."""
    tile: list[Place] = []
    try:
        for mark in ":>":
            text = text.replace(" " + mark, mark).replace(mark + " ", mark)
        for run in text.split():
            band, span = run.split(":")
            first, last = (int(end) for end in span.split(">"))
            way = 1 if last >= first else -1
            tile += [(x, int(band)) for x in range(first, last + way, way)[: limit + 1 - len(tile)]]
    except (ValueError, OverflowError):
        tile = []
    if not tile:
        names = ", ".join(sorted(list(TILES) + list(HALVES)))
        raise bad("pixel_map", name, 'must be a tile like "1:0>7 0:7>0", a table, or: ' + names)
    return tile


def _with_gaps(lane: "Outputs", unused: "tuple[int, ...]", multiple: int) -> "Outputs":
    length = len(lane) + len(unused)
    length += -length % multiple
    if len(set(unused)) != len(unused) or (unused and max(unused) >= length):
        raise bad("unused", unused, "must be different positions below %d" % length)
    lane = lane + [None] * (length - len(lane) - len(unused))
    for position in sorted(unused):
        lane.insert(position, None)
    return lane


def _explicit(
    settings: "Settings", table: "array[int]", sets: int, scan: int, step: int
) -> PixelMap:
    for key in ("panels", "serpentine", "input_corner", "rotation", "mirror", "unused"):
        if settings.get(key):
            raise bad(key, settings[key], "cannot be combined with a pixel_map table")
    columns = len(table) // (sets * scan)
    if not table or len(table) % (sets * scan * step):
        need = "lane sets (%d) x scan (%d) x outputs (a multiple of %d)" % (sets, scan, step)
        raise ValueError("pixel_map has %d entries, but must have %s" % (len(table), need))
    pixels = settings["width"] * settings["height"]
    if max(table) >= pixels or min(table) < -1:
        raise bad("pixel_map", (min(table), max(table)), "entries run from -1 to %d" % (pixels - 1))
    places = [[(n * scan * columns + c, columns) for c in range(columns)] for n in range(sets)]
    return PixelMap(places, table)
