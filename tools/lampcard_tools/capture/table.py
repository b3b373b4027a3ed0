"""CSV exports: a time and each channel's level, on a line for each change.

Saleae Logic 2 heads them `Time [s],Channel 0,...`. Logic 1 and KingstVIS write
`Time[s], Channel 0, ...`, and Logic 1 can pack all channels into one column, `Data[Hex]`.
Exported by channel, each has times of its own: `Time[s], Channel 0, Time[s], Channel 1`.
"""

from __future__ import annotations

import contextlib
import csv
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import numpy as np

from ..errors import UserError
from ..models.base import Bools, Floats, Ints
from ..outputs import quoted
from . import text
from .recording import MAX_CHANGES, SECONDS, Choose, Collector, Recording

_TITLE_LINES = 200
_MAX_TIME_CELL = 40
_PACKED_CHANNELS = 16
_TIME = re.compile(
    r"time(?: ?stamp)?|(?:sample(?: ?number)?)|[^\[(]*[\[(] ?([mun]?s)(?:ec)? ?[\])]"
)
_NUMBER = re.compile(r"[-+]?[.,]?[0-9][-+.,:0-9eTZ ]*", re.IGNORECASE)
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T")
_NOT_A_CAPTURE = (
    "it is not a VCD, sigrok .sr or .kvdat file, nor a CSV file with a heading such as"
    " 'Time [s],CLK,LE' and samples under it"
)
# Levels as spreadsheets rewrite them.
_RESPELLED = (
    (re.compile(rb"(?i)true"), b"1"),
    (re.compile(rb"(?i)false"), b"0"),
    (re.compile(rb"\xc2?\xa0"), b""),
    (re.compile(rb"\xe2\x88\x92"), b"-"),
)

Refuse = Callable[[Bools, str], None]


@dataclass(frozen=True)
class _Heading:
    line: int
    delimiter: str
    names: list[str]
    time: int  # which column
    unit: str  # empty if the column counts samples
    dated: bool
    decimal_commas: bool  # although commas also part the columns


def _split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heading(start: bytes) -> _Heading:
    lines = [line.decode(errors="replace") for line in start.split(b"\n", _TITLE_LINES)[:-1]]
    filled = [(n, line) for n, line in enumerate(lines) if line.strip(' \t,;|"')]
    # A title can look like a heading, so one with a sample right under it comes first.
    for below, at in itertools.product((1, 2, 3), range(len(filled))):
        number, line = filled[at]
        sample = filled[at + below][1] if at + below < len(filled) else ""
        for delimiter in sorted(",;\t|", key=line.count, reverse=True):
            names, first = _split(line, delimiter), _split(sample, delimiter)
            if not 1 < len(names) <= len(first) + (below > 1):
                continue
            for column, name in enumerate(names[: len(first)]):
                name = name.lower().replace("\u00b5", "u").replace("\u03bc", "u")
                match = _TIME.fullmatch(name)
                if not match or not _NUMBER.fullmatch(first[column].replace("\u2212", "-")):
                    continue
                if not match[1] and b"libsigrok" in start[:200]:
                    raise UserError(
                        "sigrok's CSV times have no unit; export it with no time column, or save"
                        " it as .sr"
                    )
                unit = "" if name.startswith("sample") else match[1] or "s"
                commas = (delimiter, column) == (",", 0) and any(
                    len(_split(row.replace('"', ""), ",")) == len(names) + 1
                    and re.match(r'[ "]*-?[0-9]+,[0-9]{2}', row)
                    for _, row in filled[at + 1 :]
                )
                dated = bool(_DATE.match(first[column]))
                return _Heading(number, delimiter, names, column, unit, dated, commas)
    raise UserError(_NOT_A_CAPTURE)


