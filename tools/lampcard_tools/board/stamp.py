"""Tells lampcard's boot.py and main.py, of any release, from a user's.

Each ends with a digest of the rest of itself, so no list of releases is needed, and a copy that
the user has edited counts as theirs. Every later release must go on reading this form.
"""

from __future__ import annotations

import hashlib

_MARK = b"# lampcard updates this file until you edit it: "


def _lines(data: bytes) -> list[bytes]:
    """The lines that matter, whatever an editor did to their ends or to the encoding."""
    data = data.replace(b"\0", b"")
    for mark in (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"):
        data = data.removeprefix(mark)
    return [line.rstrip() for line in data.splitlines() if line.strip()]


def _stamp(lines: list[bytes]) -> bytes:
    return _MARK + hashlib.sha256(b"\n".join(lines)).hexdigest()[:16].encode()


def stamped(script: bytes) -> bytes:
    return script.rstrip() + b"\n\n" + _stamp(_lines(script)) + b"\n"


def replaceable(found: bytes, ours: bytes) -> bool:
    """Whether nothing of the user's is lost by writing ``ours``, a stamped script, over this."""
    lines = _lines(found)
    # The second case is a copy taken straight from the source, which has no stamp.
    return not lines or lines == _lines(ours)[:-1] or lines[-1] == _stamp(lines[:-1])
