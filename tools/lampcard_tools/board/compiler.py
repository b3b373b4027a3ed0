"""Compiles a firmware module with mpy-cross, leaving out what would only take a board's RAM."""

from __future__ import annotations

import ast
import functools
import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from ..errors import UserError
from ..sources import FIRMWARE
from .short_names import shortened

# A module's place or name says who can load it.
HOST_ONLY = ("ports/absent.py", "ports/interfaces.py", "types.py", "_help.py")


def loads_on_circuitpython(name: str) -> bool:
    return not any(mark in name for mark in (*HOST_ONLY, "ports/micropython/", "_viper.py"))


def _without_types(source: str) -> str:
    """With every block that only the type checker reads made blank. Lines keep their numbers."""
    lines = source.splitlines()
    blocks = [
        node
        for node in ast.parse(source).body
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    ]
    for block in blocks:
        lines[block.lineno - 1] = "if False:"
    return "\n".join("" if line == "TYPE_CHECKING = False" else line for line in lines) + "\n"


def _mpy_cross(name: str, source: str, *options: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "module.py"), Path(folder, "module.mpy")
        given.write_text(source, encoding="utf-8")
        words = [*options, "-o", str(made), str(given)]
        process = mpy_cross.run(*words, stderr=subprocess.PIPE, text=True)
        complaint = process.communicate()[1]
        if process.returncode:
            raise UserError(f"mpy-cross could not compile {name}:\n{complaint}")
        return made.read_bytes()


def _source(name: str) -> str:
    return shortened(_without_types((FIRMWARE / name).read_text(encoding="utf-8")), name)


@functools.cache
def for_micropython(name: str, architecture: str) -> bytes:
    # The board keeps every source name in RAM for good, so the folders are left out.
    # CircuitPython refuses this decorator, so modules that both runtimes load have it as a comment.
    source = _source(name).replace("# @micropython.native", "@micropython.native")
    return _mpy_cross(name, source, f"-march={architecture}", "-s", Path(name).name)


@functools.cache
def for_circuitpython(name: str) -> bytes:
    """CircuitPython 9 and 10 load MicroPython's bytecode, version 6, under another first byte.

    Its heap is a third smaller, so here tracebacks have no lines.
    """
    return script_for_circuitpython(_source(name), name)


def script_for_circuitpython(source: str, name: str = "a script") -> bytes:
    return b"C" + _mpy_cross(name, source, "-O3", "-s", "lampcard")[1:]
