"""Finds a board among the computer's serial ports and drives."""

from __future__ import annotations

import contextlib
import os
import string
import sys
import time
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
_SETTLE_S = 0.3  # for the system to notice that a board has left
if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    PORT_ERRORS: tuple[type[Exception], ...] = (OSError, termios.error)  # of a port that has gone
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
    """The REPL port of each board. A board may have a port for pixels too, which comes second."""
    first: dict[Any, Any] = {}
    for port in sorted(list_ports.comports(), key=lambda port: (port.location or "", port.device)):
        if port.pid in _BOARDS.get(port.vid or 0, ()) and "CDC2" not in (port.interface or ""):
            first.setdefault(port.serial_number or port.device, port)
    return list(first.values())


def _described(device: str) -> Any:
    """What the system knows of a port, by any of its names. None if it is not a USB port."""
    names = (device.lower(), os.path.realpath(device).lower())
    return next((p for p in list_ports.comports() if p.vid and p.device.lower() in names), None)


def serial_number(device: str) -> str | None:
    """What tells this port's board from others, even if it comes back under another name."""
    described = _described(device)
    return described.serial_number if described else None


def ports_of(number: str | None) -> list[str]:
    """A board's serial ports, the REPL's first."""
    found = [port for port in list_ports.comports() if number and port.serial_number == number]
    found.sort(key=lambda p: ("CDC2" in (p.interface or ""), p.location or "", p.device))
    return [port.device for port in found]


def reopen(serial: Any, number: str | None, seconds: float) -> None:
    """Open a REPL port again, once its board is back on the bus. Raises OSError if it is not."""
    with contextlib.suppress(OSError):
        serial.close()
    end = time.monotonic() + seconds
    while True:
        time.sleep(_SETTLE_S)
        try:
            if number:
                serial.port = ports_of(number)[0]
            serial.open()
            return
        except (OSError, IndexError):
            if time.monotonic() > end:
                raise OSError(f"{serial.port} did not come back") from None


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
