"""The board's files. Replacing one leaves the old or the new, whenever the power is cut."""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from io import BufferedReader

_NEW = ".new"
_NO_SUCH_FILE = 2


def exists(path: str) -> bool:
    """Whether `read` may find something."""
    for name in (path, path + _NEW):
        try:
            os.stat(name)
            return True
        except OSError:
            pass
    return False


def read(path: str, limit: int) -> "bytes | None":
    """A file's bytes, or None if there is no such file."""
    # FAT renames by deleting the target first, so the finished copy may be all there is.
    for name in (path, path + _NEW):
        try:
            size = os.stat(name)[6]
        except OSError as error:
            if error.errno != _NO_SUCH_FILE:
                raise
            continue
        if size > limit:
            raise ValueError("the file has %d bytes; the limit is %d" % (size, limit))
        with open(name, "rb") as file:
            data = file.read(size)
        if name == path or data.endswith(b"\n}\n"):
            return data
    return None


def reader(path: str) -> "BufferedReader":
    """A file that is too large to read at once."""
    return open(path, "rb")


def modules_beside(path: str) -> "list[str]":
    """The names of the other modules in the folder of this one."""
    names = os.listdir(path[: max(path.rfind("/"), path.rfind("\\"))])
    return sorted({n.split(".")[0] for n in names if n[0] not in "._" and n.endswith("py")})


def replace(path: str, pieces: "Iterable[str]") -> None:
    try:
        os.stat(path)
    except OSError:  # do not overwrite the only copy
        if read(path, 1 << 20) is not None:
            os.rename(path + _NEW, path)
    with open(path + _NEW, "w") as file:
        for piece in pieces:
            file.write(piece)
    getattr(os, "replace", os.rename)(path + _NEW, path)
