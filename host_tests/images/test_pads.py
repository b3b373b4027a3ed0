"""`drive_ma`, as the pads' own registers hold it on real images."""

from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.pico import Pico

# PADS_BANK0 in the datasheets (RP2040 2.19.6.3, RP2350 9.11.3): bits 5:4 are DRIVE, 0 is SLEWFAST,
# 7 disables the output, and on the RP2350, 8 isolates it.
MILLIAMPS = (2, 4, 8, 12)
PANEL = {"chip": "cyt5024", "width": 16, "height": 4, "scan": 2, "dclk_hz": 1_000_000}
PANEL_PINS = (0, 1, 2, 3, 4, 5, 6, 11, 12, 13)
STRING = {"chip": "sm16705pd", "count": 1, "pin": 15}


def check(board, word):
    base = 0x4001C000 if board.chip.board.core == "rp2040" else 0x40038000

    def pads(gpios):
        values = board.value(f"[{word} for at in {[base + 4 + 4 * gpio for gpio in gpios]}]")
        assert not any(value & 0x180 for value in values)
        return {(MILLIAMPS[value >> 4 & 3], "fast" if value & 1 else "slow") for value in values}

    board.run(f"import lampcard; display = lampcard.open(**{PANEL})")
    assert pads(PANEL_PINS) == {(12, "fast")}
    board.run(f"display = lampcard.open(drive_ma=2, **{PANEL})")
    assert pads(PANEL_PINS) == {(2, "slow")}
    board.run(f"display = lampcard.open(drive_ma=8, **{PANEL}); display.restart()")
    assert pads(PANEL_PINS) == {(8, "fast")}
    board.run(f"display.deinit(); display = lampcard.open(**{STRING})")
    assert pads([15, *PANEL_PINS]) == {(4, "slow")}


def test_micropython(micropython_image):
    pico = Pico(
        micropython_image, tree.micropython(images.board_of(micropython_image).architecture)
    )
    pico.run("import machine")
    check(pico, "machine.mem32[at]")


def test_circuitpython(circuitpython_image):
    circuit = at_repl(circuitpython_image)
    circuit.run("from memorymap import AddressRange")
    check(circuit, "int.from_bytes(AddressRange(start=at, length=4)[0:4], 'little')")
