"""Turn kernels/font.txt into a module of the firmware. Run it after editing a glyph."""

import re
from pathlib import Path

SOURCES = Path(__file__).parent
FIRMWARE = SOURCES.parent / "firmware" / "lampcard"
GLYPHS = "display/glyphs.py"
MODULE = '''"""Made by kernels/build.py from kernels/{source}. Do not edit."""

RESIDENT = True

# fmt: off
{body}
'''


def _literal(data: bytes, each: int) -> str:
    lines = (data[at : at + each] for at in range(0, len(data), each))
    return "\n".join('    b"' + "".join(f"\\x{byte:02x}" for byte in line) + '"' for line in lines)


def glyphs_module() -> str:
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
    body = "PAGES = (\n" + ",\n\n".join([*pages, _literal(others, 21)]) + ",\n)"
    return MODULE.format(source="font.txt", body=body)


if __name__ == "__main__":
    (FIRMWARE / GLYPHS).write_text(glyphs_module())
