"""Copies of the profiles that save() replaces."""

from ..ports import file_copies
from ..ports.memory import free_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..config.types import Settings

_MOST_COPIES = 9
_JUDGING_BYTES = 30_000  # running out halfway through loading code leaves too little to save with


def keep_old(settings: "Settings", path: str) -> None:
    """Another panel's profile becomes NAME.old.json, and what had that name moves to .old2.json."""
    if not file_copies.stored(path):
        return
    wanted, foreign = True, False  # with no room to read it, keep it beside any other copy
    if free_bytes() > _JUDGING_BYTES:
        try:
            from .replacing import judge

            wanted, foreign = judge(path, settings)
        except MemoryError:
            pass
    stem = path[:-5] if path.lower().endswith(".json") else path
    names = ["%s.old%s.json" % (stem, n + 1 if n else "") for n in range(_MOST_COPIES)]
    rivals = names[:1] if foreign else names
    if not wanted or any(file_copies.same(path, name) for name in rivals):
        return
    # Once all are taken, the last is used again.
    target = ([name for name in names if not file_copies.stored(name)] + names[-1:])[0]
    if foreign and target != names[0]:
        if not any(file_copies.same(names[0], name) for name in names[1:]):
            file_copies.move(names[0], target)
            print("lampcard: %s is now %s" % (names[0], target))
        target = names[0]
    file_copies.copy(path, target)
    print("lampcard: the profile that was in %s is kept as %s" % (path, target))
