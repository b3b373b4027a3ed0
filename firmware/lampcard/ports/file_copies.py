"""Copies of the board's files, made in small pieces, since a profile can outgrow the free RAM."""

import os

_PIECE = 256


def stored(path: str) -> bool:
    try:
        os.stat(path)
        return True
    except OSError:
        return False


def same(one: str, other: str) -> bool:
    if not stored(other):
        return False
    with open(one, "rb") as first, open(other, "rb") as second:
        while True:
            piece = first.read(_PIECE)
            if piece != second.read(_PIECE):
                return False
            if not piece:
                return True


def copy(path: str, target: str) -> None:
    """A power cut leaves no half of a copy under that name."""
    with open(path, "rb") as source, open(target + ".new", "wb") as file:
        while file.write(source.read(_PIECE)):
            pass
    move(target + ".new", target)


def move(path: str, target: str) -> None:
    getattr(os, "replace", os.rename)(path, target)
