"""show() and the heap on a real MicroPython image, timed by the emulated board's own clock."""

from __future__ import annotations

from pathlib import Path

from .. import options
from ..board import tree
from ..sim import images
from ..sim.pico import BoardError, Pico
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


def _open(pico: Pico, arguments: str) -> None:
    """On a fresh heap, as a user's program would."""
    pico.run("import lampcard; lampcard.release()")
    pico.soft_reset()
    pico.run(f"import lampcard, meter, array; display = lampcard.open({arguments})")


def _show(pico: Pico, name: str, target: str) -> Figures:
    microseconds, allocated = pico.value("meter.show(display)")
    yield f"{name}: show()", f"{microseconds / 1e3:.2f} ms", target
    yield f"{name}: allocation in show()", f"{allocated} B", "0"


def _free(pico: Pico) -> str:
    return pico.run("import gc; gc.collect(); print(gc.mem_free(), 'B')").strip()


def _free_if_it_opens(pico: Pico, arguments: str) -> str:
    try:
        _open(pico, arguments)
    except BoardError as error:
        if "MemoryError" not in str(error):
            raise
        return "does not open"
    return _free(pico)


def figures(image: Path) -> Figures:
    board = images.board_of(image)
    wifi = board.name.endswith("W")  # its network stack takes a part of the heap
    profile = options.profile_text(options.read_profile(PANEL)).encode()
    files = {"lampcard.json": profile, "meter.py": _METER.encode()}
    pico = Pico(image, tree.micropython(board.architecture) | files)
    yield "DP3364S 128x64: power-up to prompt", f"{pico.chip.now_ns / 1e9:.1f} s", ""
    yield "DP3364S 128x64: free heap", _free(pico), "" if wifi else "85000 or more"
    pico.run("display.text('Hello', 2, 2); display.show(); display.registers[0x08] = 0x7F")
    yield (
        "DP3364S 128x64: free heap after text and a register change",
        _free(pico),
        "25000 or more" if wifi else "",
    )
    pico.run("import meter, os; os.remove('lampcard.json')")
    yield from _show(pico, "DP3364S 128x64", "4 ms or less")
    fps = pico.value("meter.scroll(display, 6)")
    yield "DP3364S 128x64: scrolling text", f"{fps:.1f} fps", "59 or more"

    if not wifi:
        _open(pico, f"{PANEL!r}, pixel_map={_SHUFFLED}")
        yield from _show(pico, "DP3364S 128x64, shuffled table", "8 ms or less")
    free = _free_if_it_opens(pico, f"{PANEL!r}, width=192")
    yield "DP3364S 192x64: free heap", free, "" if wifi else "it opens"
    free = _free_if_it_opens(pico, f"{PANEL!r}, width=256, panels=[2, 1]")
    yield "DP3364S 256x64, two panels: free heap", free, ""
    _open(pico, "'hub75-64x64'")
    yield from _show(pico, "CYT5024 64x64, 8 bits", "2.5 ms or less")
    _open(pico, "'fm6126a-64x64'")
    yield from _show(pico, "FM6126A 64x64, 8 bits", "2.5 ms or less")
    _open(pico, "'icn2053-128x64'")
    yield from _show(pico, "ICN2053 128x64", "4 ms or less")
    _open(pico, repr(STRINGS))
    yield from _show(pico, "SM16705PD 8x300", "6 ms or less: 20% of the wire's 30")
