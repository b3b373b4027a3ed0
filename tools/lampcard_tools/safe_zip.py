"""Zip archives from strangers: a bounded directory, bounded reads, and damage as a message."""

from __future__ import annotations

import contextlib
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any, BinaryIO

from .errors import UserError
from .outputs import quoted

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)


class _Guarded:
    """zipfile takes in a whole directory with one read. This refuses one that is too long."""

    def __init__(self, file: BinaryIO, limit: int) -> None:
        self._file, self._limit = file, limit

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        if size > self._limit:
            raise UserError(f"its zip directory has over {self._limit >> 20} MiB, the limit")
        return self._file.read(size)


@contextlib.contextmanager
def opened(file: BinaryIO, max_directory: int) -> Iterator[zipfile.ZipFile]:
    """No single read of a member may be larger than ``max_directory`` either."""
    guarded: Any = _Guarded(file, max_directory)
    try:
        with zipfile.ZipFile(guarded) as archive:
            yield archive
    except (*_DAMAGE, OSError) as error:
        raise UserError(f"the zip archive is damaged or cut short ({error})") from None


def member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    """It yields no more than ``info.file_size``, whatever the packed data holds."""
    if info.flag_bits & 1:
        raise UserError(f"{quoted(info.filename)} is locked with a password")
    # zipfile bounds what one read unpacks for these two methods only.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UserError(f"{quoted(info.filename)} is packed in a way other than deflate")
    return archive.open(info)
