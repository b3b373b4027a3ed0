"""The error for a bad setting or argument."""

RESIDENT = True


def bad(name: str, value: object, allowed: str) -> ValueError:
    """The error for a bad setting: its name, its value and what is allowed."""
    text = repr(value)
    return ValueError("%s=%s: %s" % (name, text if len(text) < 60 else text[:56] + " ...", allowed))
