"""The wifi file. No message here quotes a value from it."""

import json

from ..ports import files
from .paths import WIFI

MAX_BYTES = 2000
FORM = '{"ssid": "NAME", "password": "SECRET"}'
_KEYS = ("ssid", "password", "hostname", "country")


def _text(data: bytes) -> str:
    if b"\0" not in data:
        return (data[3:] if data.startswith(b"\xef\xbb\xbf") else data).decode()
    high = 0 if data[:1] in (b"\xfe", b"\0") else 1  # UTF-16, which the board cannot decode
    codes = (data[at + high] << 8 | data[at + 1 - high] for at in range(0, len(data) - 1, 2))
    return "".join(chr(code) for code in codes if code != 0xFEFF)


def _joined(text: str) -> str:
    """An emoji is two codes in UTF-16 and in JSON's escapes, and MicroPython leaves them so."""
    result, high = "", 0
    for letter in text:
        code = ord(letter)
        if 0xD800 <= code < 0xDC00:
            high = code - 0xD800
        else:
            result += chr(0x2400 + (high << 10) + code) if 0xDC00 <= code < 0xE000 else letter
    return result


def parse(data: bytes) -> "dict[str, str]":
    """Its entries, however an editor saved it. Names and passwords keep their case and spaces."""
    try:
        text = _text(data).strip()
        # MicroPython's json accepts a file that is cut short.
        found = json.loads(text) if text[:1] + text[-1:] == "{}" else None
    except (ValueError, RuntimeError):
        found = None
    if not isinstance(found, dict):
        raise ValueError("must be UTF-8 text of the form " + FORM)
    entries = {str(key).strip().lower(): value for key, value in found.items()}
    for key, value in list(entries.items()):
        if key not in _KEYS:
            raise ValueError("has an entry that is none of " + ", ".join(_KEYS))
        if not isinstance(value, str):
            raise ValueError("%s must be text, in quotes" % key)
        entries[key] = _joined(value if key in ("ssid", "password") else value.strip())
    if not 0 < len(entries.get("ssid", "").encode()) <= 32:
        raise ValueError("ssid must have 1 to 32 bytes")
    if entries.get("password") and not 8 <= len(entries["password"].encode()) <= 64:
        raise ValueError("password must have 8 to 64 characters, or none for an open network")
    if len(entries.get("hostname", "")) > 32:
        raise ValueError("hostname must have at most 32 characters")
    if len(entries.get("country", "XX")) != 2:
        raise ValueError('country must be two letters, such as "DE"')
    return entries


def load() -> "dict[str, str] | None":
    """The entries of the file on the board, or None if there is none."""
    try:
        data = files.read(WIFI, MAX_BYTES)
        return None if data is None else parse(data)
    except ValueError as error:
        raise ValueError("%s: %s" % (WIFI, error))
