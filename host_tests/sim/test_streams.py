"""`lampcard simulate --quick` as a card on loopback."""

import re
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image, ImageSequence
from sacn.messages.data_packet import DataPacket

from lampcard_tools.cli import main
from lampcard_tools.sim import real_time
from lampcard_tools.sim.quick import QuickBoard
from senders import ddp

STRING = "--quick --set chip=sm16705pd --set count=2 --set pin=2".split()


def sacn(pixels, number):
    packet = DataPacket((1,) * 16, "desk", 1, tuple(pixels), sequence=number)
    return bytes(packet.getBytes())


def artnet(pixels, number):
    return b"Art-Net\0\0\x50\0\x0e" + bytes([number, 0, 0, 0, 0, len(pixels)]) + pixels


PACKETS = {"ddp": lambda pixels, number: ddp(pixels), "sacn": sacn, "artnet": artnet}


@pytest.mark.parametrize("protocol", PACKETS)
def test_what_arrives_is_written_as_the_gif(protocol, tmp_path):
    words = [*STRING, "--set", f"stream={protocol}", "--seconds", "1.5", "--udp-port", "0"]
    command = [sys.executable, "-m", "lampcard_tools", "simulate", *words]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as card:
        port = int(re.fullmatch(r"127\.0\.0\.1:(\d+)\n", card.stdout.readline())[1])
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.bind(("127.0.0.1", 0))
            for number, pixels in enumerate([b"\xff\0\0\0\xff\0", b"\0\0\xff\0\0\0"], 1):
                sender.sendto(b"rubbish", ("127.0.0.1", port))
                sender.sendto(PACKETS[protocol](pixels, number), ("127.0.0.1", port))
                time.sleep(0.4)
        card.communicate(timeout=60)
    assert card.returncode == 0
    with Image.open(tmp_path / "lampcard-sim.gif") as gif:
        seen = [
            np.asarray(f.convert("RGB"))[36, [36, 60]] // 128 for f in ImageSequence.Iterator(gif)
        ]
    assert np.array_equal(seen, [[(1, 0, 0), (0, 1, 0)], [(0, 0, 1), (0, 0, 0)]])


def test_silence_is_reported(tmp_path, capsys):
    words = ["--set", "stream=ddp", "--seconds", "0.1", "--udp-port", "0", "-o", str(tmp_path)]
    assert main(["simulate", *STRING, *words]) == 0
    assert "No DDP pixels arrived" in capsys.readouterr().err


def test_a_port_that_is_taken_is_given_up_unless_it_was_asked_for(tmp_path, capsys):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        taken, board = other.getsockname()[1], QuickBoard()
        real_time.listen_on_loopback(board, None)
        with board.module("lampcard.ports").port.udp_listener(taken, None) as listener:
            assert listener.host == "127.0.0.1" and listener.port != taken
        words = ["--set", "stream=ddp", "--udp-port", str(taken), "-o", str(tmp_path)]
        assert main(["simulate", *STRING, *words]) == 1
    assert f"lampcard: cannot listen on 127.0.0.1:{taken}" in capsys.readouterr().err
