"""Value change dumps (IEEE 1364, clause 18).

pyvcd's reader takes a Python step for each byte, which is minutes for a real capture, so the
changes are cut up with numpy, a block at a time.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..errors import UserError
from ..models.base import Bools, Ints
from ..outputs import quoted
from . import text
from .recording import MAX_CHANNELS, SECONDS, Choose, Collector, Recording, hertz

_MAX_HEADER = 4 << 20
_MAX_VECTOR = 64
_MAX_CODE = 7
_END_OF_HEADER = re.compile(rb"\$enddefinitions\s+\$end")

# What a word's first byte makes it.
_WRONG, _TIME, _SCALAR, _VECTOR, _KEYWORD, _CODE = range(6)
_KINDS = np.zeros(256, np.uint8)
_KINDS[list(b"#$")] = _TIME, _KEYWORD
_KINDS[list(b"01xXzZ")] = _SCALAR
_KINDS[list(b"bBrRsS")] = _VECTOR


def recognises(start: bytes) -> bool:
    pattern = rb"^[ \t]*\$(date|version|timescale|scope|var|comment)\s"
    return re.search(pattern, start[:4096], re.MULTILINE) is not None


@dataclass
class _Header:
    """Each channel has a name, and a place: its variable's code, and its bit in that."""

    names: list[str] = field(default_factory=list)
    places: list[tuple[int, int]] = field(default_factory=list)
    tick_ns: float = 0.0
    rate: float | None = None
    simulated: bool = False

    def declare(self, words: list[str]) -> None:
        if len(words) < 4 or not re.fullmatch(r"[0-9]{1,9}", words[1]):
            raise UserError(f"{quoted('$var ' + ' '.join(words))} is not a VCD variable")
        kind, size, code, name = words[0], int(words[1]), words[2].encode(), " ".join(words[3:])
        if kind in ("real", "realtime", "string", "event") or not 0 < size <= _MAX_VECTOR:
            return
        if len(code) > _MAX_CODE:
            raise UserError(f"the code of {quoted(name)} is longer than {_MAX_CODE} characters")
        span = re.search(r" ?\[([0-9]{1,4}):([0-9]{1,4})\]$", name)
        left, right = map(int, span.groups()) if span else (size - 1, 0)
        name = name[: span.start()] if span else name
        for bit in range(size):
            number = right + bit if left >= right else right - bit
            label = name if size == 1 else f"{name}[{number}]"
            place = (int.from_bytes(code, "little"), bit)
            # A simulator declares one wire again in each scope that sees it.
            if label not in self.names or self.places[self.names.index(label)] != place:
                self.names.append(label)
                self.places.append(place)
        if len(self.names) > MAX_CHANNELS:
            raise UserError(f"it has over {MAX_CHANNELS} channels, the limit")


def _header(source: bytes) -> _Header:
    header = _Header()
    words = iter(source.decode(errors="replace").split())
    for keyword in words:
        if not keyword.startswith("$"):
            continue
        body = list(itertools.takewhile(lambda word: word != "$end", words))
        if keyword == "$var":
            header.declare(body)
        elif keyword == "$version":
            header.simulated = body == ["lampcard"]
        elif keyword == "$comment" and body[:2] == ["Acquisition", "with"]:  # libsigrok
            header.rate = hertz("".join(body[-2:]))
        elif keyword == "$timescale":
            scale = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?)([munpf]?s)", "".join(body).lower())
            header.tick_ns = float(scale[1]) * round(SECONDS[scale[2]] * 1e9, 6) if scale else 0
    if not header.tick_ns:
        raise UserError("it has no $timescale such as 1 ns, so its times have no unit")
    return header


