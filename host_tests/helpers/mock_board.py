"""MicroPython's two REPLs (shared/runtime/pyexec.c) in front of `sim.Board`, with no image."""

import contextlib
import errno
import io
import os
import time
from types import SimpleNamespace

from mpremote import transport_serial
from serial.urlhandler import protocol_socket

import bridge
from lampcard_tools.board import link, usb
from lampcard_tools.sim.board import Board

RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
BANNER = b'MicroPython v1.25.0; Pico\r\nType "help()" for more information.\r\n>>> '
ARMV6M = 0x1306  # sys.implementation._mpy of MicroPython 1.25 on a Pico
_WINDOW = b"\x00\x10"


class MockBoard:
    """Its files are in `root`. The firmware can be imported once it has been put there.

    `scripts` holds what was run. `cut_at` is the number of a script in which the cable is pulled,
    `room` limits the size of one file, and `streaming` makes it deaf, as inside a frame.
    """

    def __init__(self, root, *, name="micropython", version=(1, 25, 0), mpy=ARMV6M, **more):
        root.mkdir(exist_ok=True)
        self.root, self.board = root, Board(root=root)
        self.platform = more.get("platform", "rp2")
        self.implementation = SimpleNamespace(
            name=name, version=(*version, ""), _machine=self.board.machine, _mpy=mpy
        )
        self.scripts, self.cut_at, self.room, self.streaming = [], None, 1 << 30, False
        self.raw, self._pasting, self._line, self._heard_at = False, False, bytearray(), 0
        self._printed, self.blocks = io.StringIO(), 352  # as a Pico's file system has
        self.on_script = lambda source: None
        self._equip()

    def serve(self):
        return bridge.serve(self.exchange, poll_s=0.02)

    def files(self):
        return files_in(self.root)

    def _equip(self):
        board, path = self.board, self.board.path
        vars(board.stand_ins["os"]).update(
            mkdir=lambda name: os.mkdir(path(name)),
            rmdir=lambda name: os.rmdir(path(name)),
            stat=lambda name: os.stat(path(name)),
            statvfs=lambda name: (4096, 4096, self.blocks, self.blocks, self.blocks),
        )
        vars(board.stand_ins["sys"]).update(
            implementation=self.implementation, platform=self.platform, path=["", "/lib"]
        )
        uid = SimpleNamespace(cpu=SimpleNamespace(uid=b"\xe6\x61"))
        board.stand_ins["microcontroller"] = uid
        find = board.builtins["__import__"]

        def load(name, *more):
            if name.startswith("lampcard") and not any(path("lib/lampcard").glob("__init__.*py")):
                raise ImportError("no module named 'lampcard'")
            return find(name, *more)

        def say(*parts, **options):
            print(*parts, **options, file=self._printed)

        def open_file(name, mode="r"):
            return _Limited(path(name), self.room) if mode == "wb" else open(path(name), mode)

        board.builtins.update(__import__=load, print=say, open=open_file)

    def _run(self, source):
        """What a script prints, and its traceback."""
        self._printed, failure = io.StringIO(), ""
        try:
            self.board.run(source)
        except Exception as error:
            line = f"{type(error).__name__}: {error}"
            if isinstance(error, OSError) and error.errno:
                line = f"OSError: [Errno {error.errno}] {errno.errorcode[error.errno]}"
            failure = 'Traceback (most recent call last):\n  File "<stdin>", line 1, in <module>\n'
            failure += line + "\n"
        return [t.replace("\n", "\r\n").encode() for t in (self._printed.getvalue(), failure)]

    def _execute(self):
        source, self._line = self._line.decode(), bytearray()
        self.scripts.append(source)
        self.on_script(source)
        if len(self.scripts) == self.cut_at:
            self._run(source.partition("_lc_file.close()")[0])  # as far as a power cut might get
            self.board.soft_reset()
            self._equip()
            self.raw = False
            raise ConnectionError
        return b"%s\x04%s\x04>" % tuple(self._run(source))

    def _reboot(self):
        self.board.soft_reset()
        self._equip()
        said = b"MPY: soft reboot\r\n"
        for name in ["boot.py"] + ["main.py"] * (not self.raw):
            if self.implementation.name == "micropython" and (self.root / name).exists():
                said += b"".join(self._run((self.root / name).read_text()))
        return said + (RAW_BANNER if self.raw else BANNER)

    def _take(self, byte):
        if self._pasting and byte not in b"\x03\x04":
            self._line.append(byte)
            return b"\x01" * (len(self._line) % 4096 == 0)
        if self._pasting:
            self._pasting = False
            if byte == 3:
                self._line = bytearray(b"raise Exception('interrupted')")
            return b"\x04" + self._execute()
        if byte == 1 and self._line == b"\x05A":
            self._pasting, self._line = True, bytearray()
            return b"R\x01" + _WINDOW
        if byte in b"\x01\x02\x03":
            self._line, self.raw = bytearray(), byte == 1 or byte == 3 and self.raw
            return [RAW_BANNER, b"\r\n" + BANNER, b"" if self.raw else b"\r\n>>> "][byte - 1]
        if byte == 4 and self.raw:
            return b"OK" + (self._execute() if self._line else b"\r\n" + self._reboot())
        if byte == 4:
            return b"\r\n" + self._reboot()
        self._line += bytes([byte]) * self.raw
        return b""

    def exchange(self, data):
        if data and self.streaming:
            silence, self._heard_at = time.monotonic() - self._heard_at, time.monotonic()
            self.streaming = not (data[0] == 3 and silence > 0.5)
        return b"" if self.streaming else b"".join(map(self._take, data))


class _Limited(io.FileIO):
    def __init__(self, path, room):
        super().__init__(path, "wb")
        self._room = room

    def write(self, data):
        if self.tell() + len(data) > self._room:
            raise OSError(errno.ENOSPC, "ENOSPC")
        return super().write(data)


def files_in(root):
    found = (path for path in root.rglob("*") if path.is_file())
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in found}


def put(root, files):
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)


def plug_in(monkeypatch, root, ports=()):
    """A computer of our own making: these serial ports, and drives under this folder."""
    monkeypatch.setattr(usb.list_ports, "comports", lambda: list(ports))
    monkeypatch.setattr(usb, "ROOT", root)
    monkeypatch.setattr(usb, "_LETTERS", "")
    monkeypatch.setattr(usb, "is_mounted", lambda path: "copy" not in path.name)


def port(device, vid=0x2E8A, pid=0x0005, serial_number=None, interface=None):
    more = {"location": None, "description": "a device"}
    return SimpleNamespace(
        device=device, vid=vid, pid=pid, serial_number=serial_number, interface=interface, **more
    )


@contextlib.contextmanager
def no_pauses():
    """mpremote sleeps 10 ms whenever it has to wait, and pyserial 300 ms on closing a socket."""
    brief = SimpleNamespace(**vars(time) | {"sleep": lambda seconds: time.sleep(0.001)})
    transport_serial.time = protocol_socket.time = brief
    quiet, link.QUIET_S = link.QUIET_S, 0
    try:
        yield
    finally:
        transport_serial.time = protocol_socket.time = time
        link.QUIET_S = quiet
