"""An emulated board with a modelled lamp on its pins."""

import numpy as np

from lampcard.chips.profile import resolve
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp

# The emulator is slow, so most tests use a small panel with a short frame.
SMALL = {"chip": "dp3364s", "width": 16, "height": 8, "scan": 4, "registers": {"groups": 4}}
LINEAR = {"gamma": 1, "brightness": 1}


def noise(height, width, channels=3, seed=0, top=255):
    picture = np.random.default_rng(seed).integers(0, top + 1, (height, width, channels))
    picture[0, 0], picture[-1, -1] = 0, top
    return picture.astype("<u2" if top > 255 else "u1")


def scaled(picture, ceiling, top=255):
    """Linear grey levels: 0 is off, and full scale is exactly the ceiling."""
    return (picture.astype(np.int64) * 2 * ceiling + top) // (2 * top)


def one_buffer():
    """A board with too little heap for a second frame buffer."""
    return Board(heap_bytes=20_000)


class Rig:
    def __init__(self, profile, board=None, /, **settings):
        self.board = board or Board()
        self.display = self.board.lampcard.open(profile, **settings)
        self.lamp = Lamp(resolve(profile, settings), self.board.chip.clock_hz)

    def show(self, picture):
        self.display.buffer[:] = picture.tobytes()
        self.display.show()

    def frames(self, count):
        """Let this many frames pass."""
        timing = self.display.timing
        self.board.wait_ns(count * 1e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))

    def trace(self):
        return self.board.chip.trace(self.lamp.signals)

    def watch(self, **more):
        """The model's result, which must have no violation."""
        result = self.lamp.watch(self.trace(), **more)
        for part in result if isinstance(result, list) else [result]:
            assert not part.violations, part.report()
        return result

    def seen(self, frames=3.2, **more):
        self.frames(frames)
        return self.lamp.seen(self.watch(**more))
