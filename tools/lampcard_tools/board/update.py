"""Brings a place up to date with a tree. Every step may be repeated, so any may be cut short."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from tqdm import tqdm

from lampcard import __version__

from . import saved
from .link import PARTIAL
from .places import Place, digest
from .stamp import replaceable
from .tree import PACKAGE, SCRIPTS

_WITHOUT = {
    "boot.py": "To keep the LEDs dark after a reset, call lampcard.startup.darken() in it.",
    "main.py": "Delete it to get lampcard's test card back.",
}
_BEFORE_MAIN = ("code.txt", "code.py")  # CircuitPython runs the first of these and main.py


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _warnings(names: list[str], circuitpython: bool) -> list[str]:
    found = []
    for name in sorted(names):
        if circuitpython and name.lower() in _BEFORE_MAIN:
            found.append(f"{name} hides main.py, which will not run until you delete or rename it.")
        if name in ("lampcard", "lampcard.py", "lampcard.mpy"):
            found.append(f"{name} in the root hides {PACKAGE}; delete or rename it.")
    return ["Warning: " + line for line in found]


def install(
    place: Place,
    tree: Mapping[str, bytes],
    request: saved.Request,
    *,
    circuitpython: bool,
    may_remove: Callable[[str], bool] = lambda path: True,
) -> None:
    """Write what differs, remove modules that are not in the tree, and say what was done."""
    old_profile = saved.read(place)
    profile, about_profile = request.decide(old_profile)  # it may refuse, so it comes first

    there, notes = place.digests(PACKAGE), []
    wanted = dict(tree)
    for name in SCRIPTS:
        found = place.read(name)
        if found is not None and replaceable(found, tree[name]):
            there[name] = digest(found)
        elif found is not None:
            del wanted[name]
            notes.append(f"Kept your own {name}. {_WITHOUT[name]}")
    changed = [path for path in wanted if there.get(path) != digest(wanted[path])]

    removed = []  # first, since a Pico W has no room for two trees
    for path in there.keys() - wanted.keys():
        if path.endswith(PARTIAL):
            place.remove(path)
        elif path.endswith((".py", ".mpy")) and may_remove(path):
            place.remove(path)
            removed.append(path.removeprefix(PACKAGE + "/"))
        elif path.endswith((".py", ".mpy")):
            notes.append(f"Warning: left {path}, which is not part of this tree.")

    size = sum(len(wanted[path]) for path in changed)
    with tqdm(total=size, unit="B", unit_scale=True, delay=0.5, leave=False) as bar:
        for path in changed:
            bar.set_description(path.removeprefix(PACKAGE + "/"), refresh=False)
            place.write(path, wanted[path], bar.update)

    place.prune(PACKAGE)  # an empty folder would hide a module of its name
    if profile:
        about_profile = saved.write(place, profile, old_profile)
    place.flush()

    unchanged = len(wanted) - len(changed)
    print(f"lampcard {__version__}: wrote {_count(len(changed), 'file')}, {unchanged} unchanged.")
    if removed:
        listed = ", ".join(sorted(removed)[:8]) + ", ..." * (len(removed) > 8)
        print(f"Removed {_count(len(removed), 'stale module')} from {PACKAGE}: {listed}")
    for line in [about_profile, *sorted(notes), *_warnings(place.names(), circuitpython)]:
        if line:
            print(line)
