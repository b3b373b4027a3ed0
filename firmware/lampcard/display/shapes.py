"""Ellipses and polygons, made of a canvas's lines."""

from ..config.errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .types import Canvas

    Corners = list[tuple[int, int]]

_MAX_RADIUS = 8191  # an ellipse takes a step for each row, on the display or off it


def ellipse(
    d: "Canvas", x: int, y: int, x_radius: int, y_radius: int, color: object, fill: bool
) -> None:
    """The pixels whose centres lie in the ellipse that is 2 * radius + 1 across and down."""
    d.hline(x, y, 0, color)  # which checks them, even if there is no row
    for radius in (x_radius, y_radius):
        if type(radius) is not int or radius > _MAX_RADIUS:
            raise bad("radius", radius, "must be a whole number, up to %d" % _MAX_RADIUS)
    wide, high = (2 * x_radius + 1) ** 2, (2 * y_radius + 1) ** 2
    inner = x_radius
    for down in range(y_radius + 1 if x_radius >= 0 else 0):
        outer, room = inner, wide * (high - 4 * (down + 1) ** 2)
        while inner >= 0 and 4 * inner * inner * high > room:
            inner -= 1  # to the half width of the next row
        edge = max(outer - inner, 1)
        for row in (y - down, y + down):
            if fill or edge > outer:
                d.hline(x - outer, row, 2 * outer + 1, color)
            else:
                d.hline(x - outer, row, edge, color)
                d.hline(x + outer + 1 - edge, row, edge, color)


def polygon(d: "Canvas", points: "Iterable[Sequence[int]]", color: object, fill: bool) -> None:
    """The closed outline and, with ``fill``, what an odd number of its sides lie left of."""
    corners = _corners(points)
    d.hline(0, 0, 0, color)  # which checks it, even if there is no corner
    sides = list(zip(corners, corners[1:] + corners[:1]))
    for (x1, y1), (x2, y2) in sides:
        d.line(x1, y1, x2, y2, color)
    if not (fill and corners):
        return
    rows = [y for _, y in corners]
    for y in range(min(max(min(rows), 0), d.height), max(min(max(rows), d.height), 0)):
        # The first pixel to the right of each side that crosses this row.
        ends = [
            x1 + (y - y1) * (x2 - x1) // (y2 - y1) + 1
            for (x1, y1), (x2, y2) in sides
            if (y1 <= y) != (y2 <= y)
        ]
        ends.sort()
        for n in range(0, len(ends), 2):
            d.hline(ends[n], y, ends[n + 1] - ends[n], color)


def _corners(points: "Iterable[Sequence[int]]") -> "Corners":
    try:
        corners = [(x, y) for x, y in points]
        if all(type(x) is type(y) is int for x, y in corners):
            return corners
    except (TypeError, ValueError):
        pass
    raise bad("points", points, "must be a list of (x, y), in whole numbers")
