"""Assemble pio/*.pio into each family's pio_programs.py. Run it after editing a program.

An upper-case name in a delay, a bit count or an IRQ number is a parameter. It is assembled as
zero and recorded, and the firmware fills it in once it knows the system clock and the pins.
`.include FILE` stands for the text of that file.
"""

import re
from pathlib import Path

from adafruit_pioasm import Program

SOURCES = Path(__file__).parent
TARGET = SOURCES.parent / "firmware" / "lampcard" / "chips"
FAMILIES = {  # by file name
    "planes": "cyt5024",
    "command": "fm6126a",
    "spwm": "dp33xx",
    "gclk": "icn2053",
    "strings": "sm16705pd",
}
DELAY = re.compile(r"\[([A-Z]+) - (\d+)\]")
OPERAND = re.compile(r"\b[A-Z]{2,}\b")
HEADER = '''"""Made by pio/assemble.py from pio/{family}_*.pio. Do not edit."""

from ...ports.pio_program import Program

# fmt: off
'''


def source_of(path: Path) -> str:
    """A program's text, with what it includes."""
    return re.sub(
        r"^\.include (\S+)$",
        lambda line: (SOURCES / line[1]).read_text(),
        path.read_text(),
        flags=re.M,
    )


def assemble(source: str) -> str:
    """One program, as the arguments of a ports.pio_program.Program."""
    lines, parameters, index = [], [], 0
    for line in source.splitlines():
        line = line.partition(";")[0].strip()
        if line and not line.startswith(".") and not line.endswith(":"):
            if delay := DELAY.search(line):
                parameters.append((index, 8, delay[1], int(delay[2])))
                line = DELAY.sub("", line)
            if operand := OPERAND.search(line):
                parameters.append((index, 0, operand[0], 0))
                line = OPERAND.sub("32" if line.startswith("out") else "0", line)
            index += 1
        lines.append(line)
    program = Program("\n".join(lines))
    options = program.pio_kwargs
    rows = ["(", *(f"    0x{word:04X}," for word in program.assembled), "),"]
    rows.append(
        f"{options.get('wrap_target', 0)}, {options.get('wrap', index - 1)},"
        f" {options.get('sideset_pin_count', 0)},"
    )
    rows += [f"{program.public_labels},", "(", *(f"    {p}," for p in parameters), "),"]
    return "(\n" + "".join(f"    {row}\n" for row in rows).replace("'", '"') + ")\n"


def modules() -> dict[str, str]:
    """The text of each generated module, by its path from the `chips` package."""
    texts: dict[str, str] = {}
    for path in sorted(SOURCES.glob("*.pio")):
        family, _, name = path.stem.partition("_")
        target = f"{FAMILIES[family]}/pio_programs.py"
        text = texts.get(target, HEADER.format(family=family))
        texts[target] = f"{text}\n{name.upper()} = Program{assemble(source_of(path))}"
    return texts


if __name__ == "__main__":
    for file_name, module in modules().items():
        (TARGET / file_name).write_text(module)
