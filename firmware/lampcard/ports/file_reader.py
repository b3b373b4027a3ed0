"""Opens a file that is too large to read at once."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import BufferedReader

_NO_SUCH_FILE = 2


def reader(argument: str, path: str) -> "BufferedReader":
    """``argument`` is the name under which the user gave the path."""
    if not isinstance(path, str):
        raise ValueError("%s=%r: must be the path of a file" % (argument, path))
    try:
        return open(path, "rb")
    except OSError as error:
        if error.errno != _NO_SUCH_FILE:
            raise
    raise ValueError("%s=%r: no such file on the board" % (argument, path))
