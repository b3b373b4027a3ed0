"""Lenient settings on the real runtimes, whose pins, text and floats are not CPython's."""

import json

from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import DONE, Circuit, at_repl
from lampcard_tools.sim.pico import Pico

NAME = "Tür 💡"
TYPED = f"""// from the seller’s page
{{"name": "{NAME}", "chip": "DP3364SA", "width": 128, "height": 64, "scan": "1/32",
 "row_driver": "TC7262FJ", "dclk_hz": "2,5 MHz", "brightness": "30%", "board": "pico"}}
""".encode()


def test_micropython_reads_them_and_keeps_the_old_profile(micropython_image):
    files = tree.micropython(images.board_of(micropython_image).architecture)
    del files["main.py"]
    pico = Pico(micropython_image, files | {"lampcard.json": TYPED})
    pico.run("import lampcard, machine; d = lampcard.open(rotation='90°'); d.save('/mine.json')")
    pico.run(
        "lampcard.release(); d = lampcard.open('sm16705pd-60', pin=machine.Pin(16),"
        " color_order='GRB'); d.save(); d.brightness = '5%'; d.save(); d.deinit()"
    )
    found = pico.files()
    assert found["lampcard.old.json"] == TYPED
    assert json.loads(found["mine.json"]) == {
        "version": 1, "name": NAME, "chip": "dp3364s", "width": 64, "height": 128, "scan": 32,
        "rotation": 90, "row_driver": "binary", "dclk_hz": 2_500_000, "brightness": 0.3,
        "board": "interstate75",
    }  # fmt: skip
    string = json.loads(found["lampcard.json"])
    assert (string["pin"], string["color_order"], string["brightness"]) == (16, "grbwy", 0.05)


def test_circuitpython_takes_its_own_pins(circuitpython_image):
    circuit = at_repl(circuitpython_image)
    circuit.run("import board, lampcard; d = lampcard.open('sm16705pd-60', pin=board.A0)")
    assert circuit.value("d._settings['pin']") == 26


def test_circuitpython_has_room_for_them_at_128x64(circuitpython_image):
    circuit = Circuit(circuitpython_image, tree.circuitpython() | {"lampcard.json": TYPED})
    printed = circuit.serial.received
    circuit.chip.run(6e10, lambda: b"lampcard.open()\r\n" in printed or DONE in printed)
    assert b"running as `display`" in printed, printed.decode()
