"""A wall of panels as text, with the path of its cable."""

from __future__ import annotations

from itertools import groupby

from lampcard.config.geometry import panel_size
from lampcard.config.types import Settings
from lampcard.planning.pixel_maps import chained

_MOST_IN_WORDS = 4  # panels across; a wider wall gets short labels
_MARGIN = len("Pico -> ")


def drawing(settings: Settings) -> list[str]:
    """Nothing for a single upright panel. The settings must be ones that can be laid out."""
    size, string = panel_size(settings), "pin" in settings
    if not size or not any(settings.get(key) for key in ("panels", "input_corner", "serpentine")):
        return []
    grid, kind = settings.get("panels", (1, 1)), "tile" if string else "panel"
    rows_only = string and "panels" not in settings and "pixel_map" not in settings
    if rows_only:
        grid, size, kind = (1, size[1]), (size[0], 1), "row"
    path = list(chained(settings, grid))[:: 1 if string else -1]

    def label(number: int, turned: bool) -> str:
        if rows_only:
            words = " right to left" if turned else " left to right"
        elif grid[0] <= _MOST_IN_WORDS:
            words = " upside down" if turned else " upright    "
        else:
            words = "*" if turned else " "
        return f"[{number:{len(str(len(path)))}}{words}]"

    lines: list[str] = []
    came_from_left = False
    for n, (_, group) in enumerate(groupby(enumerate(path, 1), lambda step: step[1][1])):
        row = list(group)
        from_left = row[0][1][2] != string
        cells = [label(number, turned) for number, (_, _, turned) in row]
        body = " -> ".join(cells) if from_left else " <- ".join(reversed(cells))
        if n:
            lines.append(_link(len(body), not came_from_left, from_left))
        lines.append(_with_ends(body, from_left, n == 0, n == grid[1] - 1))
        came_from_left = from_left
    if path[0][1] > 0:
        lines.reverse()

    title = f"{grid[0]} across and {grid[1]} down, each {kind} {size[0]}x{size[1]}"
    notes = ["* is upside down."] * any("*" in line for line in lines)
    if settings.get("rotation"):
        notes.append(f"On this, the picture is turned {settings['rotation']} degrees clockwise.")
    if isinstance(settings.get("pin"), tuple) and len(settings["pin"]) > 1:
        notes.append("Each further pin feeds this path from where the string before it ends.")
    return [f"The wall from the front: {title}", *(line.rstrip() for line in lines), *notes]


def _with_ends(body: str, from_left: bool, first: bool, last: bool) -> str:
    if from_left:
        return ("Pico -> " if first else "    +-> ") + body + ("" if last else " --+")
    return (" " * _MARGIN if last else "    +-- ") + body + (" <- Pico" if first else " <-+")


def _link(length: int, leaves_left: bool, enters_left: bool) -> str:
    left, right = _MARGIN - 4, _MARGIN + length + 3
    if leaves_left == enters_left:
        return " " * (left if enters_left else right) + "|"
    return " " * left + "+" + "-" * (right - left - 1) + "+"
