"""Rates measured on the pins by the chip models, and the Thumb encoder's cycles. Needs no image."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from lampcard.chips.profile import resolve
from lampcard.planning import pixel_maps

from .. import options
from ..errors import UserError
from ..sim.board import Board
from ..sim.lamp import Lamp

Figures = Iterator[tuple[str, str, str]]
PANEL = "dp3364s-128x64"
STRINGS = {"chip": "sm16705pd", "count": 300, "pin": list(range(8))}


class _Run:
    """A display on an emulated board, shown one picture of noise after another."""

    def __init__(self, profile: Any, **settings: Any) -> None:
        self.board = Board()
        self.display = self.board.lampcard.open(profile, **settings)
        self.lamp = Lamp(resolve(profile, settings))
        self._noise = random.Random(0).randbytes

    def show(self, pictures: int = 1) -> float:
        """Returns the encoder's time for the last of them, in ms."""
        for _ in range(pictures):
            self.display.buffer[:] = self._noise(len(self.display.buffer))
            self.display.show()
        return self.board.thumb_cycles * 1e3 / options.CLOCK_HZ

    def watch(self, frames: float) -> Any:
        """What the model saw, after this many more frames. A wrong waveform has no figures."""
        timing = self.display.timing
        self.board.wait_ns(frames * 1e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))
        result = self.lamp.watch(self.board.chip.trace(self.lamp.signals))
        result = result[0] if isinstance(result, list) else result
        if result.violations:
            raise UserError(f"the waveform is wrong:\n{result.report()}")
        return result


def _default_panel() -> Figures:
    run = _Run(PANEL)
    yield "DP3364S 128x64: encoder", f"{run.show(5):.2f} ms", ""
    cycles = run.board.chip.cpu_cycles
    result = run.watch(3.2)
    shown = [frame for frame in result.frames if frame.levels and frame.levels["R1"].any()]
    starts = [
        frame.start_ns
        for frame, before in zip(shown, [None, *shown], strict=False)
        if not before or not np.array_equal(frame.levels["R1"], before.levels["R1"])
    ]
    fps = 1e9 * (len(starts) - 1) / (starts[-1] - starts[0])
    yield "DP3364S 128x64: new pictures", f"{fps:.1f} fps", "59 or more"
    yield "DP3364S 128x64: refresh", _refresh(result), "3800 Hz or more at 13 bits"
    yield "DP3364S 128x64: frames with no light", f"{result.dark_cycles}", "0"
    yield "DP3364S 128x64: longest pause between lines", f"{result.dark_gap_ns / 1e3:.1f} us", ""
    margin = f"{result.setup_ns:.0f} ns, {result.hold_ns:.0f} ns"
    yield "DP3364S 128x64: setup, hold", margin, "16 ns or more"
    yield "DP3364S 128x64: CPU while static", f"{run.board.chip.cpu_cycles - cycles} cycles", "0"


def _refresh(result: Any) -> str:
    bits = result.frames[-1].ceiling.bit_length()
    return f"{result.refresh_hz:.0f} Hz at {bits} bits"


def _other_panels() -> Figures:
    for name, profile, more in (
        ("DP3364S 128x64, refresh_hz=7680 bits=14", PANEL, {"bits": 14}),
        ("DP3252 64x32, refresh_hz=7680", "dp3252-64x32", {}),
    ):
        result = _Run(profile, refresh_hz=7680, **more).watch(3.2)
        yield f"{name}: refresh", _refresh(result), "7680 Hz or more"
    table = list(range(128 * 64))
    random.Random(0).shuffle(table)
    folds = {"scan": 16, "pixel_map": pixel_maps.TILES["z_stripe"], "rotation": 180}
    cases: dict[str, dict[str, Any]] = {
        "folded and turned": folds,
        "shuffled table": {"pixel_map": table},
        "RGB565": {"pixel_format": "rgb565"},
        "depth=16": {"depth": 16},
    }
    for name, settings in cases.items():
        yield f"DP3364S 128x64, {name}: encoder", f"{_Run(PANEL, **settings).show():.2f} ms", ""


def _keyed_panels() -> Figures:
    """The FM6373's targets are what a NovaStar card reaches, at 10.42 MHz."""
    for chip in ("fm6373", "icnd1065l", "icnd2055", "sm16380sh"):
        name, run, card = f"{chip.upper()} 128x64", _Run(f"{chip}-128x64"), chip == "fm6373"
        yield f"{name}: encoder", f"{run.show(3):.2f} ms", ""
        cycles = run.board.chip.cpu_cycles
        result = run.watch(2.2)
        yield f"{name}: DCLK", f"{result.dclk_hz / 1e6:.2f} MHz", "11.44 or less" * card
        yield f"{name}: frames", f"{result.fps:.1f} fps", "59 or more" * card
        yield f"{name}: refresh", _refresh(result), "3877 Hz or more" * card
        yield f"{name}: CPU while static", f"{run.board.chip.cpu_cycles - cycles} cycles", "0"


def _planes(name: str, run: _Run) -> Figures:
    yield f"{name}, 8 bits: encoder", f"{run.show():.2f} ms", ""
    cycles = run.board.chip.cpu_cycles
    refresh = 1e9 / run.watch(4).frames[-1].duration_ns
    yield f"{name}, 8 bits: refresh", f"{refresh:.0f} Hz", "450 or more"
    yield f"{name}: CPU while static", f"{run.board.chip.cpu_cycles - cycles} cycles", "0"


def _shift_registers() -> Figures:
    yield from _planes("CYT5024 64x64", _Run("hub75-64x64"))
    run = _Run({"chip": "cyt5024", "width": 32, "height": 16, "scan": 4, "bits": 10})
    run.show()
    refresh = 1e9 / run.watch(4).frames[-1].duration_ns
    yield "CYT5024 32x16 at 1/4, 10 bits: refresh", f"{refresh:.0f} Hz", "1000 or more"


def _command_registers() -> Figures:
    for chip in ("fm6126a", "dp3246"):  # the ICN2038S and the FM6127 have their timing, in turn
        yield from _planes(f"{chip.upper()} 64x64", _Run("hub75-64x64", chip=chip))


def _gclk_panels() -> Figures:
    for chip in ("icn2053", "fm6363"):
        name, run = f"{chip.upper()} 128x64", _Run(f"{chip}-128x64")
        yield f"{name}: encoder", f"{run.show(3):.2f} ms", ""
        cycles = run.board.chip.cpu_cycles
        result = run.watch(2.2)
        shown = [(f.start_ns, f.words["R1"]) for f in result.frames if f.lit and f.words]
        new = [now[0] for last, now in itertools.pairwise(shown) if (now[1] != last[1]).any()]
        fps = 1e9 * (len(new) - 1) / (new[-1] - new[0])
        yield f"{name}: new pictures", f"{fps:.1f} fps", "30 or more"
        yield f"{name}: refresh", f"{result.refresh_hz:.0f} Hz", "1920 or more"
        yield f"{name}: CPU while static", f"{run.board.chip.cpu_cycles - cycles} cycles", "0"


def _strings() -> Figures:
    run = _Run(STRINGS)
    yield "SM16705PD 8x300: encoder", f"{run.show(3):.2f} ms", ""
    yield "SM16705PD 8x300: frames", f"{run.watch(0.1).fps:.1f} fps", "32 or more"


def figures() -> Figures:
    for group in (
        _default_panel,
        _other_panels,
        _keyed_panels,
        _shift_registers,
        _command_registers,
        _gclk_panels,
        _strings,
    ):
        yield from group()
