"""Checks that the drawing methods share."""

from ..config.errors import bad

RESIDENT = True

_MAX_SCALE = 256  # Ctrl-C cannot stop the viper loop, whose time grows with the scale


def whole(*values: object) -> None:
    """Refuse positions and sizes that are not int."""
    for value in values:
        if not isinstance(value, int):
            raise ValueError("%r: positions and sizes must be int" % (value,))


def check_text(text: object, scale: object) -> None:
    if not isinstance(text, str):
        raise bad("text", text, "must be a str")
    if not isinstance(scale, int) or not 1 <= scale <= _MAX_SCALE:
        raise bad("scale", scale, "must be a whole number from 1 to %d" % _MAX_SCALE)
