"""Plays frames in real time, leaving out those that the board has no time for."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

from tqdm import tqdm

from ..media.animation import pack
from ..media.pictures import Pixels
from ..media.video import Cue
from .feed import Feed

_LONGEST_FREEZE_S = 0.5  # if decoding cannot keep up, late frames are better than none


class Tally:
    """Counts frames, and shows their rate on a terminal."""

    def __init__(self, name: str = "") -> None:
        self.shown = self.dropped = 0
        self._first = self._last = 0.0
        self._bar = tqdm(desc=name, unit=" frames", leave=False, delay=1, disable=None)

    def count(self) -> None:
        self._last = time.monotonic()
        self._first = self._first if self.shown else self._last
        self.shown += 1
        self._bar.update()

    def close(self) -> str:
        self._bar.close()
        seconds = self._last - self._first
        text = f"Showed {self.shown:,} frame{'s' * (self.shown != 1)}"
        if seconds:
            text += f" in {seconds:.1f} s, {(self.shown - 1) / seconds:.1f} a second"
        return text + f"; dropped {self.dropped:,}."


def repeated(frames: Sequence[tuple[Pixels, float]], once: bool) -> Iterator[Cue]:
    """An animation's pictures and their lengths, as cues."""
    end = 0.0
    for picture, seconds in frames if once or len(frames) == 1 else itertools.cycle(frames):
        start, end = end, end + max(seconds, 1e-3)
        yield Cue(start, end, partial(lambda ready: ready, picture))


def on_time(
    cues: Iterable[Cue],
    tally: Tally,
    now: Callable[[], float] = time.monotonic,
    sleep: Callable[[float], object] = time.sleep,
) -> Iterator[Cue]:
    """Each cue as it falls due, unless it is already over. The last is never left out."""
    start = latest = None
    missed = None
    for cue in cues:
        if start is None or latest is None:
            start = latest = now()
        if now() - start >= cue.end and now() - latest < _LONGEST_FREEZE_S:
            missed, tally.dropped = cue, tally.dropped + 1
            continue
        sleep(max(start + cue.start - now(), 0))
        yield cue
        missed, latest = None, now()
    if missed:
        tally.dropped -= 1
        yield missed


def play(feed: Feed, cues: Iterable[Cue], tally: Tally) -> None:
    """Until they end, or Ctrl-C. One frame is decoded and scaled while another is sent."""

    def send(buffer: bytes) -> None:
        feed.send(buffer)
        tally.count()

    sending: Future[None] | None = None
    with ThreadPoolExecutor(1) as sender:
        try:
            for cue in on_time(cues, tally):
                buffer = pack(cue.picture(), feed.shape)
                if sending:
                    sending.result()
                sending = sender.submit(send, buffer)
            if sending:
                sending.result()
        except KeyboardInterrupt:
            pass
