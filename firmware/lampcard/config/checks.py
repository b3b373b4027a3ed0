"""Checks of single values. Each returns the value in its clean form, or raises ValueError."""

from .errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, TypeVar

    T = TypeVar("T")


def required(settings: dict, *keys: str) -> None:
    for key in keys:
        if key not in settings:
            raise ValueError("%s is missing: this display needs %s" % (key, ", ".join(keys)))


def word(text: object) -> str:
    """A name, whatever its case and spacing."""
    return "_".join(str(text).lower().replace("-", " ").split())


def edits(name: str, other: str) -> int:
    """How many letters must be added, dropped or changed to make one name the other."""
    row = list(range(len(other) + 1))
    for i, letter in enumerate(name[:24]):
        corner, row[0] = row[0], i + 1
        for j, wanted in enumerate(other):
            best = min(row[j + 1] + 1, row[j] + 1, corner + (letter != wanted))
            corner, row[j + 1] = row[j + 1], best
    return row[-1]


def nearest(name: str, known: "Iterable[str]") -> str:
    """The known name that the fewest edits reach."""
    return min(known, key=lambda other: (not other.startswith(name), edits(name, other), other))


def number(name: str, value: object, low: float, high: float, whole: bool = False) -> float:
    """A number from low to high, which may be written as text, such as "0x7F" or "30%"."""
    found: Any = value
    if isinstance(value, str):
        text = value.strip().lower()
        if high == 1 and text[-1:] == "%":
            text = text[:-1].strip() + "e-2"
        try:
            base = {"0x": 16, "0b": 2}.get(text[:2])
            if base:
                found = int(text[2:], base)
            elif text.split("e")[0].strip("+-."):  # MicroPython reads "." and "e1" as 0
                found = int(text) if text.isdigit() else float(text)
        except ValueError:
            pass
    if type(found) in (int, float) and low <= found <= high and (not whole or found == int(found)):
        return int(found) if whole else found
    raise bad(name, value, "must be a %snumber from %s to %s" % ("whole " * whole, low, high))


def integer(name: str, value: object, low: int, high: int) -> int:
    return int(number(name, value, low, high, True))


def choice(name: str, value: object, allowed: "Iterable[str]") -> str:
    if word(value) in allowed:
        return word(value)
    raise bad(name, value, "must be one of " + ", ".join(allowed))


def tone(name: str, value: object, channels: int) -> "float | tuple[float, ...]":
    """A value for brightness, gamma or white_balance."""
    if name == "brightness":
        return number(name, value, 0, 1)
    if name == "gamma":
        return number(name, value, 0.2, 5)
    if isinstance(value, (tuple, list)) and len(value) in (3, channels):
        return tuple(number(name, part, 0, 1) for part in value)
    raise bad(name, value, "must be one number from 0 to 1 for each colour")


def per_color(name: str, value: object, check: "Callable[[object], T]") -> "T | tuple[T, ...]":
    """One value, or (r, g, b) if they differ."""
    if not isinstance(value, (list, tuple)):
        return check(value)
    if len(value) != 3:
        raise bad(name, value, "must be one value, or one each for red, green and blue")
    red, green, blue = (check(part) for part in value)
    return red if red == green == blue else (red, green, blue)


def register_value(name: str, value: object, high: int = 255) -> "int | tuple[int, ...]":
    return per_color(name, value, lambda part: integer(name, part, 0, high))
