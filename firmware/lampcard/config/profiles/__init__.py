"""Built-in profiles. None was tried on a panel by this project; each says what it rests on.

A profile's name begins with that of its module here, whose ``PROFILES`` has it.
"""

import sys

from ...ports import files
from ..checks import nearest, word
from ..errors import bad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..builtin import Builtin


def find(name: str) -> "Builtin":
    key = word(name).replace("_", "-")
    group = key.split("-")[0]
    if group not in files.modules_beside(__file__) or key not in _group(group):
        raise bad("profile", name, "no such profile; did you mean %s?" % nearest(key, every()))
    return _group(group)[key]


def every() -> "dict[str, Builtin]":
    found: dict[str, Builtin] = {}
    for group in files.modules_beside(__file__):
        found.update(_group(group))
    return found


def _group(name: str) -> "dict[str, Builtin]":
    module = __name__ + "." + name
    __import__(module)
    return sys.modules[module].PROFILES