class _Body:
    def __init__(self, header: _Header, collector: Collector) -> None:
        self.tick_ns, self.collector = header.tick_ns, collector
        self.places = [header.places[index] for index in collector.indexes]
        self.time: int | None = None
        self.state = 0

    def feed(self, block: bytes) -> bytes:
        """Take in whole words. Returns the end of the block, if its meaning is not yet whole."""
        rest = b""
        if b"$comment" in block:
            first, *comments = block.split(b"$comment")
            if b"$end" not in comments[-1]:
                rest = b"$comment " + comments.pop()[-8:]
            block = b" ".join([first, *(part.partition(b"$end")[2] for part in comments)])
        data = np.frombuffer(block, np.uint8)
        bounds = np.flatnonzero(np.diff(data > 32, prepend=False, append=False))
        starts, ends = bounds[::2].copy(), bounds[1::2].copy()
        kinds = _KINDS[data[starts]]
        vector = kinds == _VECTOR
        if vector.any():
            # A vector's code is the next word, and may begin with anything, even with b.
            index = np.arange(len(kinds))
            vector &= (index - np.maximum.accumulate(np.where(vector, -1, index))) % 2 == 1
            kinds[1:][vector[:-1]] = _CODE
            if vector[-1]:
                rest = block[starts[-1] : ends[-1]] + b" " + rest
                kinds[-1], vector[-1] = _KEYWORD, False

        def refuse(wrong: Bools, words: Ints, problem: str) -> None:
            if wrong.any():
                word = words[wrong.argmax()]
                raise UserError(f"{quoted(block[starts[word] : ends[word]])} {problem}")

        refuse(kinds == _WRONG, np.arange(len(kinds)), "is neither a VCD time nor a change")
        stamps = np.flatnonzero(kinds == _TIME)
        ticks = text.integers(data, starts[stamps] + 1, ends[stamps])
        refuse(ticks < 0, stamps, "is not a time")
        if self.time is None and len(ticks):
            self.time = int(ticks[0])
        ticks = np.append(self.time or 0, ticks)
        refuse(np.diff(ticks) < 0, stamps, "is earlier than the time before it")

        changes = np.flatnonzero((kinds == _SCALAR) | vector)
        levels = self._levels(data, starts, ends, changes, vector[changes])
        if self.time is not None:
            self.time = int(ticks[-1])
            before_next = np.append(np.searchsorted(changes, stamps), len(changes))
            self.collector.add(ticks.astype(np.float64) * self.tick_ns, levels[before_next])
        return rest

    def _levels(
        self, data: text.Bytes, starts: Ints, ends: Ints, changes: Ints, vector: Bools
    ) -> np.ndarray:
        """The kept channels' levels before these changes, and after each."""
        code_starts = starts[changes + vector] + ~vector
        codes = text.cells(data, code_starts, ends[changes + vector] - code_starts, 8)
        keys = codes.view("<u8").ravel()
        first = starts[changes] + vector
        last = np.where(vector, ends[changes] - 1, first)
        flips = np.zeros(len(changes) + 1, np.uint32)
        flips[0] = self.state
        for n, (code, bit) in enumerate(self.places):
            own = np.flatnonzero(keys == np.uint64(code))
            at = last[own] - bit
            digits = np.where(at >= first[own], data.take(at, mode="clip"), ord("0"))
            high = digits == ord("1")
            self.collector.unknown += int(np.count_nonzero(~high & (digits != ord("0"))))
            flipped = np.diff(high, prepend=bool(self.state >> n & 1))
            flips[own[flipped] + 1] |= np.uint32(1 << n)
        levels = np.bitwise_xor.accumulate(flips)
        self.state = int(levels[-1])
        return levels


def read(blocks: Iterator[bytes], choose: Choose) -> Recording:
    start, found = b"", None
    while not found:
        block = next(blocks, b"")
        if not block or len(start) > _MAX_HEADER:
            raise UserError("its VCD header has no $enddefinitions; is the file cut short?")
        start += block
        found = _END_OF_HEADER.search(start)
    header = _header(start[: found.start()])
    collector = Collector(header.names, choose)
    body, rest, cut = _Body(header, collector), b"", False
    for block in itertools.chain([start[found.end() :]], blocks):
        try:
            rest = body.feed(rest + block)
        except UserError:
            cut = b"\n" not in block  # only the file's last line can lack one
            if not cut:
                raise
    recording = collector.finish("VCD", 1e9 / header.rate if header.rate else None)
    recording.simulated = header.simulated
    if cut:
        recording.remarks.append("The file's last line is cut short, and was left out.")
    return recording
