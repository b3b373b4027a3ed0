"""Questions for the firmware's pure logic. This file runs on CPython and on MicroPython alike."""

import gc
import json
import os
import sys
from array import array
from binascii import crc32, hexlify, unhexlify

from lampcard.chips import profile as store
from lampcard.chips.profile import merge
from lampcard.config.profile_writer import dump, save
from lampcard.display.canvas import Canvas
from lampcard.planning import gamma
from lampcard.planning.layout import BLACK_BYTES

REAL = sys.implementation.name == "micropython"


def plain(value):
    """As JSON can hold it. A long array becomes its checksum."""
    if hasattr(value, "__dict__"):
        value = value.__dict__
    if isinstance(value, dict):
        return {str(key): plain(value[key]) for key in value}
    if isinstance(value, array) and len(value) > 64:
        return [len(value), crc32(value)]
    if isinstance(value, (list, tuple, array, bytes)):
        return [plain(part) for part in value]
    return float(f"{value:.9g}") if isinstance(value, float) else value


def parse(data):
    settings = store.parse(unhexlify(data))
    return plain(settings), plain(store.parse("".join(dump(settings)).encode()))


def design(profile, overrides, clock_hz):
    layout, plan = store.design(store.resolve(profile, overrides), clock_hz)
    rows = repr(plan.timing).split()[::2]  # their figures are in the plan; a printed tie may differ
    return plain(layout), plain(plan), rows


def tables(settings, full):
    settings = merge({}, settings)
    return [
        list(t.levels())
        for t in gamma.tables(store.design(settings, 125_000_000)[0].picture, settings, full)
    ]


class Unwired:
    """As much of a driver as drawing needs."""

    def __init__(self, layout, plan, pixels):
        self.layout, self.plan, self.pixels = layout, plan, pixels

    def show(self):
        pass


def draw(settings, calls):
    """The pixels, or the refusal, after each call. MicroPython draws text in viper."""
    layout, plan = store.design(merge({}, settings), 125_000_000)
    pixels = bytearray(BLACK_BYTES + layout.picture.count * layout.picture.pixel_bytes)
    canvas, found = Canvas(Unwired(layout, plan, pixels)), []
    for name, arguments, named in calls:
        if name == "blit":
            source = arguments[0]
            arguments = [array(*source) if source else canvas.buffer] + arguments[1:]
        found.append([attempt(getattr(canvas, name), *arguments, **named), crc32(pixels)])
    return found


def frame_buffer(kind, width, height, stride, calls):
    if REAL:
        import framebuf
    else:
        from lampcard_tools.sim import framebuf

    def make(kind, *size):
        data = bytearray(n * 37 % 251 for n in range(2 * size[-1] * size[1] + 16))
        return data, framebuf.FrameBuffer(data, size[0], size[1], getattr(framebuf, kind), size[2])

    data, target = make(kind, width, height, stride)
    found = []
    for name, arguments in calls:
        if name == "blit":
            palette = [make("RGB565", 256, 1, 256)[1]] * (arguments[0] != "RGB565")
            arguments = [make(arguments[0], 5, 3, 5)[1]] + arguments[1:] + palette
        elif name == "poly":
            arguments = arguments[:2] + [array("h", arguments[2])] + arguments[3:]
        found.append([getattr(target, name)(*arguments), hexlify(data).decode()])
    return found


class Disk:
    """Flash that keeps no write after the first ``left``."""

    def __init__(self, data):
        self.data, self.left = bytearray(data), 1 << 20

    def readblocks(self, block, into, offset=0):
        at = 512 * block + offset
        into[:] = self.data[at : at + len(into)]

    def writeblocks(self, block, data, offset=0):
        self.left -= 1
        if self.left < 0:
            return -5
        at = 512 * block + offset
        self.data[at : at + len(data)] = data

    def ioctl(self, what, block):
        if what == 6:
            return self.writeblocks(block, b"\xff" * 512) or 0
        return {4: len(self.data) // 512, 5: 512}.get(what, 0)


def power_cuts(system, old, new):
    """What opens after a cut at each write of a save, on a real file system."""
    system, path, found = getattr(os, system), "/disk/lampcard.json", []

    def on(disk, action):
        os.mount(system(disk), "/disk")
        try:
            return action()
        finally:
            os.umount("/disk")

    first = Disk(b"\xff" * 512 * 64)
    system.mkfs(first)
    on(first, lambda: save(merge({}, old), path))
    while True:
        disk = Disk(first.data)
        disk.left = len(found)
        try:
            on(disk, lambda: save(merge({}, new), path))
        except OSError:
            pass
        found.append(attempt(on, Disk(disk.data), lambda: store.load(path)))
        if disk.left >= 0:
            return found


def attempt(function, *arguments, **named):
    try:
        return function(*arguments, **named)
    except ValueError as error:
        return f"refused: {error}"


def answer(name, questions):
    return json.dumps([attempt(globals()[name], *question) for question in questions])


if __name__ == "__main__":
    gc.threshold(1 << 20)  # or garbage cuts up the heap
    with open(sys.argv[1]) as file:
        print("\n" + answer(*json.load(file)))
