"""show() on a real CircuitPython image, timed by the emulated board's own clock."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .. import options
from ..board import compiler
from ..sim.circuit import Circuit, at_repl
from .room import greeting, shows_its_card
from .waveforms import PANEL, Figures

_METER = """\
import time

def fill(buffer):
    for at in range(0, len(buffer), 100):
        size = min(100, len(buffer) - at)
        buffer[at : at + size] = bytes(range(at % 151, at % 151 + size))

def show_ms(display):
    "The time of a call that has nothing to wait for."
    timing = display.timing
    period_ns = int(1e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))
    quickest = 1e9
    fill(display.buffer)
    display.show()
    for step in range(1, 17):  # some of these fall between two uploads
        display.timing
        end = time.monotonic_ns() + period_ns * step // 16
        while time.monotonic_ns() < end:
            pass
        start = time.monotonic_ns()
        display.show()
        quickest = min(quickest, (time.monotonic_ns() - start) / 1e6)
    return quickest

def fps(display):
    fill(display.buffer)
    display.show()
    start = time.monotonic_ns()
    for _ in range(8):
        display.show()
    return 8e9 / (time.monotonic_ns() - start)
"""


def _opened(image: Path, settings: dict[str, Any]) -> Circuit:
    """At the REPL of the shipped tree, on a fresh heap."""
    # Beside a large display there is no room to compile it.
    circuit = at_repl(image, {"meter.mpy": compiler.script_for_circuitpython(_METER)})
    circuit.run(f"import gc, lampcard; display = lampcard.open(**{settings!r})", 60)
    return circuit


def _meter(circuit: Circuit, function: str) -> float:
    return float(circuit.run(f"import meter; print(meter.{function}(display))", 60))


def _panel(image: Path) -> Figures:
    name, settings = "DP3364S 128x64", options.read_profile(PANEL)
    said, seconds = greeting(image, settings)
    yield f"{name}: opens from the shipped tree", "yes" if shows_its_card(said) else "no", "yes"
    if not shows_its_card(said):
        return
    yield f"{name}: power-up to first picture", f"{seconds:.1f} s", ""
    circuit = _opened(image, settings)
    free = circuit.value("display.show() or gc.collect() or gc.mem_free()")
    yield f"{name}: free heap", f"{free} B", ""
    yield f"{name}: show()", f"{_meter(circuit, 'show_ms'):.2f} ms", "6 ms or less"


def figures(image: Path) -> Figures:
    yield from _panel(image)
    for chip in ("dp3364s", "fm6373", "icn2053", "cyt5024", "fm6126a"):
        settings = {"chip": chip, "width": 64, "height": 32, "scan": 16}
        spent = _meter(_opened(image, settings), "show_ms")
        yield f"{chip.upper()} 64x32: show()", f"{spent:.2f} ms", "40 ms or less"
    for depth in (8, 16):
        settings = {"chip": "sm16705pd", "count": 100, "pin": 15, "depth": depth}
        fps = _meter(_opened(image, settings), "fps")
        yield f"SM16705PD, 100 chips, depth={depth}", f"{fps:.0f} fps", "30 or more"
