"""The wifi file. No message here quotes a value from it."""

import json

from ..ports import files
from . import edited_text
from .checks import word
from .paths import WIFI
from .profile_reader import Reader

MAX_BYTES = 2000
FORM = '{"ssid": "NAME", "password": "SECRET"}'
_KEYS = ("ssid", "password", "hostname", "country")
_NOTES = ("name", "comment")


class _WifiReader(Reader):
    """Checks each entry as it comes, so that a fault has a line."""

    def expected(self, wanted: str) -> ValueError:
        if not self.peek() or self.peek()[0] > 126:
            return super().expected(wanted)
        return self.fault("expected " + wanted.split(" (")[0])

    def entry(self, key: str, depth: int) -> object:
        name = _name(key)
        if name not in _KEYS + _NOTES:
            raise self.fault("this entry is none of " + ", ".join(_KEYS + _NOTES))
        if name in _NOTES:
            return self.value(depth + 1)  # text, or a list of lines
        if self.peek() in b"nN" and self.data[self.at : self.at + 4].lower() == b"null":
            return self.bare()
        if self.peek() not in b'"' and self.peek()[0] < 127:
            raise self.fault("%s must be text, in double quotes" % name)
        value = self.value(depth)
        try:
            return _checked(name, value)
        except ValueError as error:
            raise self.fault(str(error))


def _name(key: str) -> str:
    return word(key).replace("_", "")


def _decoded(raw: bytes) -> str:
    try:
        return edited_text.unescaped(raw.decode())
    except UnicodeError:  # a guess at the code page would give a wrong password, with no word
        raise ValueError("this text was saved in another encoding")


def _checked(key: str, value: object) -> str:
    if key not in _KEYS or not isinstance(value, str):
        raise ValueError("must be of the form " + FORM)
    if key == "ssid" and not 0 < len(value.encode()) <= 32:
        raise ValueError("ssid must have 1 to 32 bytes")
    if key == "password" and value and not 8 <= len(value.encode()) <= 64:
        raise ValueError("password must have 8 to 64 characters, or none for an open network")
    if key == "hostname" and len(value.strip()) > 32:
        raise ValueError("hostname must have at most 32 characters")
    if key == "country" and len(value.strip()) != 2:
        raise ValueError('country must be two letters, such as "DE"')
    return value if key in ("ssid", "password") else value.strip()


def _as_json_reads_it(data: bytes) -> "dict[str, str] | None":
    """The first release used json, which forgives a repeated key and, on a board, a lost comma."""
    try:
        text = data.decode().strip()
        if text[:1] + text[-1:] != "{}":  # MicroPython's json accepts a file that is cut short
            return None
        found = {_name(key): value for key, value in json.loads(text).items()}
        if not all(isinstance(value, str) for value in found.values()):
            return None
        # MicroPython leaves an escaped emoji in two halves.
        return {k: _checked(k, edited_text.joined(list(map(ord, v)))) for k, v in found.items()}
    except (ValueError, RuntimeError):
        return None


def parse(data: bytes) -> "dict[str, str]":
    """Its entries, however an editor saved it. Names and passwords keep their case and spaces."""
    data = edited_text.cleaned(data)
    try:
        found = _WifiReader(data, _decoded).document()
    except ValueError as error:
        found = _as_json_reads_it(data) or {}
        if not found:
            raise ValueError("%s (the file must be UTF-8 text of the form %s)" % (error, FORM))
    entries = {_name(k): v for k, v in found.items() if _name(k) in _KEYS and v is not None}
    if "ssid" not in entries:
        raise ValueError("ssid must be given, as in " + FORM)
    return entries


def load() -> "dict[str, str] | None":
    """The entries of the file on the board, or None if there is none."""
    try:
        data = files.read(WIFI, MAX_BYTES)
        return None if data is None else parse(data)
    except ValueError as error:
        raise ValueError("%s: %s" % (WIFI, error))
