"""How much of the computer's time `lampcard simulate` takes for a second of the board's."""

from __future__ import annotations

import contextlib
import io
import tempfile
import time
from pathlib import Path

from .. import cli
from .waveforms import PANEL, Figures

_LOOP = "import lampcard\nd, n = lampcard.open(), 0\nwhile True:\n%s\n    d.show()\n    n += 1\n"
_TEXT = "    d.fill(0x30)\n    d.text('Hello from lampcard', 128 - n % 500, 16, scale=4)"
_FADE = "    d.fill((n & 255, 40, 9))"
_PIXELS = "    for at in range(8192):\n        d.pixel(at & 127, at >> 7, at * 2029 + n)"
_CASES = [
    ("--quick, 128x64, scrolling text", _TEXT, f"--quick --profile {PANEL}", 5),
    ("--quick, 128x64, every pixel by pixel()", _PIXELS, f"--quick --profile {PANEL}", 5),
    ("--quick, HUB75 64x64, a fade at full rate", _FADE, "--quick --profile hub75-64x64", 5),
    ("--quick, 60 string chips, a fade at full rate", _FADE, "--quick --profile sm16705pd-60", 5),
    ("through the pins, 128x64, scrolling text", _TEXT, f"--profile {PANEL}", 0.2),
]


def figures() -> Figures:
    """In CPU time, with the writing of the GIF and the PNG."""
    for what, drawing, words, seconds in _CASES:
        with tempfile.TemporaryDirectory() as folder:
            script = Path(folder, "script.py")
            script.write_text(_LOOP % drawing)
            command = ["simulate", str(script), "-o", folder, "--seconds", str(seconds)]
            start = time.process_time()
            with (
                contextlib.redirect_stdout(io.StringIO()),
                contextlib.redirect_stderr(io.StringIO()) as said,
            ):
                if cli.main(command + words.split()):
                    raise RuntimeError(said.getvalue())
        ratio = (time.process_time() - start) / seconds
        yield what, f"{ratio:.2f} s a second", "1 or less" if "--quick" in words else ""
