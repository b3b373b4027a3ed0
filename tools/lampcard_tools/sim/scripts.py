"""Compiles a user's code so that it takes the board's time, and says where it went wrong."""

from __future__ import annotations

import ast
import traceback
from types import CodeType
from typing import Any

from .board import Board

_STATEMENT_NS = 10_000  # roughly a line of MicroPython; it also ends a loop that never waits
_TICK = "__tick__"


class _Ticking(ast.NodeTransformer):
    """Puts a call of _TICK before every statement."""

    def visit(self, node: ast.AST) -> Any:
        self.generic_visit(node)
        if not isinstance(node, ast.stmt) or _must_be_first(node):
            return node
        call = ast.Call(ast.Name(_TICK, ast.Load()), [ast.Constant(_STATEMENT_NS)], [])
        return [ast.copy_location(ast.Expr(call), node), node]


def _must_be_first(node: ast.stmt) -> bool:
    if isinstance(node, ast.ImportFrom):
        return node.module == "__future__"
    return isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str)


class Scripts:
    """From its making on, the board compiles all of the user's code this way."""

    def __init__(self, board: Board) -> None:
        self._files: set[str] = set()
        board.compile = self.compile
        board.builtins[_TICK] = board.clock.sleep

    def compile(self, source: str | bytes, name: str, mode: str = "exec") -> CodeType:
        self._files.add(name)
        if isinstance(source, bytes) and b"\0" in source:
            raise ImportError(f"{name}: a board cannot read this; save it as UTF-8, not UTF-16")
        tree = _Ticking().visit(ast.parse(source, name, mode))
        return compile(ast.fix_missing_locations(tree), name, mode, dont_inherit=True)

    def steps(self, error: BaseException) -> list[traceback.FrameSummary]:
        """The part of its traceback that lies in the user's code."""
        steps = traceback.extract_tb(error.__traceback__)
        return [step for step in steps if step.filename in self._files]

    def describe(self, error: BaseException) -> str:
        """One line, which begins with the user's file and line that came last."""
        places = [(step.filename, step.lineno) for step in self.steps(error)]
        if isinstance(error, SyntaxError) and error.filename in self._files:
            places.append((error.filename, error.lineno))
        place = "".join(f"{name}, line {line}: " for name, line in places[-1:])
        return f"{place}{type(error).__name__}: {error}"
