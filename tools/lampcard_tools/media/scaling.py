"""Brings a picture to a display's size, and keeps pixel art exact."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

FITS = ("contain", "cover", "stretch", "none")
FILTERS = ("auto", "nearest", "box", "bilinear", "bicubic", "lanczos")
_FEW_COLORS = 64  # a drawing, and not a photograph


def scaled(
    bands: Sequence[Image.Image], size: tuple[int, int], fit: str, filter: str
) -> NDArray[np.float32]:
    """[y, x, band], in the middle of a black picture of this size."""
    (w, h), (width, height) = bands[0].size, size
    across, down = float(w), float(h)  # what is taken of the source
    if fit == "contain":
        scale = min(width / w, height / h)
        width, height = max(round(w * scale), 1), max(round(h * scale), 1)
    elif fit == "cover":
        scale = max(width / w, height / h)
        across, down = min(width / scale, w), min(height / scale, h)
    elif fit == "none":
        across, down = width, height = min(width, w), min(height, h)
    left, top = (spare // 2 if fit == "none" else spare / 2 for spare in (w - across, h - down))
    box = (left, top, left + across, top + down)

    if filter == "auto":
        filter = _best_filter(bands, width / across, height / down)
    method, gap = Image.Resampling[filter.upper()], None if filter == "box" else 3
    planes = [band.convert("F").resize((width, height), method, box, gap) for band in bands]
    x, y = (size[0] - width) // 2, (size[1] - height) // 2
    margins = (y, size[1] - height - y), (x, size[0] - width - x), (0, 0)
    return np.pad(np.dstack([np.asarray(plane) for plane in planes]), margins)


def _best_filter(bands: Sequence[Image.Image], x_scale: float, y_scale: float) -> str:
    """Nearest where that loses nothing. Lanczos rings, which would light a drawing's black."""
    scales = y_scale, x_scale
    if all(scale % 1 == 0 for scale in scales):
        return "nearest"
    image = Image.merge("RGB", bands) if len(bands) == 3 else bands[0]
    drawing = image.getcolors(_FEW_COLORS) is not None
    blocks = [_thinnest_stripe(bands, axis) for axis in (0, 1)]
    # Enlarging by 7.5 makes blocks of 7 and 8.
    if all(
        (block + 0.9 * (block > 2)) * scale > 0.999
        for block, scale in zip(blocks, scales, strict=True)
    ) and (drawing or min(blocks) > 1):
        return "nearest"
    return "box" if drawing else "lanczos"


def _thinnest_stripe(bands: Sequence[Image.Image], axis: int) -> int:
    """The fewest rows (axis 0) or columns in succession that are all alike."""
    length = bands[0].size[1 - axis]
    changes = np.zeros(length - 1, bool)
    for band in bands:
        values = np.asarray(band).swapaxes(0, axis)
        changes |= (values[1:] != values[:-1]).any(axis=1)
    return int(np.diff([-1, *np.flatnonzero(changes), length - 1]).min())
