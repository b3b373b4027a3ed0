"""A mock board with the firmware and a saved profile, and `lampcard tune` in front of it."""

import asyncio
import contextlib
import json
import threading

from lampcard.chips.profile import resolve
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.tune.panel import LinkedPanel
from lampcard_tools.tune.server import Server
from lampcard_tools.tune.tuner import Tuner
from mock_board import MockBoard, no_pauses, put


@contextlib.contextmanager
def tuning(root, profile):
    """Yields the board and a tuner that is linked to it."""
    mock = MockBoard(root)
    put(root, {"lib/lampcard/__init__.mpy": b"", "lampcard.json": json.dumps(profile).encode()})
    with no_pauses(), mock.serve() as url, contextlib.closing(LinkedPanel(url, None)) as panel:
        yield mock, Tuner(panel)


@contextlib.contextmanager
def serving(tuner):
    """Yields the page's address."""
    server, loop = Server(tuner), asyncio.new_event_loop()
    task = loop.create_task(server.serve())

    def run():
        with contextlib.suppress(asyncio.CancelledError), contextlib.closing(loop):
            loop.run_until_complete(task)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield server.address
    finally:
        loop.call_soon_threadsafe(task.cancel)
        thread.join()


def registers_on_the_pins(board, profile):
    """What the chips on the R1, G1 and B1 lines are sent in one round of the registers."""
    lamp = Lamp(resolve(profile, {}))
    board.chip.forget()
    board.wait_ns(16e9 / lamp.plan.timing.fps)
    found = lamp.watch(board.chip.trace(lamp.signals), from_power_up=False).registers
    return {
        address: [found[lane][address] for lane in ("R1", "G1", "B1")] for address in found["R1"]
    }
