"""stream=fastusb on a real MicroPython image: pixels on one port, and the REPL on the other."""

import json
import random

import pytest

from lampcard.content.live import FRAME, READY
from lampcard_tools.board import feed, tree
from lampcard_tools.media.animation import encode_frame
from lampcard_tools.sim import images
from lampcard_tools.sim.emulator import UsbSerial
from lampcard_tools.sim.pico import Pico
from senders import adalight, tpm2

COUNT = 126  # an Adalight frame fills its last packet, so no short one ends the transfer
A, B, C = (random.Random(seed).randbytes(3 * COUNT) for seed in range(3))


def join(pico):
    pico.reconnect()
    pico.port = UsbSerial(pico.chip, 1)
    pico.port.open()
    pico.chip.run(3e8)
    pico.serial.received.clear()


@pytest.fixture(scope="module")
def pico(micropython_image):
    files = tree.micropython(images.board_of(micropython_image).architecture)
    profile = {"chip": "sm16705pd", "count": COUNT, "pin": 15, "stream": "fastusb"}
    files["lampcard.json"] = json.dumps(profile).encode()
    files["start.py"], files["main.py"] = files["main.py"], b"print()"
    pico = Pico(micropython_image, files)
    pico.begin("exec(open('start.py').read())")
    join(pico)
    return pico


def rgb(pico):
    return pico.value("bytes(value for pixel in display for value in pixel[:3])")


def after(pico, data, seconds=0.06):
    pico.port.write(data)
    pico.chip.run(seconds * 1e9)
    return rgb(pico)


def test_frames_play_at_the_prompt_however_their_last_packet_ends(pico):
    assert len(adalight(A)) % 64 == 0 and len(tpm2(B)) % 64 == 63
    assert after(pico, adalight(A)) == A and after(pico, tpm2(B)) == B
    for stray in range(1, 5):  # each way that bytes can lie in a word
        picture = random.Random(stray).randbytes(3 * COUNT)
        assert after(pico, b"\x03" * stray + adalight(picture)) == picture
    assert pico.chip.run(2e9, lambda: b"Ada\n" in pico.port.received)


@pytest.mark.parametrize("flood", [adalight(A) * 3000, b"\x03" * 10**6], ids=["frames", "junk"])
def test_the_repl_answers_in_a_flood(pico, flood):
    pico.port.write(flood)
    pico.chip.run(2e7)
    assert pico.run("display.brightness = 0.5\nprint(display.brightness)", 0.5) == "0.5\n"
    pico.begin("try:\n print('go')\n while 1: pass\nexcept KeyboardInterrupt: print('stopped')")
    pico.read_until(b"go\r\n")
    pico.serial.write(b"\x03")
    assert pico.finish(0.1) == "stopped\n" and pico.port.unsent
    pico.chip.plug(False)  # in the middle of a frame
    pico.chip.run(5e8)
    pico.chip.plug(True)
    join(pico)
    assert after(pico, adalight(B)) == B


@pytest.mark.parametrize("cut", [100, 128])
def test_a_sender_that_dies_in_mid_frame(pico, cut):
    assert after(pico, adalight(A)) == A
    pico.port.write(adalight(B)[:cut])
    pico.chip.run(1e7)
    assert pico.run("print(1)", 0.25) == "1\n" and rgb(pico) == A
    assert after(pico, adalight(C)) == C


def test_show_has_the_port_until_it_closes_it(pico):
    pico.run(feed.FOLLOW_ON_SECOND_PORT)
    assert after(pico, FRAME + encode_frame(b"\1\2\3\0\0" * COUNT, None)) == b"\1\2\3" * COUNT
    assert pico.port.received.endswith(READY)
    pico.port.close()
    pico.chip.run(1e7)
    assert after(pico, adalight(A)) == A


def test_a_fault_ends_the_stream_and_leaves_the_repl(pico):
    pico.run("from lampcard.content import stream\ndisplay.show = lambda: 1 / 0")
    pico.run("stream(display, background=True)\ndel display.show")
    pico.port.write(adalight(B))
    assert b"stream has stopped: ZeroDivisionError" in pico.read_until(b"\n")
    assert pico.run("print(1)", 0.1) == "1\n"


def test_in_the_foreground_ctrl_c_ends_it_even_in_a_flood(pico):
    pico.begin("try: stream(display)\nexcept KeyboardInterrupt: print('stopped')")
    pico.read_until(b"stops\r\n")
    pico.port.write(adalight(C) * 20)
    pico.chip.run(1e8)
    pico.serial.write(b"\x03")
    assert pico.finish(0.1) == "stopped\n" and rgb(pico) == C


def test_with_its_display_released_the_board_can_go_back_to_one_port(pico):
    pico.run("stream(display, background=True)\nlampcard.release()")
    pico.run("from lampcard.ports import port")
    for call, two in ((".close()", False), ("", True), (".close()", False)):
        pico.begin("port.serial_line(True)" + call)
        pico.reconnect()
        assert pico.port.connected == two
        pico.chip.run(1e8)
    pico.serial.write(b"\x04")
    assert not pico.chip.run(3e8, lambda: not pico.serial.connected)
    assert b"soft reboot" in pico.serial.received
