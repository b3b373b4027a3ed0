"""Every chip is one module here, named as the `chip` setting, with its table as ``CHIP``."""

import sys

from ...config.checks import word
from ...config.errors import bad
from ...ports import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..chip import Chip


def names() -> "list[str]":
    return files.modules_beside(__file__)


def clean_name(given: object) -> str:
    """The `chip` setting in its one spelling."""
    if word(given) not in names():
        raise bad("chip", given, "must be one of " + ", ".join(names()))
    return word(given)


def find(name: str) -> "Chip":
    """The chip with this clean name."""
    module = __name__ + "." + name
    __import__(module)
    return sys.modules[module].CHIP


def all_keys() -> "set[str]":
    """The settings of every chip."""
    return {key for name in names() for key in find(name).rules()}
