"""Where a simulated board finds a module that is neither the firmware's nor a stand-in."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.metadata
import re
import sys
from collections.abc import Iterable
from pathlib import Path

# MicroPython also knows these by a name with a "u" in front.
_WITH_U = (
    "array asyncio binascii collections errno hashlib heapq io json machine os platform random re"
    " select socket struct sys time"
).split()
# A board's own modules. The computer's, where it has one, would reach for the computer's hardware.
_NOT_SIMULATED = (
    "_thread aioble bluetooth deflate dht ds18x20 neopixel network ntptime onewire urequests vfs"
    " analogio board busio digitalio displayio microcontroller pwmio rp2pio rtc supervisor wifi"
).split()


def plain_name(name: str) -> str:
    return name[1:] if name[:1] == "u" and name[1:] in _WITH_U else name


def find_in(folders: Iterable[Path], leaf: str) -> Path | None:
    """A package's folder or a module's file. As on a board, a package needs no __init__.py."""
    for folder in folders:
        package, module = folder / leaf, folder / f"{leaf}.py"
        if (package / "__init__.py").is_file():
            return package
        if module.is_file():
            return module
        if leaf not in sys.stdlib_module_names and any(package.glob("*.py")):
            return package
    return None


@functools.cache
def _distributions() -> dict[str, list[str]]:
    return dict(importlib.metadata.packages_distributions())


def _installed_for_boards(name: str) -> Path | None:
    """A library that pip installed, and that is written for a board. It must run on its clock."""
    spec = importlib.machinery.PathFinder.find_spec(name)
    if not spec or not spec.origin and not spec.submodule_search_locations:
        return None
    if not any(
        re.search("(?i)(circuit|micro)python", each) for each in _distributions().get(name, ())
    ):
        return None
    return Path(next(iter(spec.submodule_search_locations or [spec.origin or ""])))


def find(name: str, folders: list[Path]) -> Path | None:
    """A top-level module of the user's. None leaves it to the computer's own Python."""
    if found := find_in(folders, name):
        return found
    if name in _NOT_SIMULATED:
        raise ImportError(f"{name} is not simulated", name=name)
    if name in sys.stdlib_module_names:
        return None
    if found := _installed_for_boards(name):
        return found
    for folder in folders:
        if (folder / f"{name}.mpy").is_file() or any((folder / name).glob("*.mpy")):
            raise ImportError(f"{folder / name} is compiled; the simulator needs its .py source")
    return None
