"""Where the firmware's source is, in a checkout and in an installed package."""

from pathlib import Path

import lampcard

FIRMWARE = Path(lampcard.__file__).parent


def board_script(name: str) -> Path:
    """boot.py or main.py."""
    checkout = FIRMWARE.parent.parent
    if (checkout / "pio" / "assemble.py").exists():
        return checkout / name
    return Path(__file__).parent / "scripts" / name
