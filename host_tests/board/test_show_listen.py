"""lampcard show --listen, from loopback sockets to stand-ins for boards."""

import contextlib
import random
import socket
import threading
import time
from types import SimpleNamespace

import pytest

from lampcard.content.pixels import Pixels
from lampcard.content.sources import RECEIVERS
from lampcard_tools import cli, udp
from lampcard_tools.board import feed, relay, usb
from lampcard_tools.errors import UserError
from lampcard_tools.media.animation import Shape
from rig import noise
from senders import Screen, ddp

PANEL = Shape(16, 8, 3, 8)


class Board:
    way, shape = "a wire", PANEL

    def __init__(self, name):
        self.serial_number, self.name, self.settings = name.upper(), name, {}
        self.buffer, self.free = None, threading.Event()
        self.free.set()

    def begin(self):
        pass

    def send(self, buffer):
        self.free.wait()
        if not self.name:
            raise UserError("lost the board")
        self.buffer = buffer


def until(condition):
    end = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.005)


@pytest.fixture
def wall(monkeypatch):
    """Boards "a" and "b", and `listen`, which runs the command around a block."""
    boards, listeners, stop = [Board("a"), Board("b")], [], threading.Event()

    class Listener(udp.UdpListener):
        def __init__(self, port, host):
            assert host == "127.0.0.1"
            super().__init__(port, host)
            listeners.append(self)

        def read(self, milliseconds):
            if stop.is_set() and self is listeners[0]:
                raise KeyboardInterrupt
            return super().read(milliseconds)

    def connect(port):
        return contextlib.nullcontext(next(board for board in boards if board.name == port))

    def ports_of(number):
        return [board.name for board in boards if board.serial_number == number and board.name]

    monkeypatch.setattr(udp, "UdpListener", Listener)
    monkeypatch.setattr(feed, "connect", connect)
    monkeypatch.setattr(usb, "ports_of", ports_of)
    monkeypatch.setattr(relay, "RETRY_S", 0.01)
    for receiver in RECEIVERS.values():
        monkeypatch.setattr(receiver, "PORT", 0)

    @contextlib.contextmanager
    def listen(*words, count=1):
        status = []
        thread = threading.Thread(target=lambda: status.append(cli.main(["show", *words])))
        thread.start()
        try:
            until(lambda: len(listeners) == count)
            yield [listener.port for listener in listeners]
        finally:
            stop.set()
            for board in boards:
                board.free.set()
            thread.join()
        assert status == [0]

    return SimpleNamespace(a=boards[0], b=boards[1], listen=listen)


def send(port, *packets):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for packet in packets:
            sender.sendto(packet, ("127.0.0.1", port))


def test_each_protocol_fills_two_boards_side_by_side(wall, capsys):
    sacn = pytest.importorskip("sacn.messages.data_packet")
    stupid = pytest.importorskip("stupidArtnet")

    def by_sacn(port, data):
        for n in range(2):
            packet = sacn.DataPacket((1,) * 16, "desk", n + 1, tuple(data[510 * n :][:510]))
            send(port, bytes(packet.getBytes()))

    def by_artnet(port, data):
        for n in range(2):
            sender = stupid.StupidArtnet("127.0.0.1", n, port=port)
            sender.set(bytearray(data[510 * n :][:510].ljust(512, b"\0")))
            sender.show()
            sender.close()

    senders = [lambda port, data: send(port, ddp(data)), by_sacn, by_artnet]
    with wall.listen("--listen", "--port", "a", "--port", "b", count=3) as ports:
        for seed, (port, sender) in enumerate(zip(ports, senders, strict=True)):
            picture = noise(8, 32, seed=seed)
            sender(port, picture.tobytes())
            parts = picture[:, :16].tobytes(), picture[:, 16:].tobytes()
            until(lambda: (wall.a.buffer, wall.b.buffer) == parts)  # noqa: B023
    said = capsys.readouterr().out
    assert f"Listening for sacn on 127.0.0.1:{ports[1]}" in said and "b: Showed 3 frames" in said


def test_a_board_that_hangs_or_leaves_holds_nobody_up_and_rejoins(wall, capsys):
    def show(seed, board, rows):
        picture = noise(16, 16, seed=seed)
        send(port, ddp(picture.tobytes()))
        until(lambda: board.buffer == picture[rows].tobytes())
        return picture

    with wall.listen("--listen", "ddp", "--port", "a@0,8", "--port", "b@0,0") as (port,):
        show(0, wall.a, slice(8, 16))
        wall.a.free.clear()
        for seed in range(1, 4):
            show(seed, wall.b, slice(8))
        wall.a.name = None
        wall.a.free.set()
        last = show(4, wall.b, slice(8))
        wall.a.name = "c"
        until(lambda: wall.a.buffer == last[8:].tobytes())
    assert "a: lost the board" in (said := capsys.readouterr().out) and "a is back" in said


def test_profiles_place_their_boards_as_on_wifi():
    def firsts(*profiles, width=None):
        parts = relay.arrange([(PANEL, profile, None) for profile in profiles], width)
        return [(part.first, part.stride) for part in parts]

    assert firsts({"wall_x": 16, "wall_y": 8, "wall_width": 32}, {}) == [(272, 32), (0, 32)]
    assert firsts({}, {"wall_x": 128}) == [(0, 16), (128, 16)]
    assert firsts({}, {}, width=40) == [(0, 40), (16, 40)]
    with pytest.raises(UserError, match="wall_width=24"):
        firsts({}, {}, width=24)


@pytest.mark.parametrize("channels, sample", [(3, 8), (3, 16), (3, 565), (5, 8), (5, 16)])
def test_pixels_are_converted_as_a_board_would(channels, sample):
    for form in ("rgb", "rgb16", "rgbw", "rgbwy16")[: 2 if channels == 3 else 4]:
        screen = Screen(6, channels=channels, sample=sample)
        pixels = Pixels(screen, form)
        data = random.Random(0).randbytes(pixels.capacity)
        pixels.load(bytearray(data), len(data))
        assert relay.Part(Shape(6, 1, channels, sample), 0, 0, 6).cut(data, form) == screen.buffer
