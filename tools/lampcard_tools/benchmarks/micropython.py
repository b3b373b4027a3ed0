"""show() and the heap on a real MicroPython image, timed by the emulated board's own clock."""

from __future__ import annotations

import ast
from pathlib import Path
from typing import Any

from .. import options
from ..board import tree
from ..sim.pico import Pico
from .waveforms import PANEL, STRINGS, Figures

_METER = """\
import gc, time

def show(display):
    "The microseconds and bytes of the slower of two calls that have nothing to wait for."
    driver, worst = display._driver, (0, 0)
    display.show()  # each call below then follows an upload, and is clear of the next
    for _ in range(2):
        driver.settle()
        if hasattr(driver, "registers"):
            from lampcard.chips.dp33xx.driver import BUSY
            driver.wait(BUSY, 0)
        gc.disable()
        used, start = gc.mem_alloc(), time.ticks_us()
        display.show()
        spent = time.ticks_diff(time.ticks_us(), start)
        used = gc.mem_alloc() - used
        gc.enable()
        worst = max(worst[0], spent), max(worst[1], used)
    return worst

def scroll(display, frames):
    "Pictures a second, with every line of the screen full of text."
    line = "The quick brown fox jumps over the lazy dog"
    for n in range(-3, frames):
        if n == 0:
            display.timing
            start = time.ticks_us()
        display.fill(0)
        for y in range(0, display.height, 8):
            display.text(line, -n - 3, y, 0xFF8000)
        display.show()
    display.timing
    return frames * 1e6 / time.ticks_diff(time.ticks_us(), start)
"""
_SHUFFLED = "array.array('h', (n * 5077 % 8192 for n in range(8192)))"


def _open(pico: Pico, arguments: str) -> None:
    """On a fresh heap, as a user's program would."""
    pico.run("lampcard.release()")
    pico.soft_reset()
    pico.run(f"import lampcard, meter, array; display = lampcard.open({arguments})")


def _show(pico: Pico, name: str, target: str) -> Figures:
    microseconds, allocated = pico.value("meter.show(display)")
    yield f"{name}: show()", f"{microseconds / 1e3:.2f} ms", target
    yield f"{name}: allocation in show()", f"{allocated} B", "0"


def _free(pico: Pico) -> Any:
    return ast.literal_eval(pico.run("import gc; gc.collect(); print(gc.mem_free())"))


def figures(image: Path) -> Figures:
    profile = options.profile_text(options.read_profile(PANEL)).encode()
    pico = Pico(image, tree.micropython() | {"lampcard.json": profile, "meter.py": _METER.encode()})
    yield "DP3364S 128x64: power-up to prompt", f"{pico.chip.now_ns / 1e9:.1f} s", ""
    yield "DP3364S 128x64: free heap", f"{_free(pico)} B", "100000 or more"
    pico.run("import meter, os; os.remove('lampcard.json')")
    yield from _show(pico, "DP3364S 128x64", "6 ms or less")
    fps = pico.value("meter.scroll(display, 6)")
    yield "DP3364S 128x64: scrolling text", f"{fps:.1f} fps", "59 or more"

    _open(pico, f"{PANEL!r}, pixel_map={_SHUFFLED}")
    yield from _show(pico, "DP3364S 128x64, shuffled table", "8 ms or less")
    _open(pico, f"{PANEL!r}, width=192")
    yield "DP3364S 192x64: free heap", f"{_free(pico)} B", "it fits"
    _open(pico, "'hub75-64x64'")
    yield from _show(pico, "CYT5024 64x64, 8 bits", "2.5 ms or less")
    _open(pico, repr(STRINGS))
    yield from _show(pico, "SM16705PD 8x300", "6 ms or less: 20% of the wire's 30")
