"""A board's REPL and files, over mpremote's serial transport."""

from __future__ import annotations

import argparse
import ast
import base64
import contextlib
import errno
import io
import os
import re
import time
import zlib
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from lampcard.config import paths

from ..errors import UserError
from . import scripts, usb
from .runtime import DESCRIBE, Runtime

T = TypeVar("T")

PATIENCE_S = 20.0  # the longest silence that is put up with
PARTIAL = ".lampcard-part"  # ends the name of a file that is still being written
QUIET_S = 0.15  # how long a board is watched for a program that still prints

_DEADLINES = 3  # no answer may take longer than so many times PATIENCE_S
_BOOT_S = 2.0  # for boot.py, when the banner that follows it may have been lost
_FRAME_GAP_S = 0.7  # a streaming board abandons a frame after 0.5 s of silence
_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n"
_CHUNK = 1536  # the board holds several copies of it at once, in a heap that may be nearly full
_ESCAPES = re.compile(r"\x1b\].*?\x1b\\|\x1b\[[0-9;]*[A-Za-z]")  # CircuitPython's status bar

_ADVICE = {
    "OSError: damaged": "a file arrived damaged on the board; try another USB cable",
    "OSError: [Errno 28]": "the board's file system is full",
    "OSError: 28": "the board's file system is full",
    "OSError: [Errno 30]": "the board cannot write to its drive while a computer has it mounted",
    "ImportError: no module named 'lampcard'": "lampcard is not on the board; run lampcard flash",
}


class BoardFault(UserError):
    """A script raised an exception on the board, which still answers.

    ``last_line`` is the end of the traceback, as in "ValueError: ...".
    """

    def __init__(self, traceback: str) -> None:
        lines = traceback.strip().splitlines()
        kept = [line for line in lines if not line.startswith(("Traceback", "  File"))]
        self.last_line = " ".join(kept)
        known = (text for start, text in _ADVICE.items() if self.last_line.startswith(start))
        super().__init__(next(known, f"the board reports {self.last_line}"))

    @property
    def out_of_memory(self) -> bool:
        """Then the script may well succeed after `Link.reset`."""
        return self.last_line.startswith("MemoryError")


class _HeapFull(Exception):
    """The board answers, but has no RAM left for a script."""


class _Transport(SerialTransport):
    """mpremote gives up only on silence, so a board that keeps printing would hold it for ever."""

    def read_until(self, _least: int, ending: bytes, timeout: float = 0, **_: object) -> bytes:
        heard, end = bytearray(), time.monotonic() + _DEADLINES * PATIENCE_S
        while not heard.endswith(ending) and time.monotonic() < end:
            byte = self.serial.read(1)
            if not byte:
                break
            heard += byte
        return bytes(heard)


