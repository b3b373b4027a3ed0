"""show() and the heap on a real MicroPython image, timed by the emulated board's own clock."""

from __future__ import annotations

import re
from pathlib import Path

from lampcard.chips.profile import resolve

from .. import options
from ..board import tree
from ..sim import images
from ..sim.pico import Pico
from .room import shows_its_card
from .waveforms import PANEL, STRINGS, Figures

_METER = """\
import gc, time

def show(display):
    "The microseconds of a call that has nothing to wait for, and the most bytes any call takes."
    timing = display.timing
    period_us = int(1e6 / (getattr(timing, "fps", 0) or timing.refresh_hz))
    quickest, most = 1 << 29, 0
    display.show()
    for step in range(1, 17):  # some of these fall between two uploads
        display.timing
        time.sleep_us(period_us * step // 16)
        gc.disable()
        used, start = gc.mem_alloc(), time.ticks_us()
        display.show()
        spent = time.ticks_diff(time.ticks_us(), start)
        used = gc.mem_alloc() - used
        gc.enable()
        quickest, most = min(quickest, spent), max(most, used)
    return quickest, most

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
_DISPLAYS = (
    ("DP3364S 128x64, shuffled table", f"{PANEL!r}, pixel_map={_SHUFFLED}", "8 ms or less"),
    ("FM6373 128x64", "'fm6373-128x64'", "4 ms or less"),
    ("ICN2053 128x64", "'icn2053-128x64'", "4 ms or less"),
    ("CYT5024 64x64, 8 bits", "'hub75-64x64'", "2.5 ms or less"),
    ("FM6126A 64x64, 8 bits", "'fm6126a-64x64'", "2.5 ms or less"),
    ("SM16705PD 8x300", repr(STRINGS), "6 ms or less: 20% of the wire's 30"),
)


def _open(pico: Pico, arguments: str) -> None:
    """On a fresh heap, as a user's program would."""
    pico.run("import lampcard; lampcard.release()")
    pico.soft_reset()
    pico.run(f"import lampcard, array; display = lampcard.open({arguments})\nimport meter")


def _show(pico: Pico, name: str, target: str) -> Figures:
    microseconds, allocated = pico.value("meter.show(display)")
    yield f"{name}: show()", f"{microseconds / 1e3:.2f} ms", target
    yield f"{name}: allocation in show()", f"{allocated} B", "0"


def _free(pico: Pico) -> str:
    return pico.run("import gc; gc.collect(); print(gc.mem_free(), 'B')").strip()


def _powered_up(image: Path, **changes: object) -> Pico:
    """At the prompt, after the shipped boot.py and main.py, with the default panel saved."""
    profile = options.profile_text(resolve(PANEL, changes)).encode()
    files = {"lampcard.json": profile, "meter.py": _METER.encode()}
    return Pico(image, tree.micropython(images.board_of(image).architecture) | files)


def _free_or_missing(image: Path, **changes: object) -> str:
    pico = _powered_up(image, **changes)
    if shows_its_card(pico.greeting):
        return _free(pico)
    if found := re.search(r"needs (\d+) bytes of RAM, and (\d+) are free\r", pico.greeting):
        return f"{int(found[1]) - int(found[2])} B missing"
    return "no room for its code"


def figures(image: Path) -> Figures:
    wifi = images.board_of(image).name == "Pico W"  # its network stack takes a part of the heap
    name, pico = "DP3364S 128x64", _powered_up(image)
    # main.py ends as soon as it has shown the card.
    yield f"{name}: power-up to first picture", f"{pico.chip.now_ns / 1e9:.1f} s", ""
    yield f"{name}: free heap", _free(pico), "" if wifi else "85000 or more"
    pico.run("display.text('Hello', 2, 2); display.show(); display.registers[0x08] = 0x7F")
    yield f"{name}: free heap after text and a register change", _free(pico), "25000 or more" * wifi
    pico.run("import meter, os; os.remove('lampcard.json')")
    yield from _show(pico, name, "4 ms or less")
    yield (
        f"{name}: scrolling text",
        f"{pico.value('meter.scroll(display, 6)'):.1f} fps",
        "59 or more",
    )

    for name, arguments, target in _DISPLAYS:
        if not (wifi and _SHUFFLED in arguments):  # the table leaves it no room
            _open(pico, arguments)
            yield from _show(pico, name, target)
    pico.chip.close()
    yield "DP3364S 192x64: free heap", _free_or_missing(image, width=192), "it opens" * (not wifi)
    yield "DP3364S 256x64, two panels: free heap", _free_or_missing(image, panels=[2, 1]), ""
