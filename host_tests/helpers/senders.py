"""Frames as senders make them, a scripted serial line, and a display that records."""

import contextlib
import io
import struct
from collections import deque
from itertools import islice, takewhile

from lampcard.content.pixels import Pixels
from lampcard.planning.layout import PixelFormat


def adalight(pixels, count=None, name=b"Ada"):
    high, low = divmod(len(pixels) // 3 - 1 if count is None else count, 256)
    return name + bytes([high, low, high ^ low ^ 0x55]) + pixels


def tpm2(pixels, length=None, end=b"\x36"):
    return struct.pack(">BBH", 0xC9, 0xDA, len(pixels) if length is None else length) + pixels + end


def ddp(data, offset=0, flags=0x41, destination=1, length=None):
    length = len(data) if length is None else length
    return struct.pack(">BBBBIH", flags, 1, 0x0B, destination, offset, length) + data


class Exhausted(Exception):
    """The script is over, and the receiver is still waiting."""


class Line:
    """As a ports.interfaces.SerialLine. The script has bytes, and silences in milliseconds."""

    READ_MS = 350

    def __init__(self, *script):
        self.events = deque()
        for part in (*script, 1500):
            self.events.extend([-part] if isinstance(part, int) else part)
        self.written = b""

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        pass

    def second(self):
        return None

    def waiting(self):
        return 0

    def write(self, data):
        self.written += data

    def byte(self, milliseconds):
        while self.events:
            event = self.events.popleft()
            if event >= 0:
                return event
            milliseconds += event
            if milliseconds <= 0:
                self.events.extendleft([milliseconds] if milliseconds else [])
                return -1
        raise Exhausted

    def read(self, buffer, count):
        assert count <= len(buffer)
        for at in range(count):
            byte = self.byte(self.READ_MS)
            if byte < 0:
                return at
            buffer[at] = byte
        return count

    def unread(self):
        return bytes(event for event in self.events if event >= 0)


class SecondLine(Line):
    """As a ports.interfaces.SecondPort."""

    def second(self):
        return self

    def play(self, step, guest):
        return False

    def read_to(self, buffer, at, count):
        return self.read(memoryview(buffer)[at:], count)

    def waiting(self):
        return sum(1 for _ in takewhile(lambda event: event >= 0, islice(self.events, 300)))


class Screen:
    """As much of a display as the receivers use. ``shown`` has the buffer at each show()."""

    def __init__(self, count, width=None, channels=3, sample=8):
        size = 2 if sample == 565 else channels * sample // 8
        height = count // width if width else 0
        self._picture = PixelFormat(width or 0, height, count, channels, sample, 2.2)
        self.buffer = memoryview(bytearray(b"\xee" * count * size))
        self.shown = []

    def show(self):
        self.shown.append(bytes(self.buffer))


class Network:
    """As a ports.interfaces.Listener.

    The script has packets, silences in milliseconds, and the addresses of who sends from then on.
    """

    def __init__(self, script):
        self.script, self.now_ms, self.sender = deque(script), (1 << 30) - 50, "127.0.0.1"
        self.replies, self.groups = [], []

    def read(self, milliseconds):
        if not self.script:
            raise Exhausted
        event = self.script.popleft()
        if isinstance(event, str):
            self.sender = event
        elif isinstance(event, int):
            self.now_ms = (self.now_ms + event) % (1 << 30)
        else:
            self.packets = bytearray(event)
            return len(event)
        return 0

    read_one = read

    def reply(self, data):
        self.replies.append(bytes(data))

    def identity(self):
        return bytes([127, 0, 0, 1]), b"macmac"

    def join(self, group):
        self.groups.append(tuple(group))
        return True


def hear(receiver, script, screen, settings):
    """Run a class of receiver through a `Network`'s script. The screen is returned."""
    screen.network = Network(script)
    with contextlib.suppress(Exhausted):
        receiver(Pixels(screen, settings.get("stream_format", "rgb")), settings).run(screen.network)
    return screen


def use_line(board, line):
    """Make this the USB serial port of a sim.board.Board."""
    board.module("lampcard.ports").port.serial_line = lambda second: line


def use_files(board):
    """Give a sim.board.Board's files MicroPython's readinto, which takes a count."""

    class File(io.BytesIO):
        def readinto(self, buffer, count):
            return super().readinto(memoryview(buffer)[:count])

    def open_file(path, mode="r"):
        return File(board.path(path).read_bytes()) if mode == "rb" else open(board.path(path), mode)

    board.builtins["open"] = open_file
