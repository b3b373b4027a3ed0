"""Draws the manual's waveforms from the pins of the emulated board.

Run `python docs/img/draw.py [FOLDER]` after changing a PIO program or a schedule.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from lampcard.display.device import Device
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.trace import Trace

Note = tuple[str, float, str]  # a signal, a time, and the words to put above it

WIDTH, LEFT, PITCH, SWING = 900, 44, 44, 18
LINE, TEXT = "#2f81f7", "#768390"  # mid tones, which show on white and on black
COMMANDS = {1: "latch", 3: "VSYNC", 5: "WR_CFG", 14: "PRE_ACT"}  # by clocks under LE


def pins_of(board: Board, display: Device) -> Trace:
    return board.chip.trace(Lamp(display._settings).signals)


def pulses(trace: Trace, name: str, high: bool = True) -> list[tuple[float, float]]:
    """The start and end of each whole pulse."""
    starts, ends = trace.edges(name, high), trace.edges(name, not high)
    return list(zip(starts, ends[ends > starts[0]], strict=False))


def svg(trace: Trace, names: list[str], notes: list[Note], tick_us: int) -> str:
    """One row for each signal, over a time axis."""
    start = float(trace.times[0])

    def x(time: float) -> float:
        return round(LEFT + (time - start) / (trace.end - start) * (WIDTH - LEFT - 24), 1)

    def text(left: float, y: int, words: str) -> str:
        return f'<text x="{left:g}" y="{y}">{words}</text>'

    parts = []
    for row, name in enumerate(names, 1):
        low, level = row * PITCH, trace.level(name)
        path, high = f"M{LEFT} {low - SWING * int(level[0])}", bool(level[0])
        for time in trace.edges(name):
            high = not high
            path += f"H{x(time):g}V{low - SWING * high}"
        parts.append(f'<path d="{path}H{x(trace.end):g}" fill="none" stroke="{LINE}"/>')
        parts.append(text(LEFT / 2, low - 4, name))
        parts += [text(x(time), low - SWING - 5, words) for on, time, words in notes if on == name]

    axis = len(names) * PITCH + 16
    path = f"M{LEFT} {axis}H{x(trace.end):g}"
    for us in range(0, int((trace.end - start) / 1000) + 1, tick_us):
        path += f"M{x(start + 1000 * us):g} {axis}v5"
        parts.append(text(x(start + 1000 * us), axis + 19, f"{us} µs"))
    parts.append(f'<path d="{path}" stroke="{TEXT}"/>')
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{axis + 26}" '
        f'viewBox="0 0 {WIDTH} {axis + 26}" font-family="sans-serif" font-size="13" '
        f'text-anchor="middle" fill="{TEXT}">'
    )
    return "\n".join([head, *parts, "</svg>\n"])


def dp33xx() -> str:
    """The start of a frame, with one chip a lane so that single clocks can be seen."""
    board = Board()
    display = board.lampcard.open(chip="dp3364s", width=16, height=8, scan=4)
    display.pattern("card")
    board.wait_ns(3e9 / display.timing.fps)
    trace, clock_ns = pins_of(board, display), 1e9 / display.timing.dclk_hz

    def clocks(pulse: tuple[float, float]) -> int:
        return round((pulse[1] - pulse[0]) / clock_ns)

    vsync = [pulse for pulse in pulses(trace, "LE") if clocks(pulse) == 3][-2][0]
    trace = trace.between(vsync - 10 * clock_ns, vsync + 272 * clock_ns)
    notes = [("LE", sum(p) / 2, COMMANDS[clocks(p)]) for p in pulses(trace, "LE")]
    notes += [("ROW", sum(p) / 2, f"W{clocks(p)}") for p in pulses(trace, "ROW")]
    notes += [("A", time, f"line {n}") for n, time in enumerate(trace.edges("A"))]
    return svg(trace, ["CLK", "R1", "LE", "ROW", "A"], notes, 2)


def cyt5024() -> str:
    """One line of the 1/8-scan design, with three planes."""
    board = Board()
    display = board.lampcard.open("cyt5024-scan8", bits=3, refresh_hz=12_000, gamma=1)
    for column in range(display.width):
        display.vline(column, 0, display.height, (17 * column, 0, 0))
    display.show()
    board.wait_ns(4e9 / display.timing.refresh_hz)
    trace = pins_of(board, display)
    changes = trace.edges("A")
    trace = trace.between(changes[-3] - 2400, changes[-2] + 1200)
    lit = pulses(trace, "OE", high=False)
    unit = min(end - start for start, end in lit)
    notes = [("OE", sum(p) / 2, f"lit, weight {round((p[1] - p[0]) / unit)}") for p in lit]
    notes += [("A", time, "row change") for time in trace.edges("A")]
    return svg(trace, ["CLK", "R1", "LE", "OE", "A"], notes, 2)


def sm16705pd() -> str:
    """The first chip's red value."""
    board = Board()
    strip = board.lampcard.open(chip="sm16705pd", count=1, pin=15, depth=16)
    strip[0] = (0xA5C3, 0, 0, 0, 0)
    board.wait_ns(1e6)
    trace = pins_of(board, strip)
    rises = trace.edges("D0", True)
    trace = trace.between(rises[0] - 1000, rises[16])
    bits = np.array(pulses(trace, "D0"))
    notes = [("D0", (start + end) / 2, str(int(end - start > 600))) for start, end in bits]
    return svg(trace, ["D0"], notes, 2)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    folder.mkdir(parents=True, exist_ok=True)
    for draw in (dp33xx, cyt5024, sm16705pd):
        (folder / f"{draw.__name__}.svg").write_text(draw(), encoding="utf-8")
