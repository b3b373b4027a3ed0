"""Finds a board among the computer's serial ports and drives. Nothing here opens a port."""

from __future__ import annotations

import contextlib
import os
import string
from pathlib import Path
from typing import Any

from serial.tools import list_ports

from ..errors import UserError

# Vendor and product ids, from each runtime's board definitions. Other boards need --port.
_BOARDS = {
    # MicroPython's default for every RP2 board; then CircuitPython on the Pico 2, the
    # Interstate 75 and the Plasma boards.
    0x2E8A: (0x0005, 0x000B, 0x1009, 0x100A, 0x1058, 0x10A5, 0x10BF),
    # CircuitPython on the Pico, Pico W and Pico 2 W; then the Feather RP2040, Scorpio and RP2350.
    0x239A: (0x80F4, 0x8120, 0x8162, 0x80F2, 0x8122, 0x814F, 0x8150),
}
_MOUNTS = ("media/*", "media/*/*", "run/media/*/*", "Volumes/*", "mnt/*")
_LETTERS = string.ascii_uppercase[3:] if os.name == "nt" else ""
_BOOT_DRIVES = ("RPI-RP2", "RP2350")  # the volume's label, and its Board-ID
_BOOT_IDS = ("PRODUCT=2e8a/3/", "PRODUCT=2e8a/f/")
ROOT = Path("/")
is_mounted = os.path.ismount

INSTALL_RUNTIME = (
    "hold BOOTSEL while plugging the board in, and copy MicroPython's .uf2 file for it"
    " (micropython.org/download) to the drive that appears"
)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file.read(2000).decode(errors="replace")
    except OSError:
        return ""


def _drives() -> list[Path]:
    found = [Path(f"{letter}:/") for letter in _LETTERS]
    for pattern in _MOUNTS:
        with contextlib.suppress(OSError):  # another user's, or a stale mount
            found += sorted(ROOT.glob(pattern))
    return found


def circuitpython_banner(drive: Path) -> str:
    """What CircuitPython wrote about itself on its drive; empty for any other folder."""
    text = _text(drive / "boot_out.txt")
    return text if "CircuitPython" in text else ""


def circuitpython_drives() -> list[Path]:
    """A copy of a drive is not one, so under /media/* and the like only mount points count."""
    found = [drive for drive in _drives() if circuitpython_banner(drive)]
    return list({drive.resolve(): drive for drive in found if is_mounted(drive)}.values())


def in_bootsel_mode() -> bool:
    labels = [_text(drive / "INFO_UF2.TXT") for drive in _drives()]
    devices = [_text(path) for path in ROOT.glob("sys/bus/usb/devices/*/uevent")]
    return any(f"Board-ID: {name}" in text for name in _BOOT_DRIVES for text in labels) or any(
        ids in text for ids in _BOOT_IDS for text in devices
    )


def board_ports() -> list[Any]:
    """The REPL port of each board. CircuitPython may add a data port, which comes second."""
    first: dict[Any, Any] = {}
    for port in sorted(list_ports.comports(), key=lambda port: (port.location or "", port.device)):
        if port.pid in _BOARDS.get(port.vid or 0, ()) and "CDC2" not in (port.interface or ""):
            first.setdefault(port.serial_number or port.device, port)
    return list(first.values())


def _listed(ports: list[Any]) -> str:
    return "".join(f"\n  {port.device}  {port.description}" for port in ports)


def find_port() -> str:
    """The port of the only board."""
    boards = board_ports()
    if len(boards) == 1:
        return boards[0].device
    if boards:
        raise UserError("several boards are plugged in; choose one with --port:" + _listed(boards))
    if in_bootsel_mode():
        raise UserError(
            "the board is in BOOTSEL mode. Plug it in again without holding the button; if it has"
            " no runtime yet, first copy MicroPython's .uf2 file for it (micropython.org/download)"
            " to its RPI-RP2 or RP2350 drive"
        )
    problem = (
        "no board found. Plug it in with a USB cable that carries data."
        f" If it is new, {INSTALL_RUNTIME}"
    )
    others = [port for port in list_ports.comports() if port.vid]
    if others:
        problem += ". If it is one of these, name it with --port:" + _listed(others)
    raise UserError(problem)
