"""`ready` and `show_async`."""

import pytest

from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sim.quick import QuickBoard
from rig import LINEAR, SMALL, Rig, noise, one_buffer, scaled

STRIP = {"chip": "sm16705pd", "count": 40, "pin": 0, "auto_write": False}
PLAIN = {"chip": "cyt5024", "width": 16, "height": 8, "scan": 4}


@pytest.mark.parametrize("kind", [Board, QuickBoard])
@pytest.mark.parametrize("profile", [SMALL, PLAIN, STRIP], ids=lambda profile: profile["chip"])
def test_ready_comes_once_the_picture_is_taken_and_then_show_does_not_wait(kind, profile):
    board = kind()
    display = board.lampcard.open(profile, **({} if profile is STRIP else {"dclk_hz": 1e6}))
    for _ in range(3):
        display.show()
    assert not display.ready
    began = board.now_ns
    while not display.ready:
        board.wait_ns(20_000)
    waited, began = board.now_ns - began, board.now_ns
    display.show()
    assert kind is QuickBoard or board.now_ns - began < waited / 2
    display.deinit()
    with pytest.raises(ValueError, match="released"):
        display.ready  # noqa: B018


@pytest.mark.parametrize("board", [Board, one_buffer])
def test_show_async_puts_the_picture_on_the_pins(board):
    rig = Rig(SMALL, board(), **LINEAR)
    rig.display.show()
    rig.display.buffer[:] = (picture := noise(8, 16)).tobytes()
    rig.board._import("asyncio").run(rig.display.show_async())
    assert (rig.seen() == scaled(picture, 511)).all()


_TWO_TASKS = """
import asyncio, time, lampcard
display = lampcard.open("dp3364s-128x64")
gaps = []
async def other():
    while True:
        before = time.ticks_us()
        await asyncio.sleep_ms(0)
        gaps.append(time.ticks_diff(time.ticks_us(), before))
async def main():
    await display.show_async()
    asyncio.create_task(other())
    began = time.ticks_ms()
    for _ in range(5):
        await display.show_async()
    return time.ticks_diff(time.ticks_ms(), began)
spent = asyncio.run(main())
"""


def test_on_micropython_other_tasks_wait_only_for_the_encoder(micropython_image):
    """With one frame buffer, `show` would hold them up for a whole frame of 16.8 ms."""
    if images.board_of(micropython_image).core == "riscv":
        pytest.skip("its encoder takes longer than a frame")
    pico = Pico(
        micropython_image, tree.micropython(images.board_of(micropython_image).architecture)
    )
    pico.run(_TWO_TASKS, 60)
    assert pico.value("max(gaps)") < 9000 and pico.value("spent") < 6 * 16.8
