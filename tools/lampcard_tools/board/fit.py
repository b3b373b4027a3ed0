"""Which boards and runtimes have the RAM for a display."""

from __future__ import annotations

from dataclasses import dataclass

from lampcard.planning.layout import Layout
from lampcard.planning.plan import Plan

from ..errors import UserError
from .runtime import NAMES, Runtime


@dataclass(frozen=True)
class Room:
    """A display of up to ``sure`` bytes opens and shows its card. Above ``most``, none opens.

    Between the two it depends on how the heap is cut up. Both are measured on the runtimes' images
    by `python -m lampcard_tools.benchmarks.room`.
    """

    runtime: str
    board: str
    sure: int
    most: int


ROOMS = (
    Room("micropython", "Pico", 165_000, 190_000),
    Room("micropython", "Pico W", 125_000, 160_000),
    Room("micropython", "Pico 2", 400_000, 450_000),
    Room("micropython", "Pico 2 W", 360_000, 420_000),
    Room("circuitpython", "Pico", 88_000, 115_000),
    Room("circuitpython", "Pico W", 30_000, 70_000),
    Room("circuitpython", "Pico 2", 330_000, 390_000),
    Room("circuitpython", "Pico 2 W", 290_000, 350_000),
)


def needed_bytes(layout: Layout, plan: Plan) -> int:
    """The sum that `lampcard.open` holds against the free RAM."""
    return layout.ram_bytes(plan.least_frames)


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _verdict(runtime: str, needed: int) -> str:
    rooms = [room for room in ROOMS if room.runtime == runtime]
    sure = [room.board for room in rooms if needed <= room.sure]
    maybe = [room.board for room in rooms if room.sure < needed <= room.most]
    if len(sure) == len(rooms):
        return "fits every Pico"
    if not sure:
        return f"may just fit a {_either(maybe)}" if maybe else "fits no Pico"
    return f"needs a {_either(sure)}" + (f"; may just fit a {_either(maybe)}" if maybe else "")


def summary(layout: Layout, plan: Plan) -> list[str]:
    """A line for each runtime, such as "MicroPython: needs a Pico 2 or Pico 2 W"."""
    needed = needed_bytes(layout, plan)
    return [f"{NAMES[runtime]}: {_verdict(runtime, needed)}" for runtime in NAMES]


def room_of(runtime: str, board: str) -> Room:
    return next(room for room in ROOMS if (room.runtime, room.board) == (runtime, board))


def check(runtime: Runtime, layout: Layout, plan: Plan) -> str:
    """Refuse a display that cannot fit this board. Returns a warning if it may not.

    Another maker's board counts as the Pico that has the same chip, with or without a radio.
    """
    room = room_of(runtime.name, "Pico" + " 2" * runtime.rp2350 + " W" * runtime.wifi)
    needed = needed_bytes(layout, plan)
    needs = f"this display needs {needed:,} bytes of RAM"
    if needed > room.most:
        elsewhere = "".join(f"\n  {line}" for line in summary(layout, plan))
        raise UserError(f"{needs}, and {runtime} has room for {room.most:,} at most.{elsewhere}")
    if needed > room.sure:
        return f"Warning: {needs}, and above {room.sure:,} it may not open on this board."
    return ""
