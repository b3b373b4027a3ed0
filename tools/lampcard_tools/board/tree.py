"""The files that go on a board."""

from __future__ import annotations

from pathlib import Path

from ..sources import FIRMWARE, board_script
from . import compiler
from .stamp import stamped

ARCHITECTURES = ("armv6m", "armv7m", "rv32imc")  # RP2040; RP2350 on Arm; RP2350 on RISC-V
CIRCUITPYTHON_COMPILED = (9, 10)  # the major versions that are known to load our .mpy files
PACKAGE = "lib/lampcard"
SCRIPTS = ("boot.py", "main.py")

# The values of sys.implementation._mpy >> 10 that a Pico has (py/persistentcode.h).
_NATIVE = {4: "armv6m", 5: "armv7m", 6: "armv7m", 7: "armv7m", 8: "armv7m", 11: "rv32imc"}


def sources() -> list[str]:
    """Every firmware module, relative to the package."""
    return sorted(path.relative_to(FIRMWARE).as_posix() for path in FIRMWARE.rglob("*.py"))


def released() -> dict[str, str]:
    """The modules of the first release, whose layout was another, with a digest of each source."""
    lines = Path(__file__).with_name("released_modules.txt").read_text().splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def _without(*marks: str) -> list[str]:
    return [
        name for name in sources() if not any(mark in name for mark in compiler.HOST_ONLY + marks)
    ]


def micropython_modules(architecture: str | None = None) -> list[str]:
    """The modules that MicroPython needs on this architecture, or on any."""
    if not architecture:
        return _without("ports/circuitpython/")
    if architecture == "rv32imc":
        return _without("ports/circuitpython/", "thumb")
    twins = ("encoding/twin.py", "display/painter_plain.py", "display/font.py")
    return _without("ports/circuitpython/", "encoder_viper", "painter_viper", *twins)


def architecture_for(mpy: int) -> str | None:
    """What to compile for, given sys.implementation._mpy. None if it cannot load our .mpy files."""
    architecture = _NATIVE.get(mpy >> 10 & 15)
    if architecture:
        header = compiler.for_micropython(
            "display/painter_viper.py", architecture
        )  # native code has a sub-version
        if (header[1], header[2] & 3) == (mpy & 255, mpy >> 8 & 3):
            return architecture
    return None


def _scripts() -> dict[str, bytes]:
    return {name: stamped(board_script(name).read_bytes()) for name in SCRIPTS}


def _as_source(names: list[str]) -> dict[str, bytes]:
    return {f"{PACKAGE}/{name}": (FIRMWARE / name).read_bytes() for name in names} | _scripts()


def micropython(architecture: str | None = "armv6m") -> dict[str, bytes]:
    """The tree for MicroPython, by path on the board. With no architecture it is source."""
    names = micropython_modules(architecture)
    if architecture is None:
        return _as_source(names)
    compiled = {
        f"{PACKAGE}/{name[:-3]}.mpy": compiler.for_micropython(name, architecture) for name in names
    }
    return compiled | _scripts()


def circuitpython(source: bool = False) -> dict[str, bytes]:
    """The tree for CircuitPython. Compiling source on the board takes RAM and seconds."""
    names = list(filter(compiler.loads_on_circuitpython, sources()))
    if source:
        return _as_source(names)
    return {
        f"{PACKAGE}/{name[:-3]}.mpy": compiler.for_circuitpython(name) for name in names
    } | _scripts()
