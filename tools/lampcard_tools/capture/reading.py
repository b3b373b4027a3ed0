"""Opens a capture. Its content, not its name, says what kind it is."""

from __future__ import annotations

import io
import itertools
from pathlib import Path

from ..errors import UserError
from . import kingst, sample_table, sigrok, table, text, vcd
from .recording import MAX_BYTES, Choose, Progress, Recording


def read(
    path: Path, choose: Choose, sample_ns: float | None = None, progress: Progress = lambda _: None
) -> Recording:
    """``sample_ns`` overrides the sample period that the file states or suggests."""
    size = path.stat().st_size
    try:
        if size > MAX_BYTES:
            raise UserError(f"it has {size:,} bytes; the limit is {MAX_BYTES:,}. Export a part")
        with open(path, "rb", buffering=kingst.MAX_SETTINGS) as file:
            assert isinstance(file, io.BufferedReader)
            opening = file.peek(kingst.MAX_SETTINGS)[: kingst.MAX_SETTINGS]
            if opening[:2] == b"PK":
                recording = sigrok.read(file, choose, progress)
            elif kingst.recognises(opening):
                recording = kingst.read(file, size, choose, progress)
            else:
                blocks = text.blocks(file, size, progress)
                start = next(blocks, b"")
                if not start.strip():
                    raise UserError("it is empty")
                blocks = itertools.chain([start], blocks)
                if vcd.recognises(start):
                    recording = vcd.read(blocks, choose)
                elif sample_table.recognises(start):
                    recording = sample_table.read(blocks, choose, sample_ns)
                else:
                    recording = table.read(blocks, choose, sample_ns)
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
    recording.sample_ns = sample_ns or recording.sample_ns
    return recording
