"""Frame rates of the USB receivers, on a real MicroPython image in emulated time."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

from ..board import tree
from ..sim import images
from ..sim.pico import Pico

_FRAMES = 2  # that are timed, after one that is not
_USB_TARGETS = {"64x32": "18 or more", "128x64": ""}

# Notes the time of each show(), and ends its caller after the last.
_METER = """\
import gc, micropython, sys, time
from array import array
from lampcard.content import stream

class Meter:
    def __init__(self, display, frames, read):
        self.show, self.read = type(display).show, read
        self.display, self.marks, self.count = display, array("i", range(frames + 1)), 0
        display.show = self.mark

    def mark(self):
        self.show(self.display)
        self.marks[self.count] = self.read()
        self.count += 1
        if self.count == len(self.marks):
            raise KeyboardInterrupt

def each(display, frames, read, run):
    meter = Meter(display, frames, read)
    try:
        run(display)
    except KeyboardInterrupt:
        print(time.ticks_diff(meter.marks[-1], meter.marks[0]) / frames)

def raw(count):
    buffer = bytearray(count)
    micropython.kbd_intr(-1)
    print("stops")
    start = time.ticks_us()
    sys.stdin.buffer.readinto(buffer)
    print(time.ticks_diff(time.ticks_us(), start))
    micropython.kbd_intr(3)
"""


def _adalight(pixels: bytes) -> bytes:
    high, low = divmod(len(pixels) // 3 - 1, 256)
    return b"Ada" + bytes([high, low, high ^ low ^ 0x55]) + pixels


def _tpm2(pixels: bytes) -> bytes:
    return b"\xc9\xda" + len(pixels).to_bytes(2, "big") + pixels + b"\x36"


def _measure(pico: Pico, call: str, data: bytes = b"") -> float:
    pico.begin(f"meter.{call}")
    pico.read_until(b"stops\r\n")
    pico.serial.write(data)
    return float(pico.finish())


def figures(image: Path) -> Iterator[tuple[str, str, str]]:
    noise = random.Random(0).randbytes
    for size, target in _USB_TARGETS.items():
        width, height = map(int, size.split("x"))
        pictures = [noise(width * height * 3) for _ in range(_FRAMES + 1)]
        files = tree.micropython(images.board_of(image).architecture)
        del files["boot.py"]
        files["main.py"] = f"import lampcard\ndisplay = lampcard.open('dp3364s-{size}')\n".encode()
        files["meter.py"] = _METER.encode()
        pico = Pico(image, files)
        pico.run("import meter, gc, time")
        if target:
            microseconds = _measure(pico, f"raw({len(pictures[0])})", pictures[0])
            rate = len(pictures[0]) * 1e3 / microseconds
            yield "MicroPython's own USB read", f"{rate:.0f} kB/s", ""

        frames = _FRAMES if target else 1
        for name, wrap in [("Adalight", _adalight), ("TPM2", _tpm2)][: 2 if target else 1]:
            data = b"".join(map(wrap, pictures[: frames + 1]))
            each = _measure(pico, f"each(display, {frames}, time.ticks_us, meter.stream)", data)
            yield f"{name} over USB, {size}", f"{1e6 / each:.1f} fps", target
        if target:
            data = b"".join(map(_adalight, pictures[:2]))
            each = _measure(pico, "each(display, 1, gc.mem_alloc, meter.stream)", data)
            yield "heap taken by a streamed frame", f"{each:.0f} B", "0"
