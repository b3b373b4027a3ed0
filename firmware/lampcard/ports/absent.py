"""Stands in where there is no RP2 chip: planning works there, and opening says why it cannot."""

import sys

VIPER = sys.implementation.name == "micropython"


def ready() -> None:
    raise OSError(
        "lampcard.open() needs a Pico; on a computer, run the script with: lampcard simulate FILE"
    )


def address(buffer: object) -> int:
    """No DMA reads it here."""
    return 0


def thumb_caller() -> None:
    """No Thumb code runs here."""


def at_exit(orderly: object, forced: object) -> None:
    """Nothing can be left running."""
