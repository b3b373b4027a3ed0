"""The largest display that each runtime image opens from power-up: the figures in board/fit.py.

python -m lampcard_tools.benchmarks.room
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

from lampcard.chips.profile import merge

from .. import options
from ..board import fit, tree
from ..errors import UserError
from ..sim import images
from ..sim.circuit import DONE, Circuit
from ..sim.pico import Pico

_RUNNING = "the display is running"
_TALL = {"row_driver": "shift"}
_TOO_LARGE = {"chip": "cyt5024", "width": 256, "height": 128, "scan": 64, "depth": 16, "bits": 12}
_STEP = 0.96  # each try is at least this much smaller than the last


def greeting(image: Path, settings: options.Settings) -> tuple[str, float]:
    """What the shipped main.py says with this profile saved, and how many seconds that takes."""
    saved = {"lampcard.json": options.profile_text(settings).encode()}
    board: Pico
    if images.runtime_of(image) == "micropython":
        board = Pico(image, tree.micropython(images.board_of(image).architecture) | saved)
        said = board.greeting
    else:
        board = Circuit(image, tree.circuitpython() | saved)
        printed = board.serial.received
        board.chip.run(6e10, lambda: _RUNNING.encode() in printed or DONE in printed)
        said = printed.decode(errors="replace")
    board.chip.close()
    return said, board.chip.now_ns / 1e9


def shows_its_card(said: str) -> bool:
    return _RUNNING in said and not re.search("RAM|[Mm]emory", said)


def _panels() -> Iterator[tuple[int, options.Settings]]:
    """DP3364S panels, whose code takes the most RAM, with the bytes that each needs."""
    for height, more in ((32, {}), (64, {}), (128, _TALL), (128, _TALL | {"depth": 16})):
        for width in range(16, 513, 16):
            panel = {"chip": "dp3364s", "width": width, "height": height, "scan": height // 2}
            with contextlib.suppress(UserError):
                settings = merge({}, panel | more)
                needed = fit.needed_bytes(*options.design(settings))
                if height < 128 or needed > 200_000:  # small panels have the usual shapes
                    yield needed, settings


def measure(image: Path) -> str:
    panels = sorted(_panels(), key=lambda each: -each[0])
    refusal = greeting(image, merge(_TOO_LARGE, _TALL))[0]
    found = re.search(r"and (\d+) are free", refusal)
    if not found:
        raise UserError(f"{image.name} did not say how much is free: {refusal}")
    most = limit = int(found[1])
    limit -= 12_000  # less than the code that starts any display
    for needed, settings in panels:
        if needed <= limit:
            if shows_its_card(greeting(image, settings)[0]):
                return "{:,} free; {width}x{height} opens, with {:,}".format(
                    most, needed, **settings
                )
            limit = int(needed * _STEP)
    return f"{most:,} free; nothing opens"


if __name__ == "__main__":
    for path in images.find("micropython") + images.find("circuitpython"):
        print(f"{path.name}: {measure(path)}", flush=True)