class Link:
    """Made by `connect`. Scripts run at the raw REPL, and share its variables."""

    runtime: Runtime

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self._at_prompt = self._stays_raw = False
        self._folders = {""}
        self.serial = transport.serial
        self.port: str = transport.device_name
        self.serial_number = usb.serial_number(self.port)

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        """Unless the exchange ends well, the next one starts by getting the prompt back."""
        self._at_prompt = False
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it got
                yield
        except OSError:
            raise UserError(f"lost the board on {self.port}; was it unplugged?") from None
        except TransportError:
            raise UserError(f"the board on {self.port} stopped answering") from None
        except _HeapFull:
            raise BoardFault("MemoryError: no RAM is left for a script") from None

    def listen(self, endings: tuple[bytes, ...], seconds: float) -> bytes:
        """What the board prints, up to one of the endings, or for this long."""
        heard, end = bytearray(), time.monotonic() + seconds
        before, self.serial.timeout = self.serial.timeout, 0.05
        try:
            while not heard.endswith(endings) and time.monotonic() < end:
                heard += self.serial.read(1)
        finally:
            self.serial.timeout = before
        return bytes(heard)

    def rejoin(self) -> None:
        """Follow the board back onto the bus, which it leaves whenever its USB ports change."""
        self._at_prompt = False
        usb.reopen(self.serial, self.serial_number, PATIENCE_S)
        self.port = self.serial.port

    def _amid_noise(self, source: str, expression: str) -> str | None:
        """Run a script while the board may be printing, and return the text of an expression.

        This also finds a known place in what a slow board has still to say.
        """
        mark = os.urandom(4).hex().encode()
        self.serial.write(
            b"%sprint('%s:%%s:%s'%%%s)\x04" % (source.encode(), mark, mark, expression.encode())
        )
        heard = self.listen((b":" + mark, b"MemoryError"), PATIENCE_S)
        if heard.endswith(b"MemoryError"):
            self.listen((b"\x04>",), PATIENCE_S)
            raise _HeapFull
        found = re.search(b"%s:(.*):%s" % (mark, mark), heard, re.DOTALL)
        if found and all(self.listen((b"\x04",), PATIENCE_S).endswith(b"\x04") for _ in range(2)):
            return found[1].decode(errors="replace")
        return None

    def _interrupt(self) -> str:
        """Stop the script that runs, and enter the raw REPL. Returns sys.platform."""
        gap, end = _FRAME_GAP_S, time.monotonic() + PATIENCE_S
        while True:
            self.serial.write(b"\x03")
            self.listen((b">>> ", b"\x04>"), 0.1)
            self.serial.write(b"\x01")
            if self.listen((_RAW_BANNER,), gap).endswith(_RAW_BANNER):
                if platform := self._amid_noise("import sys\n", "sys.platform"):
                    return platform
            if time.monotonic() > end:
                raise UserError(
                    f"no prompt from {self.port}. Stop any program that is sending to it, or"
                    " unplug the board and plug it in again"
                )
            gap *= 1.5

    def _stop_program(self) -> bool:
        """Stop the script, its Timers and its pin interrupts. False if something may run on."""
        try:
            if self._interrupt() != "rp2":  # CircuitPython ends everything with the script
                return True
            # The raw REPL crashes if a script's text does not fit, so ask for that room first.
            self._amid_noise("", f"len(bytes({2 * len(scripts.STOP_CALLBACKS)}))")
            running = self._amid_noise(scripts.STOP_CALLBACKS, "_lc")
            if running == "thread":
                self._amid_noise(scripts.END_THREAD, "0")
            if running != "None":
                return False
        except _HeapFull:
            return False
        if self.listen((b">",), PATIENCE_S) != b">" or self.listen((), QUIET_S):
            return False
        self.serial.write(b"\x01")  # for a new prompt
        return self.listen((_RAW_BANNER,), PATIENCE_S).endswith(_RAW_BANNER)

    def _release(self) -> None:
        """Darken the displays in good order. With no RAM for that, the reset that follows does."""
        with contextlib.suppress(_HeapFull):
            self._interrupt()
            self._amid_noise(scripts.RELEASE, "0")

    def _soft_reset(self) -> None:
        self._release()
        self.serial.write(b"\x04")
        try:
            self.listen((b"soft reboot",), PATIENCE_S)
            self.listen((_RAW_BANNER,), PATIENCE_S / 2)  # a user's boot.py may never return
        except OSError:  # it had a second port
            if not self.serial_number:
                raise
            self.rejoin()
            self.listen((_RAW_BANNER,), _BOOT_S)
        if not self._stop_program():
            raise UserError(
                f"boot.py on {self.port} fills the RAM, or starts something that cannot be"
                " stopped, such as a thread. Move that to main.py"
            )

    def take_over(self) -> None:
        """Stop all of the user's code, and learn the runtime.

        Only a thread or a full heap makes that take a soft reset.
        """
        with self._talking():
            if not self._stop_program():
                self._soft_reset()
        self._at_prompt = True
        self.runtime = Runtime(*self.with_room(lambda: self.value(DESCRIBE)))

    def with_room(self, step: Callable[[], T]) -> T:
        """If the board has no RAM for this, reset it and try once more."""
        try:
            return step()
        except BoardFault as fault:
            if not fault.out_of_memory:
                raise
        self.reset()
        return step()

    def start(self, source: str) -> None:
        """Begin a script, and leave it running. Its input and output are on `serial`."""
        ready = self._at_prompt
        with self._talking():
            if not ready:
                self._interrupt()
            self._transport.exec_raw_no_follow(source)

    def run(self, source: str) -> str:
        """Run a script and return what it printed. Anything that `start` began is stopped first."""
        self.start(source)
        with self._talking():
            printed, failure = self._transport.follow(PATIENCE_S)
        self._at_prompt = True
        if failure:
            raise BoardFault(failure.decode(errors="replace"))
        return printed.decode(errors="replace").replace("\r\n", "\n")

    def value(self, source: str) -> Any:
        """Run a script, and return the Python literal on the last line that it printed."""
        printed = self.run(source).strip()
        try:
            return ast.literal_eval(printed.rpartition("\n")[2])
        except (ValueError, SyntaxError):
            raise UserError(f"the board's answer makes no sense: {printed[-200:]!r}") from None

    def read(self, path: str, limit: int = 1 << 24) -> bytes | None:
        """A file's bytes, up to ``limit`` of them, or None if there is no such file."""
        for _ in range(3):
            printed = self.with_room(lambda: self.run(scripts.read(path, limit)))
            if "<none>" in printed:
                return None
            lines = re.findall(r"<:((?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]{2})+)>", printed)
            with contextlib.suppress(ValueError):
                data = b"".join(map(base64.b64decode, lines))
                if f"<crc {zlib.crc32(data)}>" in printed:
                    return data[:limit]
        raise UserError(f"{path} keeps arriving damaged from {self.port}; try another USB cable")

    def write(self, path: str, data: bytes, progress: Callable[[int], Any] = int) -> None:
        """Replace a file, whole or not at all. ``progress`` is given each piece's size."""
        path = "/" + path.lstrip("/")
        # The firmware looks under this name for a profile whose renaming was cut short.
        partial = path + (".new" if path == paths.PROFILE else PARTIAL)
        parts = path.split("/")
        folders = ["/".join(parts[:n]) for n in range(2, len(parts))]
        script = "".join(
            scripts.ignoring(f"os.mkdir({folder!r})", errno.EEXIST)
            for folder in folders
            if folder not in self._folders
        )
        script += f"import os,binascii\n_lc_file=open({partial!r},'wb')\n"
        try:
            for at in range(0, len(data) or 1, _CHUNK):
                piece = data[at : at + _CHUNK]
                script += (
                    f"_=binascii.a2b_base64({base64.b64encode(piece)!r})\n"
                    f"if binascii.crc32(_)!={zlib.crc32(piece)}:raise OSError('damaged')\n"
                    "_lc_file.write(_)\n_=0\n"
                )
                if at + _CHUNK >= len(data):
                    script += f"_lc_file.close()\ndel _lc_file\nos.rename({partial!r},{path!r})"
                self.run(script)
                progress(len(piece))
                script = ""
        except BoardFault:
            if path != paths.PROFILE:
                for tidy in ("_lc_file.close()", f"os.remove({partial!r})"):
                    with contextlib.suppress(BoardFault):
                        self.run(tidy)
            raise
        self._folders.update(folders)

    def remove(self, path: str) -> None:
        """Delete a file, if there is one."""
        self.run(scripts.ignoring(f"os.remove({path!r})", errno.ENOENT))

    def reset(self) -> None:
        """Darken every display and start afresh, with all the RAM free and without main.py.

        It needs no RAM on the board. The scripts' variables and imports are gone afterwards.
        """
        with self._talking():
            self._soft_reset()
        self._at_prompt = True

    def restart(self, seconds: float | None = None, endings: tuple[bytes, ...] = ()) -> str:
        """Run boot.py and main.py, and return what they print at first, since they may run on.

        That is up to a prompt or one of ``endings``; by default, to just after lampcard speaks.
        """
        with self._talking():
            self._release()
            self._transport.exit_raw_repl()
            self.listen((b">>> ",), PATIENCE_S)
            self.serial.write(b"\x04")
            heard = self._greeting(seconds or PATIENCE_S / 2, endings or (b"lampcard: ",))
        text = _ESCAPES.sub("", heard.decode(errors="replace")).replace("\r", "")
        return text.partition("MicroPython v")[0].removesuffix(">>> ").strip()

    def _greeting(self, seconds: float, endings: tuple[bytes, ...]) -> bytes:
        """A second port goes at the reset and comes with main.py. Either may cut the words off."""
        for drops in range(3):
            try:
                if drops:
                    self.rejoin()
                    self.serial.write(b"\r")  # for a prompt, if the first has been lost
                else:
                    self.listen((b"soft reboot\r\n",), PATIENCE_S)
                heard = self.listen((b">>> ", *endings), seconds)
                if heard.endswith(b"lampcard: "):
                    heard += self.listen((b">>> ",), PATIENCE_S / 20)
                return heard
            except OSError:
                if drops == 2 or not self.serial_number:
                    raise
        return b""

    def keep_display(self) -> None:
        """Have it outlast `close`. CircuitPython ends everything as it leaves the raw REPL."""
        self._stays_raw = self.runtime.name == "circuitpython"

    def close(self) -> None:
        """Leave the board at its usual prompt, unless a script is still running."""
        with contextlib.suppress(OSError):
            if self._at_prompt and not self._stays_raw:
                self._transport.exit_raw_repl()
        with contextlib.suppress(OSError):
            self.serial.close()


