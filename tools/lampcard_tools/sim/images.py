"""Finds runtime images: the .uf2 files for a Pico that MicroPython and CircuitPython publish."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import UserError

VARIABLE = "LAMPCARD_IMAGES"
_MARKS = {"micropython": b"MicroPython v", "circuitpython": b"CircuitPython"}

_CORES = {0xE48BFF56: "rp2040", 0xE48BFF59: "arm", 0xE48BFF5A: "riscv"}  # by UF2 family
# Where in flash each build keeps its files, and how many bytes of them the emulator offers.
_FILE_SYSTEMS = {
    ("micropython", "Pico"): (0xA0000, 0x160000),
    ("micropython", "Pico W"): (0x12C000, 0xD4000),
    ("micropython", "Pico 2"): (0x100000, 0x300000),
    ("micropython", "Pico 2 W"): (0x180000, 0x280000),
    ("circuitpython", "Pico"): (0x100000, 0x100000),
    ("circuitpython", "Pico W"): (0x181000, 0x7F000),
    ("circuitpython", "Pico 2"): (0x100000, 0x100000),
    ("circuitpython", "Pico 2 W"): (0x181000, 0x7F000),
}


@dataclass(frozen=True)
class Board:
    """What an image was built for."""

    name: str  # Pico, Pico W, Pico 2 or Pico 2 W
    core: str  # rp2040; or arm or riscv, on an RP2350
    files_offset: int
    files_bytes: int

    @property
    def architecture(self) -> str:
        """As mpy-cross names it."""
        return {"rp2040": "armv6m", "arm": "armv7m", "riscv": "rv32imc"}[self.core]


def folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lampcard"


def advice(runtime: str) -> str:
    return (
        f"no {runtime} image: put its .uf2 for the Pico in {folder()},"
        f" or name the file in {VARIABLE}"
    )


def _payload(data: bytes) -> bytes:
    return b"".join(data[at + 32 : at + 288] for at in range(0, len(data), 512))


def runtime_of(image: Path) -> str | None:
    data = image.read_bytes()
    if not data.startswith(b"UF2\n"):
        return None
    payload = _payload(data)
    return next((name for name in reversed(_MARKS) if _MARKS[name] in payload), None)


def board_of(image: Path) -> Board:
    data, runtime = image.read_bytes(), runtime_of(image)
    core = _CORES.get(int.from_bytes(data[-484:-480], "little"))  # of the last block
    named = re.search(rb"Raspberry Pi Pico ?(2?) ?(W?) with (?:RP|rp)2", _payload(data))
    if not (runtime and core and named):
        raise UserError(f"{image} is not MicroPython or CircuitPython for a Raspberry Pi Pico")
    name = b" ".join(filter(None, [b"Pico", *named.groups()])).decode()
    return Board(name, core, *_FILE_SYSTEMS[runtime, name])


def find(runtime: str = "micropython") -> list[Path]:
    """The images of a runtime in LAMPCARD_IMAGES (files or folders), or else in the cache."""
    named = [Path(part) for part in os.environ.get(VARIABLE, "").split(os.pathsep) if part]
    found = []
    for place in named or [folder()]:
        if named and not place.exists():
            raise UserError(f"{VARIABLE} names {place}, which does not exist")
        found += [place] if place.is_file() else sorted(place.glob("*.uf2"))
    return [image for image in found if runtime_of(image) == runtime]
