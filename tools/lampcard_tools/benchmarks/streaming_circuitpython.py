"""Frame rates on CircuitPython's second USB port, on a real image in emulated time."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ..board.feed import FOLLOW_ON_SECOND_PORT
from ..sim.circuit import at_repl
from ..sim.pico import BoardError
from .streaming import Row, adalight, noise, send_and_wait, verify

_FRAMES = 4  # that are timed, after one that is not
_BOOT = b"import usb_cdc\nusb_cdc.enable(console=True, data=True)"
_OPEN = """\
import lampcard
from binascii import crc32
from supervisor import ticks_ms
display, marks = lampcard.open('dp3364s-{}'), []
def mark(show=display.show):
 show()
 marks.append(ticks_ms())
 if len(marks) > {}: raise KeyboardInterrupt
display.show = mark
"""
_STREAM = "from lampcard.content import stream\nstream(display, 'fastusb')\n"


def figures(image: Path) -> Iterator[Row]:
    for size in ("64x32", "128x64"):
        for name, script in (("Adalight", _STREAM), ("lampcard show", FOLLOW_ON_SECOND_PORT)):
            try:
                rate = f"{_rate(image, size, script):.1f} fps"
            except BoardError as error:
                if "MemoryError" not in str(error):
                    raise
                rate = "too little RAM"
            yield f"{name}, {size}", rate, ""


def _rate(image: Path, size: str, script: str) -> float:
    pictures = noise(size, _FRAMES + 1)
    board = at_repl(image, {"boot.py": _BOOT})
    port = board.open_data_port()
    board.run(_OPEN.format(size, _FRAMES), 60)
    board.begin(f"try: exec({script!r})\nexcept KeyboardInterrupt: pass")
    board.chip.run(1.5e9, lambda: b"\x04" in board.serial.received)
    for picture in pictures:
        if script == _STREAM:
            port.write(adalight(picture))
        elif b"\x04" not in board.serial.received:
            send_and_wait(board, port, picture)
    board.finish()
    span, check = board.value("(marks[-1] - marks[0], crc32(display.buffer))")
    verify(check, pictures[-1])
    board.chip.close()
    return 1000 * _FRAMES / span
