"""Pixel maps as tables of [lane set, line, place in the chain], and the settings that give them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lampcard.planning import pixel_maps

from ..options import Settings

Table = NDArray[np.int64]  # a pixel's number, or -1 for no LED
_CHIP_OUTPUTS = 16


def shape(settings: Settings) -> tuple[int, int, int]:
    sets, scan = settings.get("lane_sets", 2), settings["scan"]
    used = settings["width"] * settings["height"] // (sets * scan)
    outputs = used + len(settings.get("unused", ()))
    return sets, scan, outputs + -outputs % _CHIP_OUTPUTS


def of(settings: Settings) -> Table | None:
    """None if the settings' map does not fit the panel."""
    sets, scan, _ = shape(settings)
    try:
        places = np.array(pixel_maps.build(settings, sets, scan, _CHIP_OUTPUTS).places, np.int64)
    except ValueError:
        return None
    return places[:, None, :, 0] + np.arange(scan)[:, None] * places[:, None, :, 1]


def outputs_of(table: Table) -> Table:
    """The output that lights each pixel."""
    flat = table.ravel()
    return np.argsort(flat)[np.count_nonzero(flat < 0) :]


def _turns() -> Iterator[Settings]:
    for mirror, rotation in itertools.product((False, True), (0, 180, 90, 270)):
        yield {key: value for key, value in (("rotation", rotation), ("mirror", mirror)) if value}


def known(settings: Settings) -> list[tuple[Settings, Table]]:
    """Every different named map that fits, at every turn, each under its simplest settings."""
    sets, scan, outputs = shape(settings)
    spare = outputs - settings["width"] * settings["height"] // (sets * scan)
    gaps: list[Settings] = [{}] + [{"unused": tuple(range(spare))}] * bool(spare)
    names: list[Settings] = [
        {"pixel_map": name} for name in [*pixel_maps.TILES, *pixel_maps.HALVES]
    ]
    found: dict[bytes, tuple[Settings, Table]] = {}
    for turn, gap, name in itertools.product(_turns(), gaps, [*names, {}]):
        more = name | gap | turn
        table = of(more | settings)  # what the user has fixed stands
        if table is not None:
            if more.get("pixel_map") == "plain":
                del more["pixel_map"]
            found.setdefault(table.tobytes(), (more | settings, table))
    return list(found.values())


def _tile_text(spots: list[tuple[int, int]]) -> str:
    """Runs of "band:first>last" for these (x, band)."""
    runs: list[list[int]] = []
    for x, band in spots:
        if runs and runs[-1][0] == band and abs(x - runs[-1][2]) == 1:
            runs[-1][2] = x
        else:
            runs.append([band, x, x])
    return " ".join(f"{band}:{first}>{last}" for band, first, last in runs)


def _tiles(settings: Settings, table: Table) -> Iterator[str]:
    """The tiles that line 0 could be made of, shortest first, with the panel held each way."""
    upright = np.arange(settings["width"] * settings["height"]).reshape(settings["height"], -1)
    lit = table[0, 0][table[0, 0] >= 0]
    for side, quarters in itertools.product((upright, upright[:, ::-1]), range(4)):
        held = np.rot90(side, quarters)
        rows, columns = np.divmod(np.argsort(held.ravel())[lit], held.shape[1])
        bands, lines = np.divmod(rows, settings["scan"])
        count = int(bands.max()) + 1
        if lines.any() or count * held.shape[1] != len(lit):
            continue
        spots = list(zip(columns.tolist(), bands.tolist(), strict=True))
        for step in range(1, held.shape[1] + 1):
            if held.shape[1] % step == 0 and columns[: step * count].max() < step:
                yield _tile_text(spots[: step * count])


def settings_for(settings: Settings, table: Table) -> Settings:
    """A table as a name if it has one, else as a tile, else as it is."""
    base = {k: v for k, v in settings.items() if k not in ("pixel_map", "rotation", "mirror")}
    for named, other in known(base):
        if np.array_equal(other, table):
            return named
    base.pop("unused", None)
    unused = tuple(np.flatnonzero(table[0, 0] < 0).tolist())
    for text, turn in itertools.product(_tiles(base, table), _turns()):
        tiled = base | {"pixel_map": text} | turn | ({"unused": unused} if unused else {})
        made = of(tiled)
        if made is not None and np.array_equal(made, table):
            return tiled
    return base | {"pixel_map": table.ravel().tolist()}
