"""functools.cached_property, which the boards lack."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property:
        """After the first use it is a plain attribute, and as quick to read."""

        def __init__(self, function: object) -> None:
            self._function = function

        def __get__(self, owner: object, kind: type) -> object:
            if owner is None:
                return self
            value = self._function(owner)
            for name in dir(kind):  # CircuitPython 9's functions do not know their names
                if getattr(kind, name) is self:
                    setattr(owner, name, value)
            return value


RESIDENT = True
