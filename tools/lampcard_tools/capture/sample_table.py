"""CSV with a line for each sample and no time column, as PulseView and sigrok-cli export it.

; Channels (3/16): CLK, LAT, OE
; Samplerate: 24 MHz
logic,logic,logic
0,0,1
"""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import UserError
from ..outputs import quoted
from .recording import Choose, Collector, Recording, hertz

_TITLE_LINES = 200
_SEPARATORS = ',;\t|" '
_SAMPLE = re.compile(r'[01,;\t|" ]*')
_RATE = re.compile(r"sample ?rate ?[:=]? {0,9}([0-9][0-9.,e+]{0,20} ?[kmg]?)", re.IGNORECASE)
_CHANNELS = re.compile(r"channels \([0-9]+/[0-9]+\):(.*)", re.IGNORECASE)
_TIME = re.compile(r"time.*|sample(?: ?number)?|.*[\[(] ?.?s(?:ec)? ?[\])]|\w*seconds", re.I)
_ASIDE = re.compile(rb'(?m)^"?(?:[;#] ?[A-Za-z]|FRAME-|META ).*')


@dataclass(frozen=True)
class _Heading:
    lines: int
    names: list[str]
    rate: float | None


def _cells(line: str) -> list[str]:
    return [cell.strip('" ') for cell in re.split(r"[,;\t|]", line.strip(_SEPARATORS))]


def _heading(start: bytes) -> _Heading | None:
    lines = [line.decode(errors="replace") for line in start.split(b"\n", _TITLE_LINES)[:-1]]
    filled = [n for n, line in enumerate(lines) if line.strip(_SEPARATORS)]
    first = next((n for n in filled if _SAMPLE.fullmatch(lines[n])), None)
    if first is None or not set(_cells(lines[first])) <= {"0", "1"}:
        return None
    count = len(_cells(lines[first]))
    titles = [unicodedata.normalize("NFKC", lines[n][:4096]) for n in filled if n < first]
    if any(_TIME.fullmatch(cell) for title in titles[-2:] for cell in _cells(title)):
        return None
    rates = [hertz(match[1]) for title in titles if (match := _RATE.search(title))]
    listed = [_cells(match[1]) for title in titles if (match := _CHANNELS.search(title))]
    labels = [_cells(title) for title in titles[-1:] if title.lstrip('"')[:1] not in ";#"]
    for names in labels + listed:
        if len(names) == count and set(names) != {"logic"}:
            break
    else:
        if not rates and ["logic"] * count not in labels:
            return None
        names = [f"Channel {n}" for n in range(count)]
    return _Heading(first, names, rates[0] if rates else None)


def recognises(start: bytes) -> bool:
    return _heading(start) is not None


def read(blocks: Iterator[bytes], choose: Choose, sample_ns: float | None) -> Recording:
    start = next(blocks)
    heading = _heading(start)
    assert heading
    step = sample_ns or (1e9 / heading.rate if heading.rate else None)
    if not step:
        raise UserError("it has no time column and no sample rate; give that with --sample-rate")
    collector, count = Collector(heading.names, choose), len(heading.names)
    line, done, cut = heading.lines, 0, False
    for block in itertools.chain([start.split(b"\n", heading.lines)[-1]], blocks):
        plain = block.translate(None, _SEPARATORS.encode())
        if plain.translate(None, b"01\n"):
            plain = _ASIDE.sub(b"", block).translate(None, _SEPARATORS.encode())
        if not block.endswith(b"\n"):
            cut = 0 < len(plain) < count
            plain = b"" if cut else plain + b"\n"
        data = np.frombuffer(plain, np.uint8)
        ends = np.flatnonzero(data == ord("\n"))
        lengths = np.diff(ends, prepend=-1) - 1
        wrong = (lengths != 0) & (lengths != count)
        wrong[np.searchsorted(ends, np.flatnonzero((data | 1 != ord("1")) & (data != 10)))] = True
        if wrong.any():
            n = int(wrong.argmax())
            shown = quoted(block.split(b"\n")[n])
            raise UserError(
                f"line {line + n + 1}, {shown}, does not have 0 or 1 for each of {count} channels;"
                " export digital channels only"
            )
        begins = ends[lengths != 0] - count
        levels = np.zeros(len(begins), np.uint32)
        for n, index in enumerate(collector.indexes):
            levels |= (data[begins + index] & 1).astype(np.uint32) << np.uint32(n)
        collector.add(np.arange(done, done + len(begins), dtype=np.float64) * step, levels)
        line, done = line + len(ends), done + len(begins)
    collector.end = done * step
    recording = collector.finish("CSV of samples", step)
    if cut:
        recording.remarks.append("The file's last line is cut short, and was left out.")
    return recording
