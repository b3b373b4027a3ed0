"""The FM6373 family on real runtime images, watched at the pins."""

import numpy as np
import pytest

import novastar_card as card
from lampcard.chips.profile import resolve
from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from rig import LINEAR, noise, scaled

SLOW = {"width": 16, "height": 8, "scan": 4, "scans": 8, "dclk_hz": 1_000_000} | LINEAR
WHITE = {"fm6373": 0x1FFF, "icnd1065l": 0x0FFF, "icnd2055": 24 * 128 - 1, "sm16380sh": 0x1FFF}


def micropython(image):
    return Pico(image, tree.micropython(images.board_of(image).architecture))


def each_chip_is_lit_and_tuned(board):
    picture = noise(8, 16)
    for chip, white in WHITE.items():
        settings = SLOW | {"chip": chip}
        board.chip.forget()
        board.run(
            f"import lampcard; display = lampcard.open(**{settings!r})\n"
            f"display.buffer[:] = {picture.tobytes()!r}; display.show()\n"
            "display.registers[0x1C] = (1, 2, 3); display.configure(line_clocks=150)",
            60,
        )
        lamp = Lamp(resolve(None, settings), board.chip.clock_hz)
        board.chip.idle(3e7)  # the CPU stands still
        result = lamp.watch(board.chip.trace(lamp.signals))
        assert not result.violations, result.report()
        assert np.array_equal(lamp.seen(result), scaled(picture, white))
        assert [result.registers[lane][0x1C] for lane in ("R2", "G2", "B2")] == [1, 2, 3]
        assert np.diff(card.last_frame(board.chip.trace(lamp.signals), True)[1].starts)[0] == 150
        board.run("display.deinit()")
        assert not board.chip.busy_channels() and not board.chip.pio_running()


def the_frame_is_the_cards(board, **more):
    board.run(f"import lampcard; display = lampcard.open('fm6373-128x64', **{more!r})", 60)
    board.run("display.fill(0xFFFFFF); display.show()")
    board.chip.idle(3e7)
    board.chip.forget()
    board.chip.idle(5e7)
    lamp = Lamp(resolve("fm6373-128x64", more), board.chip.clock_hz)
    trace = board.chip.trace(lamp.signals)
    le, row = card.last_frame(trace, whole=True)
    assert (le.widths, le.starts[:9], row.widths) == (
        card.LE_WIDTHS,
        card.LE_STARTS,
        card.ROW_WIDTHS,
    )
    result = lamp.watch(trace, from_power_up=False)
    assert not result.violations, result.report()
    assert (card.picture(result.frames[-1].levels) == card.WHITE).all()
    assert result.refresh_hz >= card.REFRESH_HZ and result.dclk_hz <= 1.1 * 10.4e6


def test_each_chip_under_micropython(micropython_image):
    each_chip_is_lit_and_tuned(micropython(micropython_image))


def test_each_chip_under_circuitpython(circuitpython_image):
    each_chip_is_lit_and_tuned(at_repl(circuitpython_image))


def test_the_cards_frame_under_micropython(micropython_image):
    the_frame_is_the_cards(micropython(micropython_image))


def test_the_cards_frame_under_circuitpython(circuitpython_image):
    if images.board_of(circuitpython_image).name == "Pico W":
        pytest.skip("a Pico W has too little RAM for 128x64 under CircuitPython")
    the_frame_is_the_cards(at_repl(circuitpython_image), pixel_format="rgb565")
