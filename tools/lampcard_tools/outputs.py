"""The report and the files of a command that reads someone else's file."""

from __future__ import annotations

import sys
from pathlib import Path

from .errors import UserError


def show(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"  # which may lack the letters of a name in the file
    print(text.encode(encoding, "replace").decode(encoding))


def write(files: dict[Path, bytes], source: Path, force: bool) -> None:
    """Write all the files, or none if one would replace something else."""
    for path, content in files.items():
        if not path.exists():
            continue
        if path.samefile(source):
            raise UserError(f"{path} is the file being read; choose another place with --output")
        if not force and (path.stat().st_size != len(content) or path.read_bytes() != content):
            raise UserError(
                f"{path} exists and differs, so nothing was written; use --force or --output"
            )
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(f"Wrote {path}")
