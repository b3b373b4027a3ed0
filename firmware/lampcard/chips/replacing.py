"""What would be lost if new settings replaced a saved profile."""

from ..config import edited_text, profile_reader, profiles
from ..config.geometry import panel_size
from ..ports import files
from . import profile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings


def judge(path: str, new: "Settings") -> "tuple[bool, bool]":
    """Whether the file is worth keeping, and whether it is for another panel."""
    try:
        data = files.read(path, profile_reader.MAX_BYTES)
        if data is None:
            return False, False
        old = profile.parse(data)
    except ValueError:  # broken, or from a newer release
        return True, True
    remarks = edited_text.has_comments(data)
    if not remarks and (old == new or _is_builtin(old)):
        return False, False
    foreign = _panel(old) != _panel(new)
    foreign = foreign or ("name" in old and "name" in new and old["name"] != new["name"])
    return foreign or remarks or _drops(old, new), foreign


def _panel(settings: "Settings") -> tuple:
    size = panel_size(settings) or settings.get("count")
    return settings["chip"], size, settings.get("scan"), settings.get("row_driver", "binary")


def _drops(old: dict, new: dict) -> bool:
    """Tuning changes values and adds some. Settings that lack any began somewhere else."""
    return any(
        key not in new or (isinstance(old[key], dict) and _drops(old[key], new[key])) for key in old
    )


def _is_builtin(settings: "Settings") -> bool:
    """Those can be had again, and must not push a tuned profile aside."""
    return any(
        set(each.settings) == set(settings) and profile.merge({}, each.settings) == settings
        for each in profiles.every().values()
    )
