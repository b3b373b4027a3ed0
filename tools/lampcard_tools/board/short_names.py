"""Gives the firmware's inner names a few short ones to share, as a minifier does.

A runtime keeps every name that it has ever loaded, also those of code that is gone again.
Beside a large display, they would take the RAM that drawing needs.

A name gets the same short one everywhere, so nothing need be known of types. Two names may share
one if they can never meet: in a module, or as members of a class and its bases.
"""

from __future__ import annotations

import ast
import builtins
import collections
import functools
import importlib
import io
import itertools
import re
import tokenize
from array import array
from collections.abc import Iterator

from ..sources import FIRMWARE

# Modules whose functions, members and arguments users type, unless they begin with _.
_PUBLIC = re.compile(
    r"\w+\.py|content/__init__\.py|display/(device|canvas|strip)\.py"
    r"|chips/.*(registers|register_view|live)\.py"
)
# What the scripts that the tools send to a board use beyond that.
_SCRIPTED = (
    "OPEN Follower follow serve shape serial_line _driver _settings _test_card plan clock_hz"
).split()
# These cost no RAM, since the runtime has them already.
_IN_FLASH = [f"GPIO{n}" for n in range(30)] + [f"GP{n}" for n in range(23)]
# Only the first use a runtime's own objects. The second have names that its compiler knows.
_USING_THE_RUNTIME = ("ports/circuitpython/", "ports/micropython/")
_READ_BY_THE_RUNTIME = ("ports/micropython/call_thumb.py", "ports/viper_types.py")
_TYPES = (array, bytearray, dict, float, int, io.BufferedRandom, list, memoryview, set, str)
_MODULES = ("asyncio", "binascii", "errno", "gc", "json", "math", "os", "struct", "sys", "time")

_DEFINITION = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
# The fields of each kind of node that hold a name.
_FIELDS: dict[type[ast.AST], tuple[str, ...]] = {
    ast.Name: ("id",),
    ast.Attribute: ("attr",),
    ast.arg: ("arg",),
    ast.keyword: ("arg",),
    ast.alias: ("name", "asname"),
    ast.FunctionDef: ("name",),
    ast.AsyncFunctionDef: ("name",),
    ast.ClassDef: ("name",),
    ast.ExceptHandler: ("name",),
}


def _held(node: ast.AST) -> list[str]:
    return [name for field in _FIELDS.get(type(node), ()) if (name := getattr(node, field))]


def _names(tree: ast.AST) -> Iterator[str]:
    return (name for node in ast.walk(tree) for name in _held(node))


def _defined(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        stored = isinstance(getattr(node, "ctx", None), ast.Store)
        if stored or isinstance(node, _DEFINITION | ast.arg | ast.ExceptHandler):
            yield from _held(node)


def _loaded(tree: ast.Module) -> Iterator[str]:
    """The names that a compiled module holds: all but those of local variables."""
    for node in ast.walk(tree):
        yield from () if isinstance(node, ast.Name) else _held(node)
    for statement in tree.body:
        yield from () if isinstance(statement, _DEFINITION) else _names(statement)


def _members(tree: ast.AST) -> Iterator[str]:
    """What the classes here define, in their bodies or on `self`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self":
            yield node.attr
        elif isinstance(node, ast.ClassDef):
            for statement in node.body:
                yield from _held(statement) or _defined(statement)


def _parsed(path: str) -> ast.Module:
    """Without annotations, which a board never sees."""
    tree = ast.parse((FIRMWARE / path).read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        for field in {"annotation", "returns"} & set(node._fields):
            setattr(node, field, None)
    return tree


def _spelt_out(path: str, tree: ast.Module, callables: set[str]) -> Iterator[str]:
    """The names that something other than this firmware's own code depends on."""
    yield from path.removesuffix(".py").split("/")
    yield from _names(tree) if path in _READ_BY_THE_RUNTIME else ()
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.Call):
            called = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
            yield from () if called in callables else (word.arg or "" for word in node.keywords)
        elif isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.Attribute) and path.startswith(_USING_THE_RUNTIME):
            yield from [node.attr] * (ast.unparse(node.value) != "self")
        elif isinstance(node, _DEFINITION) and _PUBLIC.fullmatch(path) and node.name[0] != "_":
            yield node.name
            yield from () if isinstance(node, ast.ClassDef) else _defined(node.args)


def _meetings(trees: dict[str, ast.Module]) -> Iterator[set[str]]:
    """Sets of names that must all differ."""
    homes = collections.defaultdict(list)
    for tree in trees.values():
        yield set(_names(tree))
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append((node, tree))

    def inherited(name: str, seen: frozenset[str]) -> Iterator[str]:
        for node, _ in homes.get(name, ()) if name not in seen else ():
            yield from _members(node)
            for base in node.bases:
                yield from inherited(ast.unparse(base).rpartition(".")[2], seen | {name})

    yield from (set(inherited(name, frozenset())) for name in homes)


@functools.cache
def table() -> dict[str, str]:
    """The short name of each that has one."""
    paths = sorted(path.relative_to(FIRMWARE).as_posix() for path in FIRMWARE.rglob("*.py"))
    trees = {path: _parsed(path) for path in paths}
    owners = (builtins, *_TYPES, *map(importlib.import_module, _MODULES))
    kept = {
        "self",
        "ioctl",
        "Timing",
        *_SCRIPTED,
        *(name for owner in owners for name in dir(owner)),
    }
    nodes = (node for tree in trees.values() for node in ast.walk(tree))
    functions = {node.name for node in nodes if isinstance(node, _DEFINITION)}
    callables = functions - kept
    kept.update(name for path, tree in trees.items() for name in _spelt_out(path, tree, callables))
    ours = {name for tree in trees.values() for name in _defined(tree) if name[:2] != "__"} - kept

    meets: dict[str, set[str]] = collections.defaultdict(set)
    for names in _meetings(trees):
        for name in names & ours:
            meets[name] |= names & ours
    # A local variable's name is never loaded, so the others choose first, and take fewer.
    loaded = {n for tree in trees.values() for n in _loaded(tree)}
    short: dict[str, str] = {}
    for name in sorted(ours, key=lambda name: (name not in loaded, -len(meets[name]), name)):
        taken = {short.get(other) for other in meets[name]}
        numbered = (f"_{n}" for n in itertools.count())
        is_seen = name in functions or name[0] == "_"  # in a traceback, or on a user's display
        offered = itertools.chain(() if is_seen else _IN_FLASH, numbered)
        short[name] = next(each for each in offered if each not in taken)
    return short


def shortened(source: str, path: str) -> str:
    """The module at this path in the package. Its lines keep their numbers."""
    short, lines = table(), source.splitlines(keepends=True)
    for token in reversed(list(tokenize.generate_tokens(iter(list(lines)).__next__))):
        if token.type == tokenize.NAME and token.string in short:
            (row, start), (_, end) = token.start, token.end
            line = lines[row - 1]
            lines[row - 1] = line[:start] + short[token.string] + line[end:]

    def in_full(found: re.Match[str]) -> str:
        """A module's full name is loaded anyway."""
        package = ["lampcard", *path.split("/")][: -len(found[2])]
        return found[1] + ".".join([*package, found[3]])

    return re.sub(r"^( *from )(\.+)(\w+\.[\w.]+)", in_full, "".join(lines), flags=re.M)
