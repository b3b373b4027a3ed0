"""Where a tree can go: a folder (which may be a CIRCUITPY drive), or a board behind its REPL.

Paths are relative to the root, with forward slashes.
"""

from __future__ import annotations

import argparse
import contextlib
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import UserError
from . import usb
from .link import PARTIAL, Link
from .runtime import Runtime

_SURVEY = """\
import os,hashlib,binascii
def _lc(top):
 for name in os.listdir(top):
  path=top+'/'+name
  if os.stat(path)[0]&0x4000:
   _lc(path)
   continue
  digest=hashlib.sha256()
  with open(path,'rb') as file:
   while True:
    data=file.read(1024)
    if not data:break
    digest.update(data)
  print(binascii.hexlify(digest.digest()[:8]).decode(),path[1:])
try:
 _lc({!r})
except OSError as _lc:
 if _lc.errno!=2:raise
"""
_PRUNE = """\
import os
def _lc(top):
 for name in os.listdir(top):
  if os.stat(top+'/'+name)[0]&0x4000:_lc(top+'/'+name)
 if not os.listdir(top):os.rmdir(top)
_lc({!r})
"""
_UID = "import microcontroller\nprint(repr(''.join('%02X'%n for n in microcontroller.cpu.uid)))"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


class Folder:
    """With ``removable``, every write reaches the medium before the next begins."""

    def __init__(self, root: Path, removable: bool = False) -> None:
        self.root, self._removable = root, removable

    def names(self) -> list[str]:
        """What is in the root."""
        return os.listdir(self.root)

    def digests(self, folder: str) -> dict[str, str]:
        """Of every file under a folder."""
        files = [path for path in sorted((self.root / folder).rglob("*")) if path.is_file()]
        return {path.relative_to(self.root).as_posix(): digest(path.read_bytes()) for path in files}

    def read(self, path: str, limit: int = 1 << 24) -> bytes | None:
        try:
            with (self.root / path).open("rb") as file:
                return file.read(limit)
        except FileNotFoundError:
            return None

    def write(self, path: str, data: bytes, progress: Callable[[int], Any] = int) -> None:
        target = self.root / path
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(target.name + PARTIAL)
        try:
            with partial.open("wb") as file:
                file.write(data)
                if self._removable:
                    file.flush()
                    os.fsync(file.fileno())
            os.replace(partial, target)
        except BaseException:
            with contextlib.suppress(OSError):
                partial.unlink()
            raise
        progress(len(data))

    def remove(self, path: str) -> None:
        (self.root / path).unlink(missing_ok=True)

    def prune(self, folder: str) -> None:
        """Remove the empty folders under this one."""
        for path, _, _ in os.walk(self.root / folder, topdown=False):
            if not os.listdir(path):
                os.rmdir(path)

    def flush(self) -> None:
        """Renames and removals are in the folders' own entries, which are cached too."""
        if self._removable and os.name == "posix":
            for path in [self.root, *self.root.glob("lib/**/")]:
                handle = os.open(path, os.O_RDONLY)
                with contextlib.suppress(OSError):  # not every file system can
                    os.fsync(handle)
                os.close(handle)


class BoardFiles:
    """The same, for a board that writes its own files."""

    def __init__(self, link: Link) -> None:
        self._link = link

    def names(self) -> list[str]:
        return self._link.value("import os\nprint(os.listdir('/'))")

    def digests(self, folder: str) -> dict[str, str]:
        printed = self._link.run(_SURVEY.format("/" + folder))
        found = re.findall(rf"^([0-9a-f]{{16}}) ({re.escape(folder)}/.*)$", printed, re.MULTILINE)
        return {path: digest for digest, path in found}

    def read(self, path: str, limit: int = 1 << 24) -> bytes | None:
        return self._link.read("/" + path, limit)

    def write(self, path: str, data: bytes, progress: Callable[[int], Any] = int) -> None:
        self._link.write("/" + path, data, progress)

    def remove(self, path: str) -> None:
        self._link.remove("/" + path)

    def prune(self, folder: str) -> None:
        self._link.run(_PRUNE.format("/" + folder))

    def flush(self) -> None:
        """The board has nothing cached."""


Place = Folder | BoardFiles


def add_drive(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--drive",
        metavar="DIR",
        type=Path,
        help="a CircuitPython board's drive (default: the CIRCUITPY drive that is mounted)",
    )


def drive_runtime(drive: Path) -> Runtime:
    """What runs on the board that this drive belongs to."""
    banner = usb.circuitpython_banner(drive)
    found = re.search(r"CircuitPython (\d+)\.(\d+)\.(\d+).*?; (.* with (\w+))", banner)
    if not found:
        raise UserError(
            f"{drive} is not a CIRCUITPY drive: it has no boot_out.txt that names CircuitPython."
            " To write the files to any folder, use lampcard build --circuitpython"
        )
    version = tuple(int(part) for part in found.group(1, 2, 3))
    return Runtime("circuitpython", version, found[5], found[4], 0)


def only_drive(drives: list[Path]) -> Path:
    if not drives:
        raise UserError(
            "the board runs CircuitPython, but its CIRCUITPY drive was not found."
            " Mount it, or say where it is with --drive"
        )
    if len(drives) > 1:
        listed = "".join(f"\n  {drive}" for drive in drives)
        raise UserError("there are several CIRCUITPY drives; choose one with --drive:" + listed)
    return drives[0]


def _belongs(drive: Path, uid: str) -> bool:
    found = re.search(r"UID:(\w+)", usb.circuitpython_banner(drive))
    return not found or found[1] == uid


def of_board(link: Link, drive: Path | None = None) -> Place:
    """Where this board's files are written."""
    if link.runtime.name != "circuitpython":
        if drive:
            raise UserError(f"--drive is for CircuitPython, and the board runs {link.runtime}")
        return BoardFiles(link)
    uid = link.value(_UID)
    drive = drive or only_drive([d for d in usb.circuitpython_drives() if _belongs(d, uid)])
    drive_runtime(drive)
    if not _belongs(drive, uid):
        raise UserError(f"{drive} is the drive of another board than the one on {link.port}")
    return Folder(drive, removable=True)
