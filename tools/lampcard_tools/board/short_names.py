"""Gives what is private to a module the same few short names as in every other module.

A runtime keeps each name that it has ever loaded, in a table that doubles as it fills. Under
CircuitPython, the next doubling would not fit beside a large display.
"""

from __future__ import annotations

import ast
import builtins
import functools

from ..sources import FIRMWARE


@functools.cache
def _keywords() -> set[str]:
    """The arguments that the firmware passes by name."""
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in FIRMWARE.rglob("*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree))
    return {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}


def _bound(body: list[ast.stmt]) -> set[str]:
    """The names that these statements define, outside any function or class."""
    found, waiting = set(), list[ast.AST](body)
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            found.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.add(node.id)
        else:
            waiting += ast.iter_child_nodes(node)
    return found


def _renamable(tree: ast.Module, public: bool) -> set[str]:
    nodes = list(ast.walk(tree))
    own = _bound(tree.body)
    names = {name for name in own if name[0] == "_" and name[:2] != "__"}
    if not public:
        names |= {node.arg for node in nodes if isinstance(node, ast.arg)} - own - _keywords()
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            names -= _bound(node.body)
        elif isinstance(node, ast.alias):
            names.discard(node.asname or node.name)
        elif isinstance(node, ast.ExceptHandler):
            names.discard(node.name or "")
    return names - {"self", *vars(builtins)}


def shortened(source: str, public: bool) -> str:
    """With ``public``, arguments keep their names, since a user may pass them by name."""
    tree = ast.parse(source)
    short = {name: f"_{n}" for n, name in enumerate(sorted(_renamable(tree, public)))}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = short.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = short.get(node.arg, node.arg)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            node.name = short.get(node.name, node.name)
        elif isinstance(node, ast.Global | ast.Nonlocal):
            node.names = [short.get(name, name) for name in node.names]
    return ast.unparse(tree)