def add_port(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        metavar="PORT",
        help="the board's serial port, such as /dev/ttyACM0 or COM3 (default: the only board)",
    )


def _why_not(port: str) -> str:
    """mpremote hides the reason that a port did not open, so ask pyserial."""
    try:
        serial.serial_for_url(port, exclusive=True).close()
    except OSError as error:
        denied = error.errno == errno.EACCES or "PermissionError" in str(error)
        if error.errno in (errno.EBUSY, errno.EAGAIN) or denied and os.name == "nt":
            return "another program is using it. Close Thonny, mpremote or any sender of pixels"
        if denied:
            return (
                "permission denied. Join the group that owns it (dialout or uucp), and log in again"
            )
        if error.errno == errno.ENOENT or "FileNotFoundError" in str(error):
            return "there is no such port. Without --port, lampcard looks for the board"
        return str(error)
    return "it was busy; try again"


@contextlib.contextmanager
def connect(port: str | None) -> Iterator[Link]:
    """Stop the board's program and take its REPL. An open display stays lit if it can."""
    port = port or usb.find_port()
    try:
        transport = _Transport(port, timeout=PATIENCE_S)
    except TransportError:
        raise UserError(f"cannot open {port}: {_why_not(port)}") from None
    except ValueError as error:
        raise UserError(f"cannot open {port}: {error}") from None
    transport.serial.write_timeout = PATIENCE_S
    link = Link(transport)
    try:
        link.take_over()
        link.runtime.check()
        yield link
    finally:
        link.close()
