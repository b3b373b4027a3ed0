"""Turn the files beside this one into modules of the firmware. Run it after editing any of them.

mpy-cross assembles the Thumb loops here, since CircuitPython cannot, and so that a board spends
neither RAM nor time on it. Their code runs at any address.
"""

import ast
import itertools
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import mpy_cross

SOURCES = Path(__file__).parent
FIRMWARE = SOURCES.parent / "firmware" / "lampcard"
MODULE = '''"""Made by kernels/build.py from kernels/{source}. Do not edit."""

# fmt: off
{body}
'''
_PROLOGUE, _EPILOGUE = b"\xf2\xb5", b"\xf2\xbd"  # push {r1, r4-r7, lr}, and its pop


def _instructions(
    function: ast.FunctionDef, names: dict[str, str], macros: dict, uses: Iterator[int]
) -> Iterator[str]:
    """With ``names`` replaced and macros written out. Each use has labels of its own."""
    lines = [
        ast.unparse(statement) for statement in function.body[bool(ast.get_docstring(function)) :]
    ]
    use = next(uses)
    own = names | {name: f"{name}_{use}" for name in re.findall(r"label\((\w+)\)", "".join(lines))}
    for line in lines:
        name, _, operands = line.partition("(")
        operands = re.sub(r"\w+", lambda word: own.get(word[0], word[0]), operands)
        if name in macros:
            parameters = [argument.arg for argument in macros[name].args.args]
            given = dict(zip(parameters, re.findall(r"\w+", operands), strict=True))
            yield from _instructions(macros[name], names | given, macros, uses)
        else:
            yield f"{name}({operands}"


def _assembled(instructions: Iterator[str]) -> bytes:
    lines = ["@micropython.asm_thumb\ndef loop(r0, r1, r2, r3):", *instructions]
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "loop.py"), Path(folder, "loop.mpy")
        given.write_text("\n    ".join(lines) + "\n")
        options = "-march=armv6m", "-s", "loop", "-o", str(made), str(given)
        process = mpy_cross.run(*options, stderr=subprocess.PIPE, text=True)
        complaint = process.communicate()[1]
        if process.returncode:
            raise ValueError(f"{complaint}in:\n{given.read_text()}")
        compiled = made.read_bytes()
    return compiled[compiled.index(_PROLOGUE) : compiled.rindex(_EPILOGUE) + 2]


def _loops(source: str) -> str:
    text, constants = (SOURCES / source).read_text(), {}
    exec(text, {}, constants)
    names = {name: str(value) for name, value in constants.items() if isinstance(value, int)}
    functions = {f.name: f for f in ast.parse(text).body if isinstance(f, ast.FunctionDef)}
    macros = {name: function for name, function in functions.items() if name[0] == "_"}
    codes = {
        name: _assembled(_instructions(function, names, macros, itertools.count()))
        for name, function in functions.items()
        if name not in macros
    }
    return "\n".join(f"{name.upper()} = (\n{_literal(code, 22)}\n)" for name, code in codes.items())


def _literal(data: bytes, each: int) -> str:
    lines = (data[at : at + each] for at in range(0, len(data), each))
    return "\n".join('    b"' + "".join(f"\\x{byte:02x}" for byte in line) + '"' for line in lines)


def _glyphs() -> str:
    """In the format that display/font.py describes."""
    glyphs = {}
    for band in (SOURCES / "font.txt").read_text().strip().split("\n\n")[1:]:
        for code, *rows in zip(*map(str.split, band.splitlines()), strict=True):
            if len(rows) != 8 or any(not re.fullmatch("[#.]{5}", row) for row in rows):
                raise ValueError(f"font.txt: glyph {code} must be 8 rows of five # or .")
            glyphs[int(code, 16)] = bytes(
                sum(1 << y for y, row in enumerate(rows) if row[x] == "#") for x in range(5)
            )
    direct = [glyphs.pop(code) for code in (*range(32, 127), 0xFFFD, *range(160, 256))]
    pages = [_literal(b"".join(direct[at : at + 16]), 20) for at in range(0, len(direct), 16)]
    others = b"".join(code.to_bytes(2, "big") + glyph for code, glyph in glyphs.items())
    return "PAGES = (\n" + ",\n\n".join([*pages, _literal(others, 21)]) + ",\n)"


def modules() -> dict[str, str]:
    """The text of each generated module, by its path in the firmware."""
    made = {
        "display/glyphs.py": ("font.txt", _glyphs()),
        "display/thumb_loops.py": ("drawing.py", _loops("drawing.py")),
        "encoding/thumb_levels.py": ("levels.py", _loops("levels.py")),
    }
    return {path: MODULE.format(source=source, body=body) for path, (source, body) in made.items()}


if __name__ == "__main__":
    for target, module in modules().items():
        (FIRMWARE / target).write_text(module)
