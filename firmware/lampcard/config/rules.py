"""The kinds of value that a setting takes.

A rule's `clean` returns a value in its one clean form, or raises ValueError.
"""

from array import array

from .checks import choice, integer, number, per_color, register_value, tone, word
from .errors import bad

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_PIN_ALIASES = {"lat": "le", "stb": "le", "row": "oe", "dclk": "clk"}
_MANY = (list, tuple, range, array)


class Rule:
    """Any text, which the code that uses it judges."""

    def clean(self, key: str, value: object) -> object:
        if not isinstance(value, str):
            raise bad(key, value, "must be text")
        return " ".join(value.lower().split())


class Note(Rule):
    """The user's own words, kept as they are."""

    def clean(self, key: str, value: object) -> object:
        if not isinstance(value, str) or len(value) > 500:
            raise bad(key, value, "must be text of at most 500 characters")
        return value


class FiveColors(Rule):
    def clean(self, key: str, value: object) -> object:
        if sorted(word(value)) != sorted("rgbwy"):
            raise bad(key, value, "must have all of RGBWY, once each, or only R, G and B")
        return word(value)


class Flag(Rule):
    def clean(self, key: str, value: object) -> object:
        if word(value) not in _TRUTH:
            raise bad(key, value, "must be True or False")
        return _TRUTH[word(value)]


class Choice(Rule):
    """One of some words, or of some whole numbers."""

    def __init__(self, names: str) -> None:
        self.names = names

    def clean(self, key: str, value: object) -> object:
        name = choice(key, value, self.names.split())
        return int(name) if name.isdigit() else name


class Number(Rule):
    """A whole number, unless ``low`` is a float."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high

    def clean(self, key: str, value: object) -> object:
        return number(key, value, self.low, self.high, isinstance(self.low, int))


class NumberPerColor(Number):
    def clean(self, key: str, value: object) -> object:
        return per_color(key, value, lambda part: number(key, part, self.low, self.high))


class Numbers(Rule):
    """A list of whole numbers or, with ``or_one``, just one."""

    def __init__(self, low: int, high: int, or_one: bool = False) -> None:
        self.low, self.high, self.or_one = low, high, or_one

    def clean(self, key: str, value: object) -> object:
        if isinstance(value, _MANY):
            return tuple(integer(key, part, self.low, self.high) for part in value)
        if self.or_one:
            return integer(key, value, self.low, self.high)
        raise bad(key, value, "must be a list of whole numbers")


class Tone(Rule):
    def clean(self, key: str, value: object) -> object:
        return tone(key, value, 5)


class NameOrBytes(Rule):
    def clean(self, key: str, value: object) -> object:
        if isinstance(value, str):
            return super().clean(key, value)
        if not isinstance(value, (list, tuple, range, array, bytes, bytearray)):
            raise bad(key, value, "must be a name or bytes")
        return tuple(integer(key, part, 0, 255) for part in value)


class PixelMap(Rule):
    def clean(self, key: str, value: object) -> object:
        if not isinstance(value, _MANY):
            if not isinstance(value, str) or value.strip().isdigit():
                raise bad(key, value, "must be a name, a tile, a table, or a number from 0 to 22")
            return super().clean(key, value)
        if all(type(n) is int and -1 <= n < 32768 for n in value):
            ready = isinstance(value, array) and len(bytes(value[:1])) == 2
            return value if ready else array("h", value)  # a board may have no room for a copy
        return array("h", [-1 if n is None else integer(key, n, -1, 32767) for n in value])


class Table(Rule):
    """Entries that are set, and removed by None, one by one."""

    EXAMPLE = ""

    def name(self, given: object) -> "str | int":
        raise NotImplementedError

    def entry(self, label: str, name: "str | int", value: object) -> object:
        raise NotImplementedError

    def merged(self, key: str, base: dict, changes: object) -> dict:
        if not isinstance(changes, dict):
            raise bad(key, changes, "must be a table such as " + self.EXAMPLE)
        result, seen = dict(base), []
        for given, value in changes.items():
            name = self.name(given)
            label = "%s[%s]" % (key, "0x%02X" % name if isinstance(name, int) else name)
            if name in seen:
                raise ValueError(label + " is given twice")
            seen.append(name)
            if value is None:
                result.pop(name, None)
            else:
                result[name] = self.entry(label, name, value)
        return result


class PinTable(Table):
    EXAMPLE = '{"clk": 11}'

    def name(self, given: object) -> "str | int":
        return _PIN_ALIASES.get(word(given), word(given))

    def entry(self, label: str, name: "str | int", value: object) -> object:
        return integer(label, value, 0, 29)


class RegisterTable(Table):
    """By address, or by the name of a field."""

    EXAMPLE = '{"0x08": "0x7F"}'

    def name(self, given: object) -> "str | int":
        name = word(given)
        if name[:1].isalpha():
            return name
        # Datasheets number registers in hex, so the text "10" could be either of two.
        if isinstance(given, str) and name.isdigit() and int(name) > 9:
            raise bad("register", given, "write the address in hex, such as 0x0A or 0x10")
        return integer("register", given, 0, 255)

    def entry(self, label: str, name: "str | int", value: object) -> object:
        return register_value(label, value, 255 if isinstance(name, int) else 512)
