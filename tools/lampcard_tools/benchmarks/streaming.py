"""Frame rates of the USB receivers, on a real MicroPython image in emulated time."""

from __future__ import annotations

import random
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lampcard.content.live import FRAME, READY

from ..board import tree
from ..board.feed import FOLLOW_ON_SECOND_PORT
from ..media.animation import encode_frame
from ..sim import images
from ..sim.emulator import UsbSerial
from ..sim.pico import BoardError, Pico

Row = tuple[str, str, str]

_FAST_TARGETS = {"64x32": "57 or more", "128x64": "30 or more"}
_FAST_FRAMES, _WARM_UP = 12, 4  # that are timed, and before them
_TURNAROUND_NS = 1e6  # a computer answers in the next USB frame at best

# Notes a reading after each show(). If it is to stop its caller, it does so after the last.
_METER = """\
import gc, time
from array import array
from binascii import crc32
from lampcard.content import stream

class Meter:
    def __init__(self, display):
        self.display, self.show = display, display.show
        display.show = self.mark

    def begin(self, count, read, stop=False):
        self.marks, self.count, self.read, self.stop = array("i", range(count)), 0, read, stop

    def mark(self):
        self.show()
        self.marks[self.count] = self.read()
        self.count += 1
        if self.count == len(self.marks):
            print("shown")
            if self.stop:
                raise KeyboardInterrupt

    def result(self, frames):
        return (self.marks[-1] - self.marks[-1 - frames]) / frames, crc32(self.display.buffer)

    def run(self, source):
        try:
            stream(self.display, source)
        except KeyboardInterrupt:
            pass
"""


def adalight(pixels: bytes) -> bytes:
    high, low = divmod(len(pixels) // 3 - 1, 256)
    return b"Ada" + bytes([high, low, high ^ low ^ 0x55]) + pixels


def tpm2(pixels: bytes) -> bytes:
    return b"\xc9\xda" + len(pixels).to_bytes(2, "big") + pixels + b"\x36"


def noise(size: str, count: int) -> list[bytes]:
    width, height = map(int, size.split("x"))
    return [random.Random(n).randbytes(width * height * 3) for n in range(count)]


def send_and_wait(board: Pico, port: UsbSerial, picture: bytes) -> None:
    """As `lampcard show` does."""
    port.received.clear()
    port.write(FRAME + encode_frame(picture, None))
    board.chip.run(1e9, lambda: READY in port.received)
    board.chip.run(_TURNAROUND_NS)


def verify(check: int, last: bytes) -> None:
    """A wrong picture gives no figure."""
    if check != zlib.crc32(last):
        raise BoardError("the last frame did not arrive as it was sent")


def _result(board: Pico, frames: int, last: bytes) -> float:
    """The meter's step for each frame."""
    each, check = board.value(f"meter.result({frames})")
    verify(check, last)
    return each


def figures(image: Path) -> Iterator[Row]:
    for size in _FAST_TARGETS:
        for measure in (_fast_stream, _show, _first_port):
            files = tree.micropython(images.board_of(image).architecture)
            files["main.py"] = f"import lampcard\ndisplay=lampcard.open('dp3364s-{size}')".encode()
            files["metering.py"] = _METER.encode()
            pico = Pico(image, files)
            pico.run("from metering import *\nmeter = Meter(display)")
            yield from measure(pico, size)
            pico.chip.close()


def _first_port(pico: Pico, size: str) -> Iterator[Row]:
    pictures = noise(size, 3 if size == "64x32" else 2)
    pico.begin(f"meter.begin({len(pictures)}, time.ticks_us, True)\nmeter.run('usb')")
    pico.read_until(b"stops\r\n")
    pico.serial.write(b"".join(map(adalight, pictures)))
    pico.finish()
    rate = 1e6 / _result(pico, len(pictures) - 1, pictures[-1])
    yield f"Adalight, stream=usb, {size}", f"{rate:.1f} fps", "18 or more" * (size == "64x32")


def _second_port(pico: Pico, script: str) -> UsbSerial:
    pico.begin(script)
    pico.reconnect()
    port = UsbSerial(pico.chip, 1)
    port.open()
    pico.chip.run(2e8)
    pico.serial.received.clear()
    return port


def _each(pico: Pico, size: str, send: Callable[[bytes], object], read: str) -> float:
    pictures = noise(size, _WARM_UP + _FAST_FRAMES)
    pico.run(f"meter.begin({len(pictures)}, {read})")
    for picture in pictures:
        send(picture)
    pico.read_until(b"shown\r\n")
    return _result(pico, _FAST_FRAMES, pictures[-1])


def _fast_stream(pico: Pico, size: str) -> Iterator[Row]:
    port = _second_port(pico, "stream(display, 'fastusb', background=True)")

    def sender(wrap: Callable[[bytes], bytes]) -> Callable[[bytes], None]:
        return lambda picture: port.write(wrap(picture))

    for name, wrap in (("Adalight", adalight), ("TPM2", tpm2)):
        rate = 1e6 / _each(pico, size, sender(wrap), "time.ticks_us")
        yield f"{name}, stream=fastusb, {size}", f"{rate:.1f} fps", _FAST_TARGETS[size]
    if size == "64x32":
        taken = _each(pico, size, sender(adalight), "gc.mem_alloc")
        yield "heap taken by a streamed frame", f"{taken:.0f} B", "0"
    else:
        free = pico.value("gc.collect() or gc.mem_free()")
        yield f"free heap with stream=fastusb, {size}", f"{free:,} B", ""


def _show(pico: Pico, size: str) -> Iterator[Row]:
    port = _second_port(pico, FOLLOW_ON_SECOND_PORT)
    rate = 1e6 / _each(pico, size, partial(send_and_wait, pico, port), "time.ticks_us")
    yield f"lampcard show, {size}", f"{rate:.1f} fps", _FAST_TARGETS[size]
