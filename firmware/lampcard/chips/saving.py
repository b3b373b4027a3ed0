"""Saves a display's settings, without losing a profile that they do not supersede."""

from ..config import profile_writer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..config.types import Settings


def save(settings: "Settings", path: str) -> None:
    profile_writer.save(settings, path, _after_backup(settings, path))


def _after_backup(settings: "Settings", path: str) -> "Iterator[str]":
    # This runs once the drive has proved writable. CircuitPython's seldom is, and has little RAM.
    from .backups import keep_old

    keep_old(settings, path)
    yield from profile_writer.dump(settings)