class _Rows:
    def __init__(self, heading: _Heading, choose: Choose, sample_ns: float | None) -> None:
        self.heading, self.line = heading, heading.line + 1
        self.columns = [n for n in range(len(heading.names)) if n != heading.time]
        names = [heading.names[n] for n in self.columns]
        self.packed = [name.lower().replace(" ", "") for name in names] == ["data[hex]"]
        if self.packed:
            names = [f"Channel {n}" for n in range(_PACKED_CHANNELS)]
        if not heading.unit and not sample_ns:
            raise UserError("its first column counts samples; give their rate with --sample-rate")
        self.scale = round(SECONDS[heading.unit] * 1e9) if heading.unit else sample_ns or 0.0
        self.collector = Collector(names, choose)
        self.origin: datetime | None = None

    def _tidy(self, block: bytes) -> bytes:
        """Without quotes, spaces and empty cells at the ends of lines."""
        delimiter = self.heading.delimiter.encode()
        block = block.translate(None, b' "\t'.replace(delimiter, b""))
        if not block.isascii() or any(letter in block for letter in b"uUaA"):
            for pattern, plain in _RESPELLED:
                block = pattern.sub(plain, block)
        if delimiter + b"\n" in block:
            block = b"\n".join([line.rstrip(delimiter) for line in block.split(b"\n")])
        return block

    def feed(self, source: bytes) -> None:
        """Take in lines that each end in LF."""
        heading, gaps = self.heading, len(self.heading.names) - 1
        data = np.frombuffer(self._tidy(source), np.uint8)
        marks = np.flatnonzero((data == ord(heading.delimiter)) | (data == ord("\n")))
        last = np.flatnonzero(data[marks] == ord("\n"))  # each line's last mark
        counts, begins = np.diff(last, prepend=-1) - 1, np.append(0, marks[last] + 1)[:-1]
        comments = (data[begins] == ord("#")) & (counts != gaps)  # and not a spreadsheet's #N/A
        lines = np.flatnonzero((marks[last] > begins) & ~comments)
        line_count, last, counts, begins = len(last), last[lines], counts[lines], begins[lines]

        def refuse(wrong: Bools, problem: str) -> None:
            if wrong.any():
                n = int(lines[wrong.argmax()])
                shown = quoted(source.split(b"\n")[n])
                raise UserError(f"line {self.line + n + 1}, {shown}, {problem}")

        def cell(column: int) -> tuple[Ints, Ints]:
            end = last - (gaps - column)
            return marks[end - 1] + 1 if column else begins, marks[end]

        wrong = (counts < gaps) | (counts > gaps + heading.decimal_commas)
        refuse(wrong, f"does not have the {gaps + 1} columns of the heading")
        if len(lines):
            times = self._times(data, *cell(heading.time), refuse)
            levels = np.zeros(len(lines), np.uint32)
            packed = self._packed(data, *cell(self.columns[0]), refuse) if self.packed else None
            for n, index in enumerate(self.collector.indexes):
                if packed is not None:
                    high = packed >> index & 1 != 0
                else:
                    column = self.columns[index]
                    high = self._high(data, *cell(column), heading.names[column], refuse)
                levels |= high.astype(np.uint32) << np.uint32(n)
            steps = np.diff(times, prepend=self.collector.end)
            refuse(steps < 0, "is earlier than the line before it")
            refuse(
                np.append(False, (steps[1:] == 0) & (np.diff(levels) != 0)),
                "has the time of the line before it. If a spreadsheet rounded the times, use"
                " the analyser's own export",
            )
            self.collector.add(times, levels)
        self.line += line_count

    def finish(self) -> Recording:
        return self.collector.finish("CSV")

    def _times(self, data: text.Bytes, starts: Ints, ends: Ints, refuse: Refuse) -> Floats:
        problem = "does not have a time that can be read"
        lengths = ends - starts
        refuse((lengths < 1) | (lengths > _MAX_TIME_CELL), problem)
        table = text.cells(data, starts, lengths, int(lengths.max()))
        table[table == ord(",")] = ord(".")
        values = self._since_origin(table) if self.heading.dated else _floats(table)
        refuse(~(np.abs(values) < 1e18), problem)
        return np.round(values * self.scale, 3)

    def _since_origin(self, table: text.Bytes) -> Floats:
        """Seconds, from Logic 2's ISO 8601 times. numpy's own parser can crash on a bad one."""
        table = np.pad(table, ((0, 0), (0, 20)))
        dates, which = np.unique(table[:, :19].copy().view("S19").ravel(), return_inverse=True)
        seconds = np.full(len(dates), np.nan)
        for n, date in enumerate(dates.tolist()):
            with contextlib.suppress(ValueError):
                moment = datetime.fromisoformat(date.decode()).replace(tzinfo=None)
                self.origin = self.origin or moment
                seconds[n] = (moment - self.origin).total_seconds()
        fraction = table[:, 18:].copy()
        fraction[:, 0] = ord("0")
        fraction *= ~np.logical_or.accumulate(np.isin(fraction, list(b"+-Z")), axis=1)  # the zone
        return seconds[which] + _floats(fraction)

    def _packed(self, data: text.Bytes, starts: Ints, ends: Ints, refuse: Refuse) -> Ints:
        prefixed = data.take(starts + 1, mode="clip") | 32 == ord("x")
        values = text.integers(data, starts + 2 * prefixed, ends, 16)
        refuse(values < 0, "does not have a hexadecimal number")
        return values

    def _high(self, data: text.Bytes, starts: Ints, ends: Ints, name: str, refuse: Refuse) -> Bools:
        first, lengths = data[starts], ends - starts
        high = first == ord("1")
        odd = (lengths != 1) | (~high & (first != ord("0")))
        if odd.any():
            unknown = (lengths == 1) & (first | 32 == ord("x"))  # Logic 2's gap in the data
            self.collector.unknown += int(unknown.sum())
            table = text.cells(data, starts, lengths, 8)
            whole = np.isin(table[:, 1], list(b".,")) & np.isin(table[:, 2:], (0, 48)).all(axis=1)
            whole &= (high | (first == ord("0"))) & (lengths <= 8)  # as in 1.0
            problem = f"has neither 0 nor 1 for {quoted(name)}; export digital channels only"
            refuse(odd & ~unknown & ~whole, problem)
        return high


