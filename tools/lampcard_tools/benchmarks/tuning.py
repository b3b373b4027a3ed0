"""How long a change from the tuning page takes, on a real MicroPython image in emulated time."""

from __future__ import annotations

from pathlib import Path

from .. import options
from ..board import saved, tree
from ..sim.pico import Pico
from ..tune.panel import Panel
from ..tune.tuner import Tuner
from .waveforms import PANEL, Figures

_QUICK = "100 ms or less"
_CHANGES = [
    ("a register field", "deghost_level", (8, 9), _QUICK),
    ("brightness", "brightness", (0.5, 0.4), _QUICK),
    ("white balance", "white_balance", ([1, 0.9, 0.8], [1, 0.8, 0.7]), _QUICK),
    ("current", "current_ma", (10, 9), _QUICK),
    ("timing, which is planned anew", "row_lead_clocks", (30, 32), ""),
]


class EmulatedPanel(Panel):
    def __init__(self, pico: Pico) -> None:
        self._pico = pico

    def saved(self) -> options.Settings | None:
        return saved.settings_in(self._pico.files().get(saved.NAME))

    def _reset(self) -> None:
        super()._reset()
        self._pico.soft_reset()

    def _run(self, script: str) -> str:
        self._pico.chip.forget()
        return self._pico.run(script)


def figures(image: Path) -> Figures:
    """From sending the script until its answer is back. The first change loads code."""
    profile = options.profile_text(options.read_profile(PANEL)).encode()
    pico = Pico(image, tree.micropython() | {saved.NAME: profile})
    tuner = Tuner(EmulatedPanel(pico))
    for what, control, (first, second), target in _CHANGES:
        tuner.change(control, first)
        start = pico.chip.now_ns
        tuner.change(control, second)
        yield f"DP3364S 128x64: {what}", f"{(pico.chip.now_ns - start) / 1e6:.0f} ms", target
