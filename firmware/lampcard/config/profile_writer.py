"""Writes a profile: a flat JSON object of settings, with a format version."""

import json
from array import array

from ..ports import files
from .paths import PROFILE, PROFILE_VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .types import Settings


def dump(settings: "Settings") -> "Iterator[str]":
    """A profile's text, in pieces, one setting to a line."""
    yield '{\n  "version": %d' % PROFILE_VERSION
    for key in sorted(settings, key=lambda name: (name != "name", name != "chip", name)):
        value = settings[key]
        yield ',\n  "%s": ' % key
        if isinstance(value, array) and value:
            for at in range(0, len(value), 16):
                yield (",\n    " if at else "[\n    ") + ", ".join(map(str, value[at : at + 16]))
            yield "\n  ]"
        elif isinstance(value, str):  # in ASCII, whatever the encoding of a file or a terminal
            yield "".join(map(_escaped, json.dumps(value)))
        elif isinstance(value, dict):
            entries = sorted(_entry(name, value[name]) for name in value)
            yield "{" + ", ".join(entries) + "}"
        else:
            yield json.dumps([] if isinstance(value, array) else value)
    yield "\n}\n"


def _escaped(letter: str) -> str:
    code = ord(letter)
    if code > 0xFFFF:
        return "\\u%04x\\u%04x" % (0xD7C0 + (code >> 10), 0xDC00 + (code & 1023))
    return letter if code < 127 else "\\u%04x" % code


def _entry(name: "str | int", value: "int | tuple[int, ...]") -> str:
    if isinstance(name, str):
        return '"%s": %s' % (name, json.dumps(value))
    in_hex = "0x%02X" % value if isinstance(value, int) else ["0x%02X" % v for v in value]
    return '"0x%02X": %s' % (name, json.dumps(in_hex))  # a register, by address


def save(settings: "Settings", path: str = PROFILE, pieces: "Iterator[str] | None" = None) -> None:
    """``pieces`` stands in for `dump`. If it fails, nothing is replaced."""
    try:
        files.replace(path, pieces or dump(settings))
    except OSError as error:
        for piece in dump(settings):
            print(piece, end="")
        if error.errno == 30:  # EROFS
            raise OSError(
                "the drive is read-only while a computer has it mounted: save the profile printed"
                " above as %s on the CIRCUITPY drive" % path[1:]
            )
        raise
