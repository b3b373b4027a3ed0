"""The FM6126A and ICN2053 families on real images, watched at the pins."""

import numpy as np
import pytest

from lampcard.chips.profile import resolve
from lampcard_tools import options
from lampcard_tools.board import tree
from lampcard_tools.board.short_names import shortened
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import DONE, Circuit, at_repl
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from rig import LINEAR, noise, scaled

# The emulator's time goes on PIO's edges, so the clocks are slow.
SMALL = {"width": 32, "height": 8, "scan": 4, "dclk_hz": 1_000_000} | LINEAR
SLOW_GCLK = {"gclk_max_hz": 1_000_000}
# Settings, the highest grey level, and a value for register 2 that is not the default.
CHIPS = {
    "fm6126a": ({}, 255, 0x0140),
    "icn2038s": ({"row_driver": "ab"}, 255, 0x0140),
    "fm6127": ({}, 255, 0xE162),
    "dp3246": ({"row_driver": "shift_blank"}, 255, 0xF800),
    "icn2053": (SLOW_GCLK, 32767, 0x7DDB),
    "fm6363": (SLOW_GCLK | {"row_driver": "shift"}, 8191, 0xE6FC),
}


def micropython(image):
    return Pico(image, tree.micropython(images.board_of(image).architecture))


def show_and_tune(board, chip):
    more, ceiling, word = CHIPS[chip]
    settings, picture = SMALL | more | {"chip": chip}, noise(8, 32)
    lamp = Lamp(resolve(None, settings), board.chip.clock_hz)
    timing = lamp.plan.timing
    slack = ceiling >> 12 > 0  # CircuitPython's short floats can round a high level the other way

    def watched():
        board.chip.idle(3.2e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))  # with no CPU
        return lamp.watch(board.chip.trace(lamp.signals))

    board.run(
        f"import lampcard; display = lampcard.open(**{settings!r})\n"
        f"display.buffer[:] = {picture.tobytes()!r}; display.show()"
    )
    result = watched()
    assert not result.violations, result.report()
    assert np.abs(lamp.seen(result) - scaled(picture, ceiling)).max() <= slack

    board.run(f"display.registers[2] = {word}; print(display.registers)")
    result = watched()
    assert {held[2] for held in result.registers.values()} == {word}
    assert np.abs(lamp.seen(result) - scaled(picture, ceiling)).max() <= slack
    return lamp


def ends_dark(board, lamp):
    result = lamp.watch(board.chip.trace(lamp.signals))
    assert not board.chip.busy_channels() and not board.chip.pio_running()
    assert not result.lit_at_end and not getattr(result, "outputs_on", False)


@pytest.mark.parametrize("chip", CHIPS)
def test_under_micropython_until_a_soft_reset(micropython_image, chip):
    pico = micropython(micropython_image)
    lamp = show_and_tune(pico, chip)
    pico.soft_reset()
    ends_dark(pico, lamp)
    pico.run(shortened("from lampcard.ports import port; pads = port.HARDWARE.pads + 4", "job.py"))
    for name in ("LE", "CLK"):  # a pull left behind would mark the next display's pins too
        assert pico.value(f"port.mem32[pads + {4 * lamp.signals[name]}] & 12") == 0


@pytest.mark.parametrize("chip", CHIPS)
def test_under_circuitpython(circuitpython_image, chip):
    circuit = at_repl(circuitpython_image)
    lamp = show_and_tune(circuit, chip)
    circuit.run("display.deinit()")
    ends_dark(circuit, lamp)


@pytest.mark.parametrize("name", ["fm6126a-64x64", "icn2053-128x64"])
def test_a_full_panel_powers_up_under_circuitpython(circuitpython_image, name):
    if images.board_of(circuitpython_image).name == "Pico W":
        pytest.skip("CircuitPython leaves a Pico W too little RAM")
    saved = options.profile_text(options.read_profile(name)).encode()
    circuit = Circuit(circuitpython_image, tree.circuitpython() | {"lampcard.json": saved})
    printed = circuit.serial.received
    circuit.chip.run(6e10, lambda: b"running as" in printed or DONE in printed)
    assert b"running as" in printed, printed.decode()
    assert b"RAM" not in printed and b"memory" not in printed, printed.decode()
