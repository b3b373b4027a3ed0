"""The command's side of the second USB port, on real images that leave the bus and come back."""

import json
import time

import numpy as np
from PIL import Image

import usb_bus
from lampcard_tools import cli
from lampcard_tools.board import feed, link, tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.pico import Pico

STRING = {"chip": "sm16705pd", "count": 4, "pin": 15}
PIXELS = "print(bytes(display.buffer))"


def pico_with(image):
    files = tree.micropython(images.board_of(image).architecture)
    return Pico(image, files | {"lampcard.json": json.dumps(STRING).encode()})


def test_show_makes_a_second_port_frees_the_repl_and_tidies_up(micropython_image, monkeypatch):
    with usb_bus.plugged_in(pico_with(micropython_image), monkeypatch) as ports:
        with feed.connect(None) as screen:
            screen.begin()
            assert screen.way == "the second USB port" and len(ports) == 2
            screen.send(b"\3\r\4\0\0" * 4)
            with link.connect(None) as board:
                assert board.value(PIXELS) == b"\3\r\4\0\0" * 4
                screen.send(b"\1\2\3\4\5" * 4)
        assert len(ports) == 1
        with link.connect(None) as board:
            assert board.value(PIXELS) == b"\1\2\3\4\5" * 4


def test_the_link_follows_a_fast_streaming_board_through_resets(micropython_image, monkeypatch):
    with usb_bus.plugged_in(pico_with(micropython_image), monkeypatch) as ports:
        with link.connect(None) as board:
            board.write("/lampcard.json", json.dumps(STRING | {"stream": "fastusb"}).encode())
            for _ in range(2):
                board.restart()
                assert board.value("print(len(display))") == 4 and len(ports) == 2
            board.reset()
            assert board.value("print('display' in globals())") is False and len(ports) == 1


def test_show_uses_circuitpythons_data_port(circuitpython_image, monkeypatch, tmp_path, capsys):
    files = {"boot.py": b"import usb_cdc\nusb_cdc.enable(console=True, data=True)"}
    circuit = at_repl(circuitpython_image, files | {"lampcard.json": json.dumps(STRING).encode()})
    first, second = (Image.fromarray(np.full((1, 4, 3), value, "u1")) for value in (13, 3))
    first.save(tmp_path / "two.png", save_all=True, append_images=[second], duration=20)
    with usb_bus.plugged_in(circuit, monkeypatch):
        assert cli.main(["show", str(tmp_path / "two.png"), "--once"]) == 0
        time.sleep(1)  # or the next Ctrl-C would discard what the command sent last
        with link.connect(None) as board:
            assert board.value(PIXELS) == b"\3\3\3\0\0" * 4
    assert "over the second USB port" in capsys.readouterr().out
