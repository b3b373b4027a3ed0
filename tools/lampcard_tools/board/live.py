"""Plays frames on a connected board in real time, leaving out those it has no time for."""

from __future__ import annotations

import base64
import bisect
import itertools
import time
from collections.abc import Callable, Iterator, Sequence

from lampcard.content.live import FRAME, LOST, READY

from ..errors import UserError
from ..media.animation import Frame, Shape, encode_frame
from . import link

_OPEN = """\
import lampcard
from lampcard.content.animation import shape as _lc
from lampcard.display.device import OPEN as _lc_open
if globals().get('display') not in _lc_open:
 display=_lc_open[-1] if _lc_open else lampcard.open()
print(_lc(display))
"""
_FOLLOW = """\
from lampcard.content.live import follow as _lc
from lampcard.ports import port as _lc_line
with _lc_line.serial_line() as _lc_line:
 _lc(display,_lc_line)
"""
FOLLOW_ON_SECOND_PORT = """\
from lampcard.content.live import Follower as _lc
from lampcard.ports import port as _lc_line
_lc(display,_lc_line.serial_line(True)).serve()
"""
_SCRIPT_END = b"\x04"
_TEXT_BYTES = 1536


def open_display(board: link.Link) -> Shape:
    """Name the open display `display`, or else open the saved profile."""
    return Shape(*board.value(_OPEN))


class _Binary:
    """Sends what has changed, and waits for the board to show it."""

    def __init__(self, board: link.Link) -> None:
        self._board = board
        self._before: bytes | None = None
        board.start(_FOLLOW)
        self._answer()

    def _answer(self) -> bytes:
        heard = self._board.listen((READY, LOST, _SCRIPT_END), link.PATIENCE_S)
        if heard.endswith(_SCRIPT_END):
            failure = self._board.listen((_SCRIPT_END,), link.PATIENCE_S)
            raise link.BoardFault(failure.rstrip(_SCRIPT_END).decode(errors="replace"))
        if not heard.endswith((READY, LOST)):
            raise UserError(f"the board on {self._board.port} stopped answering")
        return heard[-1:]

    def __call__(self, buffer: bytes) -> None:
        for _ in range(3):
            self._board.serial.write(FRAME + encode_frame(buffer, self._before))
            if self._answer() == READY:
                self._before = buffer
                return
            self._before = None  # this program was held up in the middle of the frame
            self._board.listen((), 1)
        raise UserError(f"frames keep getting lost on the way to {self._board.port}")


class _Text:
    """CircuitPython's console does not pass every byte, so there frames go as scripts."""

    def __init__(self, board: link.Link) -> None:
        self._board = board
        self._before = b""
        board.run("from binascii import a2b_base64 as _lc")

    def __call__(self, buffer: bytes) -> None:
        for at in range(0, len(buffer), _TEXT_BYTES):
            piece = buffer[at : at + _TEXT_BYTES]
            if piece != self._before[at : at + _TEXT_BYTES]:
                text = base64.b64encode(piece)
                self._board.run(f"display.buffer[{at}:{at + len(piece)}]=_lc({text!r})")
        self._board.run("display.show()")
        self._before = buffer


def play(
    board: link.Link, frames: Sequence[Frame], once: bool, progress: Callable[[int], object]
) -> None:
    """After `open_display`. ``progress`` is given the number of each frame that is shown."""
    try:
        send = (_Text if board.runtime.name == "circuitpython" else _Binary)(board)
        for number in schedule([frame.seconds for frame in frames], once):
            send(frames[number].buffer)
            progress(number)
    except KeyboardInterrupt:
        pass
    except OSError:
        raise UserError(f"lost the board on {board.port}; was it unplugged?") from None
    board.run("pass")  # back to the prompt


def schedule(
    lengths: Sequence[float],
    once: bool,
    now: Callable[[], float] = time.monotonic,
    sleep: Callable[[float], object] = time.sleep,
) -> Iterator[int]:
    """The number of each frame as it falls due. A single pass ends on the last frame."""
    count = len(lengths)
    ends = list(itertools.accumulate(max(length, 1e-3) for length in lengths))
    start, position = now(), 0  # positions count on through the repeats
    while True:
        yield position % count
        if position == count - 1 and (once or count == 1):
            return
        sleep(max(start + position // count * ends[-1] + ends[position % count] - now(), 0))
        passes, into = divmod(now() - start, ends[-1])
        position = max(position + 1, int(passes) * count + bisect.bisect(ends, into))
        if once:
            position = min(position, count - 1)
