"""Writes a trace as a value change dump, for PulseView, GTKWave or `lampcard decode`."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from tqdm import tqdm
from vcd import VCDWriter

from ..trace import Trace


def write(trace: Trace, path: Path) -> None:
    times = np.rint(trace.times - trace.times[0]).astype(np.int64).tolist()
    levels = trace.levels.tolist()
    with path.open("w") as file, VCDWriter(file, "1 ns", date="", version="lampcard") as writer:
        wires = {
            1 << bit: writer.register_var("lampcard", name, "wire", 1, levels[0] >> bit & 1)
            for name, bit in trace.signals.items()
        }
        before = levels[0]
        entries = zip(times, levels, strict=True)
        for time, level in tqdm(entries, "VCD", len(times), leave=False, delay=1, disable=None):
            changed, before = level ^ before, level
            while changed:
                bit = changed & -changed
                writer.change(wires[bit], time, int(level & bit > 0))
                changed ^= bit
        writer.close(round(trace.end - trace.times[0]))
