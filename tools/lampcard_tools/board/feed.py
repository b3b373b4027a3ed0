"""Sends frames to a board's display, by the fastest way that it has."""

from __future__ import annotations

import base64
import contextlib
import time
from collections.abc import Callable, Iterator

import serial

from lampcard.content.live import FRAME, LOST, READY

from ..errors import UserError
from ..media.animation import Shape, encode_frame
from . import link, usb

_OPEN = """\
import lampcard
from lampcard.content.animation import shape as _lc
from lampcard.display.device import OPEN as _lc_open
if globals().get('display') not in _lc_open:
 display=_lc_open[-1] if _lc_open else lampcard.open()
print((_lc(display),{k:v for k,v in display._settings.items() if k[:4] in('wall','stre','univ')}))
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
_lc=_lc(display,_lc_line.serial_line(True))
print('\\x06')
_lc.serve()
"""
_CLOSE_SECOND_PORT = "from lampcard.ports import port as _lc\n_lc.serial_line(True).close()"
_SCRIPT_END = b"\x04"
_TEXT_BYTES = 1536
_TRIES = 3
_APPEARS_S = 3.0  # the second port may come a little after the first
_RESYNC_S = 0.3  # of silence, after which a board that has lost a frame takes the next

Send = Callable[[bytes], None]


def _answer(board: link.Link) -> bytes:
    """READY or LOST, on the REPL's port."""
    heard = board.listen((READY, LOST, _SCRIPT_END), link.PATIENCE_S)
    if heard.endswith(_SCRIPT_END):
        failure = board.listen((_SCRIPT_END,), link.PATIENCE_S)
        raise link.BoardFault(failure.rstrip(_SCRIPT_END).decode(errors="replace"))
    if not heard.endswith((READY, LOST)):
        raise UserError(f"the board on {board.port} stopped answering")
    return heard[-1:]


class _Changes:
    """On the REPL's port, which is slow, only what has changed is sent."""

    def __init__(self, board: link.Link) -> None:
        self._board = board
        self._before: bytes | None = None
        board.start(_FOLLOW)
        _answer(board)

    def __call__(self, buffer: bytes) -> None:
        for _ in range(_TRIES):
            self._board.serial.write(FRAME + encode_frame(buffer, self._before))
            if _answer(self._board) == READY:
                self._before = buffer
                return
            self._before = None  # this program was held up in the middle of the frame
            self._board.listen((), 1)
        raise UserError(f"frames keep getting lost on the way to {self._board.port}")


class _Scripts:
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


class _WholeFrames:
    """On the second port. They also mend whatever was drawn from the REPL meanwhile."""

    def __init__(self, port: serial.Serial) -> None:
        self._port = port

    def __call__(self, buffer: bytes) -> None:
        port = self._port
        for _ in range(_TRIES):
            port.reset_input_buffer()
            port.write(FRAME + encode_frame(buffer, None))
            end = time.monotonic() + link.PATIENCE_S
            while (answer := port.read(1)) not in (READY, LOST):
                if time.monotonic() > end:
                    raise UserError(f"the board on {port.port} stopped answering")
            if answer == READY:
                return
            time.sleep(_RESYNC_S)
        raise UserError(f"frames keep getting lost on the way to {port.port}")


class Feed:
    """Made by `connect`. The board's open display is used, or else its saved profile is opened.

    ``settings`` are those that concern streams. After `begin`, ``way`` says how frames go.
    """

    _send: Send

    def __init__(self, board: link.Link, endings: contextlib.ExitStack) -> None:
        self._board, self._endings = board, endings
        self.serial_number, self.way = board.serial_number, ""
        shape, self.settings = board.value(_OPEN)
        self.shape = Shape(*shape)
        board.keep_display()

    def begin(self, moving: bool = True) -> None:
        """A still picture is not worth a change of the board's USB ports."""
        board = self._board
        with self._plugged_in():
            try:
                if moving:
                    self._send, self.way = self._second_port(), "the second USB port"
                    return
                self.way = "the REPL's port"
            except UserError as error:
                self.way = f"the REPL's port, which is slow ({error})"
            self._send = (_Scripts if board.runtime.name == "circuitpython" else _Changes)(board)
            self._endings.callback(self._back_to_the_prompt)

    def send(self, buffer: bytes) -> None:
        """Returns once the board has the frame."""
        with self._plugged_in():
            self._send(buffer)

    @contextlib.contextmanager
    def _plugged_in(self) -> Iterator[None]:
        try:
            yield
        except usb.PORT_ERRORS:
            raise UserError(f"lost the board on {self._board.port}; was it unplugged?") from None

    def _second_port(self) -> Send:
        board = self._board
        present = len(usb.ports_of(self.serial_number))
        if not present:
            raise UserError("the system does not say which ports this board has")
        if board.runtime.name == "circuitpython":
            if present < 2:
                raise UserError("for a fast one: lampcard flash --set stream=usb, and press reset")
            board.start(FOLLOW_ON_SECOND_PORT)
            _answer(board)
            self._endings.callback(self._back_to_the_prompt)
            return _WholeFrames(self._open_second_port())
        try:
            board.run(FOLLOW_ON_SECOND_PORT)
        except link.BoardFault:
            raise
        except UserError:  # it has left the bus, to come back with two ports
            board.rejoin()
            board.run(FOLLOW_ON_SECOND_PORT)
        if self.settings.get("stream") != "fastusb":
            self._endings.callback(self._back_to_one_port)
        port = self._open_second_port()
        board.close()  # the REPL is free for others
        return _WholeFrames(port)

    def _open_second_port(self) -> serial.Serial:
        end = time.monotonic() + _APPEARS_S
        while True:
            try:
                name = usb.ports_of(self.serial_number)[1]
                port = serial.serial_for_url(
                    name, 115200, timeout=0.1, write_timeout=link.PATIENCE_S, exclusive=True
                )
            except (OSError, IndexError):
                if time.monotonic() > end:
                    raise UserError("the second did not open; is a sender using it?") from None
                time.sleep(0.1)
            else:
                self._endings.callback(port.close)
                return port

    def _back_to_the_prompt(self) -> None:
        with contextlib.suppress(UserError):
            self._board.run("pass")

    def _back_to_one_port(self) -> None:
        """With two, the next soft reset would drop the connection. A REPL in use is left alone."""
        self._board.close()
        with contextlib.suppress(UserError, OSError, IndexError):
            with link.connect(usb.ports_of(self.serial_number)[0]) as board:
                try:
                    board.run(_CLOSE_SECOND_PORT)
                except UserError:
                    board.rejoin()
                    board.run("pass")


@contextlib.contextmanager
def connect(port: str | None) -> Iterator[Feed]:
    """On leaving, the last frame stays lit and the board is at its prompt."""
    with link.connect(port) as board, contextlib.ExitStack() as endings:
        yield Feed(board, endings)
