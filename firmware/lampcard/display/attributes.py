"""Which attributes a user may give a display: any that is not taken for a setting."""

from ..chips import catalog
from ..config.checks import edits, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..chips.driver import Driver

_ASSIGNED = ("brightness", "gamma", "white_balance", "auto_write")
_REMARKS = ("name", "comment")  # in a profile too, these are the user's own


def check(driver: "Driver", name: str, settings: "Iterable[str]") -> None:
    """Raise, with the right way, if ``name`` looks like one of ``settings`` or else the chip's."""
    settings = settings or catalog.find(driver.plan.settings["chip"]).rules()
    setting = _meant(word(name), settings)
    if setting is None or setting in _REMARKS:
        return
    if setting in _ASSIGNED and (setting != "auto_write" or not driver.layout.picture.width):
        way = "display.%s = ..."
    elif setting in driver.LIVE_KEYS.split():
        way = "display.configure(%s=...)"
    else:
        way = "display = lampcard.open(..., %s=...)"
    raise AttributeError("display.%s cannot be assigned; use %s" % (name, way % setting))


def _meant(name: str, settings: "Iterable[str]") -> "str | None":
    """The setting with this name, or else one that it is a slip of the fingers for."""
    near = None
    for setting in settings:
        if name == setting:
            return setting
        if name[:1] == setting[0] and _is_near(name, setting):
            near = setting
    return near


def _is_near(name: str, setting: str) -> bool:
    """Short names are left to the user: "bit" is no slip for "bits", nor "color" for anything."""
    if len(setting) >= 8 and "_" not in setting and name[:5] == setting[:5]:
        return len(name) <= len(setting) or edits(name, setting) <= 2  # rotate, bright
    if len(setting) < 5 or abs(len(name) - len(setting)) > 2:
        return False
    swapped = sorted(name) == sorted(setting)
    return edits(name, setting) <= (2 if swapped or len(setting) >= 8 else 1)
