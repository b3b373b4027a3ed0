"""Puts an animation on a board, where main.py finds it, or takes it off again."""

from __future__ import annotations

import itertools
import shutil
from collections.abc import Sequence

from tqdm import tqdm

from lampcard.config.paths import ANIMATION

from ..errors import UserError
from ..media import animation
from . import link, places, storage_room

_NAME = ANIMATION.lstrip("/")
_SPARE_BYTES = 32_768  # stay free, so that a profile can be saved and a module replaced
_SIZE = f"import os\nprint(os.stat({ANIMATION!r})[6])"


def _free_and_stored(board: link.Link, place: places.Place) -> tuple[int, int]:
    """The free bytes, and those of the stored animation."""
    stored = _NAME in place.names()
    if isinstance(place, places.Folder):
        size = (place.root / _NAME).stat().st_size if stored else 0
        return shutil.disk_usage(place.root).free, size
    return storage_room.free_bytes(board), board.value(_SIZE) if stored else 0


def _taken(size: int) -> int:
    """The flash that a file takes: whole blocks, each with littlefs's pointers."""
    return -(-size // 4080) * 4096


def store(
    board: link.Link, place: places.Place, frames: Sequence[animation.Frame], shape: animation.Shape
) -> int:
    """Returns the file's size. The old one goes first only if there is no room for both."""
    encoded = animation.encode_frames(frames)
    data = animation.file(encoded, shape)
    place.remove(_NAME + link.PARTIAL)
    free, old = _free_and_stored(board, place)
    free -= _SPARE_BYTES
    room = max(free + -(-old // 4096) * 4096, 0)
    if _taken(len(data)) > room:
        sizes = itertools.accumulate(map(len, encoded), initial=len(data) - sum(map(len, encoded)))
        fitting = sum(_taken(size) <= room for size in list(sizes)[1:])
        raise UserError(
            f"this takes {_taken(len(data)):,} bytes and the board has room for {room:,}, or"
            f" {fitting} of its {len(frames)} frames. Shorten it, or play it without --store"
        )
    if _taken(len(data)) > free:
        place.remove(_NAME)
    bar = tqdm(
        desc="storing", total=len(data), unit="B", unit_scale=True, leave=False, disable=None
    )
    with bar:
        place.write(_NAME, data, bar.update)
    place.flush()
    return len(data)


def remove(place: places.Place) -> bool:
    """False if nothing was stored."""
    stored = _NAME in place.names()
    for name in (_NAME, _NAME + link.PARTIAL):
        place.remove(name)
    place.flush()
    return stored
