"""From what a user gives to clean settings, by the rules of the chip that they name."""

from ..config import profiles, settings
from ..config.errors import bad
from ..config.paths import PROFILE
from . import catalog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..config.types import Settings
    from ..planning.layout import Layout
    from ..planning.plan import Plan

NO_PROFILE = (
    "no profile is saved on this board. Choose one on your computer (lampcard profiles, then"
    ' lampcard flash --profile NAME), or here: display = lampcard.open("dp3364s-128x64");'
    " display.save()"
)


def merge(base: "Settings", changes: dict) -> "Settings":
    """Clean settings with ``changes`` laid over them.

    None removes a setting. Registers and pins merge one by one.
    """
    named = settings.named(changes)
    try:
        return _applied(base, named)
    except ValueError as error:
        refusal = error
    try:
        from .lenient import respelled

        named = respelled(base, named)
    except MemoryError:
        raise refusal
    return _applied(base, named)


def _applied(base: "Settings", changes: "Settings") -> "Settings":
    chip = catalog.clean_name(changes.get("chip", base.get("chip")))
    return settings.apply(base, changes, chip, catalog.find(chip).rules())


def override(base: "Settings", changes: dict, warn: "Callable[[str], None]" = print) -> "Settings":
    """As `merge`, where ``base`` describes a panel: turned or chained, its size follows."""
    merged = merge(base, changes)
    shape = ("width", "height", "rotation", "panels")
    moved = "width" in base and [base.get(k) for k in shape] != [merged.get(k) for k in shape]
    if moved or not isinstance(merged.get("pixel_map", ""), str):
        from ..config.geometry import following, warnings

        changes = settings.named(changes)
        merged = merge(merged, following(base, merged, changes))
        for text in warnings(base, merged, changes):
            warn("lampcard: warning: " + text)
    return merged


def builtin(name: str) -> "Settings":
    return merge({}, profiles.find(name).settings)


def _read(source: "str | bytes") -> "dict | None":
    from ..config import profile_reader

    return profile_reader.load(source) if isinstance(source, str) else profile_reader.parse(source)


def parse(data: bytes) -> "Settings":
    """The settings in a file's bytes."""
    return merge({}, _read(data) or {})


def load(path: str = PROFILE) -> "Settings | None":
    """The settings in a file on the board, or None if there is no such file."""
    try:
        found = _read(path)
        return None if found is None else merge({}, found)
    except ValueError as error:
        raise ValueError("%s: %s" % (path, error))
    except MemoryError:
        raise MemoryError("%s is too large for the free RAM" % path)


def resolve(profile: object, overrides: dict) -> "Settings":
    """The settings that `lampcard.open` was asked for."""
    base: Settings | None
    if isinstance(profile, dict):
        base = merge({}, profile)
    elif profile is None:
        base = {} if "chip" in overrides else load()
    elif isinstance(profile, str):
        base = load(profile) if profile.lower().endswith(".json") else builtin(profile)
    else:
        raise bad("profile", profile, "must be a name, a .json file or a dict")
    if base is None:
        raise bad("profile", profile, "no such file") if profile else ValueError(NO_PROFILE)
    return override(base, overrides)


def design(chosen: "Settings", clock_hz: int) -> "tuple[Layout, Plan]":
    """The layout and the plan for clean settings. This needs no board."""
    chip = catalog.find(chosen["chip"])
    layout = chip.layout(chosen)
    return layout, chip.plan(layout, chosen, clock_hz)