class _ChannelRows(_Rows):
    """Pairs of a time and a level. A channel's cells are empty once it has no more changes."""

    def __init__(self, heading: _Heading, choose: Choose, sample_ns: float | None) -> None:
        names = [heading.names[0], *heading.names[1::2]]
        super().__init__(replace(heading, names=names, time=0), choose, sample_ns)
        self.parts: list[list[tuple[Floats, Bools]]] = [[] for _ in self.collector.indexes]
        self.count = 0

    def feed(self, source: bytes) -> None:
        data = np.frombuffer(self._tidy(source), np.uint8)
        marks = np.flatnonzero((data == ord(self.heading.delimiter)) | (data == ord("\n")))
        last = np.flatnonzero(data[marks] == ord("\n"))
        first, begins = np.append(0, last[:-1] + 1), np.append(0, marks[:-1] + 1)

        def refuse(lines: Ints, wrong: Bools, problem: str) -> None:
            if wrong.any():
                n = int(lines[wrong.argmax()])
                shown = quoted(source.split(b"\n")[n])
                raise UserError(f"line {self.line + n + 1}, {shown}, {problem}")

        cells = np.where(marks[last] > begins[first], last - first + 1, 0)
        wrong = (cells % 2 == 1) | (cells > 2 * len(self.columns))
        refuse(np.arange(len(last)), wrong, "does not have pairs of a time and a level")
        for index, parts in zip(self.collector.indexes, self.parts, strict=True):
            lines = np.flatnonzero(cells > 2 * index)
            at = first[lines] + 2 * index
            filled = marks[at + 1] - begins[at] > 1
            check, at = partial(refuse, lines[filled]), at[filled]
            if len(at):
                times = self._times(data, begins[at], marks[at], check)
                before = parts[-1][0][-1] if parts else -np.inf
                check(np.diff(times, prepend=before) < 0, "is earlier than the line before it")
                name = self.collector.names[index]
                parts.append((times, self._high(data, begins[at + 1], marks[at + 1], name, check)))
                self.count += len(at)
        if self.count > MAX_CHANGES:
            raise UserError(f"it has over {MAX_CHANGES:,} changes, the limit; export a part of it")
        self.line += len(last)

    def finish(self) -> Recording:
        if not all(self.parts):
            raise UserError("one of its channels has no samples")
        start = min(float(parts[0][0][0]) for parts in self.parts)
        end = max(float(parts[-1][0][-1]) for parts in self.parts)
        channels = []
        while self.parts:
            times, high = map(np.concatenate, zip(*self.parts.pop(0), strict=True))
            channels.append((bool(high[0]), times[1:][high[1:] != high[:-1]]))
        self.collector.add_channels(start, channels)
        self.collector.extend(end)
        return self.collector.finish("CSV by channel")


def _floats(table: text.Bytes) -> Floats:
    """Each row of characters as a number, or NaN."""
    words = table.view(f"S{table.shape[1]}").ravel()
    with contextlib.suppress(ValueError), np.errstate(all="ignore"):
        return words.astype(np.float64)
    values = np.full(len(words), np.nan)
    for n, word in enumerate(words.tolist()):
        with contextlib.suppress(ValueError):
            values[n] = float(word)
    return values


def read(blocks: Iterator[bytes], choose: Choose, sample_ns: float | None) -> Recording:
    start = b"".join(itertools.islice(blocks, 2))
    heading = _heading(start + b"\n")
    names = heading.names
    paired = len(names) > 2 and len(names) % 2 == 0 and set(names[::2]) == {names[heading.time]}
    rows, cut = (_ChannelRows if paired else _Rows)(heading, choose, sample_ns), False
    body = start.split(b"\n", heading.line + 1)[-1]
    whole = body.rfind(b"\n") + 1
    for block in filter(None, itertools.chain([body[:whole], body[whole:]], blocks)):
        cut = not block.endswith(b"\n")
        try:
            rows.feed(block + b"\n" if cut else block)
            cut = False
        except UserError:
            if not cut:
                raise
    recording = rows.finish()
    if cut:
        recording.remarks.append("The file's last line is cut short, and was left out.")
    return recording
