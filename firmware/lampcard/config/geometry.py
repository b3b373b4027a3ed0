"""A profile describes a physical panel: what follows when it is turned, chained or resized."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Settings


def panel_size(settings: "Settings") -> "tuple[int, int] | None":
    """One panel's width and height before any rotation. None if the settings do not tell."""
    grid = settings.get("panels", (1, 1))
    if "width" not in settings or "height" not in settings or len(grid) != 2:
        return None
    across, down = _turned(settings, settings["width"], settings["height"])
    return None if across % grid[0] or down % grid[1] else (across // grid[0], down // grid[1])


def _turned(settings: "Settings", width: int, height: int) -> "tuple[int, int]":
    return (height, width) if settings.get("rotation", 0) % 180 else (width, height)


def following(base: "Settings", merged: "Settings", given: "Settings") -> "Settings":
    """The further changes that keep each panel as it is in ``base``."""
    size, grid = panel_size(base), merged.get("panels", (1, 1))
    if not size or len(grid) != 2 or ("width" in given and "height" in given):
        return {}
    width, height = _turned(merged, size[0] * grid[0], size[1] * grid[1])
    more: Settings = {"width": width, "height": height}
    if "pin" in base and grid != base.get("panels", (1, 1)):
        if isinstance(base.get("count"), int):  # equal shares, which is the default
            more["count"] = None
        if "panels" not in base and "pixel_map" not in base:
            more["pixel_map"] = _as_tile(base, *size)
            more["serpentine"] = more["input_corner"] = None
    return {key: more[key] for key in more if key not in given}


def _as_tile(matrix: "Settings", width: int, height: int) -> str:
    """A string matrix's own wiring, since serpentine and input_corner will now place the tiles."""
    side, end = matrix.get("input_corner", "top_left").split("_")
    runs = []
    for n in range(height):
        back = (end == "right") != (matrix.get("serpentine", False) and n % 2 == 1)
        row = n if side == "top" else height - 1 - n
        runs.append("%d:%d>%d" % (row, (width - 1) * back, (width - 1) * (not back)))
    return " ".join(runs)


def warnings(base: "Settings", merged: "Settings", given: "Settings") -> "list[str]":
    """What is allowed, but seldom meant."""
    return [text for text in (_new_fold(base, merged, given), _repeated_pixel(merged)) if text]


def _new_fold(base: "Settings", merged: "Settings", given: "Settings") -> str:
    before, after = panel_size(base), panel_size(merged)
    if not before or not after or "scan" not in base or "pixel_map" in merged:
        return ""
    if after[1] == before[1] or "scan" in given or "lane_sets" in given:
        return ""
    rows = merged["scan"] * merged.get("lane_sets", 2)
    if after[1] % rows or after[1] == rows:
        return ""
    return (
        "this size makes each panel %dx%d, and at scan=%d that implies a fold in %d, which the"
        " profile's %dx%d panel lacks. To turn or chain it, give rotation or panels and no size;"
        " for a folded panel, give its pixel_map"
    ) % (after + (merged["scan"], after[1] // rows) + before)


def _repeated_pixel(settings: "Settings") -> str:
    """Either alone has its uses: two panels that show the same, or a shape with holes."""
    table, width = settings.get("pixel_map", ""), settings.get("width", 0)
    count = width * settings.get("height", 0)
    if isinstance(table, str) or count > 32768:
        return ""
    seen, twice = bytearray(count // 8 + 1), -1
    for pixel in table:
        if 0 <= pixel < count:
            if twice < 0 and seen[pixel >> 3] >> (pixel & 7) & 1:
                twice = pixel
            seen[pixel >> 3] |= 1 << (pixel & 7)
    for pixel in range(count if twice >= 0 else 0):
        if not seen[pixel >> 3] >> (pixel & 7) & 1:
            text = "pixel_map has pixel %d (x=%d, y=%d) twice, and pixel %d (x=%d, y=%d) is missing"
            places = [(n, n % width, n // width) for n in (twice, pixel)]
            return text % (places[0] + places[1])
    return ""
