"""Drawing on a real MicroPython image, beside the runtime's own framebuf in the same run."""

from __future__ import annotations

from pathlib import Path

from ..board import tree
from ..sim import images
from ..sim.pico import Pico
from .waveforms import PANEL, Figures

_METER = """\
import gc, time

LOOP = '''
def run(%s):
    used, start = gc.mem_alloc(), time.ticks_us()
    for _ in range(16):
        %s
    return time.ticks_diff(time.ticks_us(), start), gc.mem_alloc() - used
'''

def cost(statement, names):
    "The microseconds and the bytes of one run, without those of the loop."
    found = []
    for body in ("pass", statement):
        exec(LOOP % (", ".join(names), body), globals())
        run(*names.values())  # this loads what it needs
        gc.collect()
        found.append(run(*names.values()))
    return [(full - empty) / 16 for empty, full in zip(*found)]

def fade(display):
    "The microseconds of the first assignment and of the quickest, which waits for no upload."
    spent = []
    for step in range(1, 9):
        display.timing
        time.sleep_us(2000 * step)
        gc.collect()
        start = time.ticks_us()
        display.brightness = step / 9
        spent.append(time.ticks_diff(time.ticks_us(), start))
    return spent[0], min(spent)
"""
_NAMES = """\
import framebuf, lampcard, meter
def sheet(width, height):
    return framebuf.FrameBuffer(bytearray(2 * width * height), width, height, framebuf.RGB565)
names = {"f": sheet(128, 64), "sprite": sheet(16, 16), "rgb": bytes(range(256)) * 3}
names |= {"indices": bytes(range(16)) * 16, "palette": bytes(range(48)), "tint": (1, 2, 3)}
names |= {"grey": framebuf.FrameBuffer(bytearray(names["indices"]), 16, 16, framebuf.GS8)}
names |= {"colors": sheet(16, 1)}
"""
# The emulator's time goes on PIO's edges, and drawing does not depend on them.
_SLOW_PANEL = "chip='dp3364s', width=128, height=64, scan=32, dclk_hz=1_000_000"
_PIXEL = "f.pixel(3, 4, 5)"
# What is drawn, our call, framebuf's if it differs, and the highest ratio that we aim at.
_CALLS = [
    ("pixel", "d.pixel(3, 4, 5)", "", 4),
    ("pixel, with a tuple", "d.pixel(3, 4, tint)", _PIXEL, 6),
    ("hline of 8", "d.hline(1, 4, 8, 5)", "", 3),
    ("hline of 128", "d.hline(0, 4, 128, 5)", "", 3),
    ("vline of 64", "d.vline(3, 0, 64, 5)", "", 3),
    ("line of 8", "d.line(0, 0, 7, 3, 5)", "", 2),
    ("line of 128", "d.line(0, 0, 127, 63, 5)", "", 2),
    ("fill_rect of 4x4", "d.fill_rect(3, 4, 4, 4, 5)", "", 2),
    ("fill_rect of 32x32", "d.fill_rect(3, 4, 32, 32, 5)", "", 2),
    ("fill", "d.fill(5)", "", 2),
    ("text of 12 letters", "d.text('Hello, world', 1, 2, 5)", "", 2),
    ("blit of 16x16", "d.blit(rgb, 3, 4, 16, 16)", "f.blit(sprite, 3, 4)", 2),
    ("blit with a key", "d.blit(rgb, 3, 4, 16, 16, key=5)", "f.blit(sprite, 3, 4, 5)", 2),
    (
        "blit with a palette",
        "d.blit(indices, 3, 4, 16, 16, palette=palette)",
        "f.blit(grey, 3, 4, -1, colors)",
        2,
    ),
]
_STRIP_CALLS = [
    ("strip[i] = color", "d[7] = 5", _PIXEL, 6),
    ("strip[i] = a tuple", "d[7] = tint", _PIXEL, 6),
]


def _open(pico: Pico, arguments: str) -> None:
    pico.run("import lampcard; lampcard.release()")
    pico.soft_reset()
    pico.run(f"import lampcard, meter; display = lampcard.open({arguments})")


def _compared(pico: Pico, calls: list[tuple[str, str, str, int]]) -> Figures:
    pico.run(_NAMES + "names['d'] = display")
    for name, ours, theirs, most in calls:
        spent, used = pico.value(f"meter.cost({ours!r}, names)")
        usual, _ = pico.value(f"meter.cost({theirs or 'f' + ours[1:]!r}, names)")
        what = f"{name}: {spent:.1f} us, and {usual:.1f} in framebuf"
        yield what, f"{spent / usual:.2f} times, {used:.0f} B", f"{most} times, 0 B" * bool(most)


def _fade(pico: Pico, name: str) -> Figures:
    first, quickest = pico.value("meter.fade(display)")
    yield f"{name}: assigning brightness", f"{quickest / 1e3:.1f} ms", "12 ms or less"
    yield f"{name}: the first time", f"{first / 1e3:.1f} ms", ""


def figures(image: Path) -> Figures:
    firmware = tree.micropython(images.board_of(image).architecture)
    pico = Pico(image, firmware | {"meter.py": _METER.encode()})
    _open(pico, repr(PANEL))
    yield from _fade(pico, "DP3364S 128x64")
    pico.run("display.white_balance = (1, 0.9, 0.8)")
    yield from _fade(pico, "the same, with a white balance")
    _open(pico, _SLOW_PANEL)
    yield from _compared(pico, _CALLS)
    _open(pico, "'hub75-64x64'")
    yield from _fade(pico, "CYT5024 64x64")
    _open(pico, "chip='sm16705pd', count=300, pin=15, auto_write=False")
    yield from _compared(pico, _STRIP_CALLS)
