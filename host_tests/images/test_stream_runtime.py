"""Streaming over the USB serial port of real runtime images."""

import json

import pytest

import bridge
from lampcard.chips.profile import merge
from lampcard_tools.board import link, tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import Circuit
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from senders import adalight, tpm2

COUNT = 86
EVERY_VALUE = bytes(range(256)) + b"\x03\r"
THREES = b"\x03" * 3 * COUNT


@pytest.fixture(scope="module")
def pico(micropython_image):
    """Powered up without main.py, so that a test can start it."""
    files = tree.micropython(images.board_of(micropython_image).architecture)
    profile = {"chip": "sm16705pd", "count": COUNT, "pin": 15, "stream": "usb"}
    files["lampcard.json"] = json.dumps(profile).encode()
    files["start.py"], files["main.py"] = files["main.py"], b"print()"
    return Pico(micropython_image, files)


def rgb(pico):
    return pico.value("bytes(value for pixel in display for value in pixel[:3])")


def stream(pico, *script):
    """The script has bytes, and silences in seconds. It must end the stream."""
    pico.begin(
        "from lampcard.content import stream\ntry: stream(display)\nexcept KeyboardInterrupt: pass"
    )
    pico.read_until(b"stops\r\n")
    for part in script:
        if isinstance(part, bytes):
            pico.serial.write(part)
        else:
            pico.chip.run(part * 1e9)
    pico.finish(1)


@pytest.fixture(scope="module")
def opened(pico):
    """main.py has run, with a sender that began while the display was opening."""
    pico.begin("exec(open('start.py').read())")
    pico.chip.run(2e10, pico.chip.pio_running)
    pico.serial.write(adalight(THREES) + adalight(EVERY_VALUE) + b"\x03")
    pico.printed = pico.finish()
    pico.first = rgb(pico)
    return pico


def test_main_passes_every_byte_and_leaves_the_display_for_the_repl(opened):
    assert "waiting for Adalight" in opened.printed and "running as `display`" in opened.printed
    assert opened.first == EVERY_VALUE


def test_a_cut_off_frame_is_given_up_within_half_a_second(opened):
    stream(opened, tpm2(THREES), tpm2(EVERY_VALUE)[:100], 0.5, b"\x03")
    assert rgb(opened) == THREES


def test_the_frame_after_a_cut_off_one_shows(opened):
    stream(opened, adalight(THREES)[:100], adalight(EVERY_VALUE[::-1]), 0.25, b"\r\x03")
    assert rgb(opened) == EVERY_VALUE[::-1]


def test_ctrl_c_works_as_usual_afterwards(opened):
    stream(opened, b"\x03")
    opened.begin("try:\n print('go')\n while 1: pass\nexcept KeyboardInterrupt: print('stopped')")
    opened.read_until(b"go\r\n")
    opened.serial.write(b"\x03")
    assert opened.finish(1) == "stopped\n"


def test_the_link_breaks_into_a_cut_off_frame(opened):
    opened.begin("from lampcard.content import stream\nstream(display)")
    opened.read_until(b"stops\r\n")
    opened.serial.write(adalight(THREES)[:20])
    with bridge.serve_pico(opened) as url, link.connect(url) as board:
        assert board.value("print(len(display))") == COUNT


def test_circuitpython_streams_on_its_second_port(circuitpython_image):
    profile = {"chip": "sm16705pd", "count": 4, "pin": 15, "gamma": 1, "stream": "usb"}
    files = tree.circuitpython() | {"lampcard.json": json.dumps(profile).encode()}
    board = Circuit(circuitpython_image, files)
    port = board.open_data_port()
    assert board.chip.run(6e10, lambda: b"Ada\n" in port.received)
    pixels = b"\x03\r\x04\n\x00\xff" * 2
    port.write(tpm2(THREES[:12])[:9])
    board.chip.run(5e8)
    port.write(adalight(pixels))
    board.chip.run(2e8)
    lamp = Lamp(merge({}, profile), board.chip.clock_hz)
    seen = lamp.seen(lamp.watch(board.chip.trace(lamp.signals)))
    assert seen[0, :, :3].ravel().tolist() == [257 * value for value in pixels]
