"""DDP: packets, walls, and the wifi around them. Sockets are on the loopback interface only."""

import asyncio
import json
import random
import shutil
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

from lampcard.config import wifi
from lampcard.content.ddp import Receiver
from lampcard.content.pixels import Pixels
from lampcard.ports.micropython import network
from lampcard_tools.sources import FIRMWARE
from rig import noise
from senders import Screen, ddp, hear

A, B = (random.Random(seed).randbytes(30) for seed in range(2))
SYNC = bytes([0x41, 0, 0x80, 1, 0, 0, 0, 0, 0, 0])  # as xLights broadcasts it
QUIET = 100


def receive(*packets, screen=None, **settings):
    return hear(Receiver, packets, screen or Screen(10), settings).shown


def split(data, size, push=True):
    starts = range(0, len(data), size)
    return [ddp(data[at : at + size], at, 0x40 | (push and at == starts[-1])) for at in starts]


@pytest.mark.parametrize("size", [1, 7, 30])
def test_a_frame_shows_at_its_push(size):
    assert receive(*split(A, size), *split(B, size)) == [A, B]


def test_packets_that_were_read_together():
    assert receive(b"".join(split(A, 8) + split(B, 9))) == [A, B]


def test_a_sync_packet_shows_the_frame():
    assert receive(*split(A, 8, False)) == []
    assert receive(*split(A, 8, False), SYNC, SYNC) == [A]


def test_a_sender_that_never_pushes():
    assert receive(*split(A, 8, False), *split(B, 8, False), QUIET) == [A, B]
    assert receive(ddp(A), *[QUIET] * 20, *split(B, 8, False), QUIET) == [A, B]


def film(count, size=64 * 32 * 3):
    return [random.Random(seed).randbytes(size) for seed in range(count)]


def test_frames_that_lose_the_end_of_their_burst_all_show():
    first, *rest = film(100)
    packets = split(first, 1440) + [p for frame in rest for p in split(frame, 1440)[:4]]
    shown = receive(*packets, QUIET, screen=Screen(2048, 64))
    assert shown == [first] + [frame[:5760] + first[5760:] for frame in rest]


def test_other_traffic_does_not_hold_up_a_frame_that_lost_its_push():
    others = [20, ddp(B, destination=250)] * 6
    assert receive(ddp(A), split(B, 8)[0], *others) == [A, B[:8] + A[8:]]


def pushed(frame, size):
    return [ddp(frame[at : at + size], at) for at in range(0, len(frame), size)]


@pytest.mark.parametrize("sent", [6144, 4000, 2880, 9000])
def test_a_push_on_every_packet_costs_one_show_a_frame(sent):
    frames = film(5, sent)
    packets = [packet for frame in frames for packet in pushed(frame, 1440)]
    shown = receive(*packets, QUIET, screen=Screen(2048, 64))
    assert shown == [frame[:6144].ljust(6144, b"\0") for frame in frames]


def test_small_pushed_packets_are_learnt_within_a_frame():
    assert receive(*pushed(A, 9), *pushed(B, 9), *pushed(A, 9))[1:] == [A, B, A]


def test_packets_out_of_order_make_one_frame():
    first, second, third, last = split(B, 8)
    assert receive(ddp(A), second, first, third, last) == [A, B]
    assert receive(ddp(A), first, third, second, last) == [A, B]


@pytest.mark.parametrize("sample, repeat", [(8, 1), (16, 2)])
def test_packets_that_are_left_out_keep_their_pixels(sample, repeat):
    shown = receive(ddp(A[:9]), ddp(B[:3], 27), screen=Screen(10, sample=sample))
    assert [frame[::repeat] for frame in shown] == [A[:9] + bytes(21), A[:9] + bytes(18) + B[:3]]


def test_a_timecode_is_passed_over_and_surplus_is_trimmed():
    assert receive(ddp(b"time" + A + B, flags=0x51, length=60)) == [A]


@pytest.mark.parametrize(
    "packet",
    [
        *(ddp(B, flags=flags) for flags in (0x01, 0x81, 0x43, 0x45, 0x49)),
        *(ddp(B, destination=number) for number in (0, 246, 250, 251, 254)),
        *(ddp(B, offset) for offset in (30, 1 << 24, (1 << 32) - 3)),
        ddp(B)[:-1],
        ddp(B)[:9],
        ddp(B, length=65535),
    ],
)
def test_what_is_not_our_pixels_changes_nothing(packet):
    assert receive(ddp(A), packet, ddp(A[:3])) == [A, A]


@pytest.mark.parametrize("size", [5, 100, 1440])
def test_four_cards_as_one_wall(size):
    wall = noise(8, 12)
    for x, y in [(0, 0), (6, 0), (0, 4), (6, 4)]:
        packets = split(wall.tobytes(), size)
        shown = receive(*packets, screen=Screen(24, 6), wall_x=x, wall_y=y, wall_width=12)
        assert shown == [wall[y : y + 4, x : x + 6].tobytes()]


def test_a_string_further_down_a_senders_channels():
    screen = Screen(2, channels=5)
    assert receive(ddp(A, 500), screen=screen, stream_format="rgbwy", wall_x=101) == [A[5:15]]


def test_a_card_that_overhangs_its_wall_is_refused():
    with pytest.raises(ValueError, match="wall_width=12: must be at least"):
        Receiver(Pixels(Screen(24, 6), "rgb"), {"wall_x": 7, "wall_width": 12})


def test_fuzz_any_packet_leaves_the_next_frame_whole():
    rng = random.Random(0)
    for _ in range(3000):
        packet = bytearray(ddp(rng.randbytes(rng.randrange(60)), rng.randrange(80)) * 2)
        for _ in range(rng.randrange(4)):
            packet[rng.randrange(14)] = rng.randrange(256)
        packet = packet[: rng.randrange(1, 2 * len(packet))]
        shown = receive(packet, ddp(A + B), screen=Screen(10, 5), wall_x=5, wall_width=10)
        assert shown[-1] == A[15:] + B[15:]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_the_wifi_file_however_it_was_saved(encoding):
    text = '\r\n{ "SSID ": "Café 💡",\r\n"Password": " Two  Words, {}"}\r\n'
    expected = {"ssid": "Café 💡", "password": " Two  Words, {}"}
    assert wifi.parse(text.encode(encoding)) == expected


@pytest.mark.parametrize(
    "text, complaint",
    [
        (b"", "must be UTF-8 text"),
        (b'{"ssid": "n", "password": "hunter222', "must be UTF-8 text"),
        (b'{"ssid": "caf\xe9"}', "must be UTF-8 text"),
        (b'{"ssid": "n", "hunter222": ""}', "none of ssid, password"),
        (b'{"ssid": "n", "password": 22222222}', "must be text"),
        (b'{"ssid": "n", "password": "hunter"}', "8 to 64"),
        (b'{"password": "hunter222"}', "ssid must"),
    ],
)
def test_a_bad_wifi_file_is_explained_without_quoting_it(text, complaint):
    with pytest.raises(ValueError, match=complaint) as raised:
        wifi.parse(text)
    assert "hunter" not in str(raised.value) and "222" not in str(raised.value)


class Radio:
    """network.WLAN. Each attempt to join ends in the next of these states."""

    PM_NONE = 16

    def __init__(self, *outcomes):
        self.outcomes, self.state, self.joined = list(outcomes), 0, []
        self.active = self.config = lambda *arguments, **keywords: None

    def connect(self, ssid, key):
        self.joined.append((ssid, key))
        self.state = self.outcomes.pop(0)

    def disconnect(self):
        self.state = 0

    def status(self):
        return self.state

    def isconnected(self):
        return self.state == 3

    def ifconfig(self):
        return ("127.0.0.1",)


@pytest.fixture
def radio_that(monkeypatch, tmp_path):
    """Installs a radio and a wifi file. The socket is real, and nothing is sent to it."""
    path = tmp_path / "wifi.json"
    path.write_text(json.dumps({"ssid": "Home", "password": "hunter222"}))
    monkeypatch.setattr(wifi, "WIFI", str(path))
    monkeypatch.setattr(network, "_ADDRESS", "127.0.0.1")
    monkeypatch.setattr(network, "time", SimpleNamespace(ticks_ms=int))
    idle = SimpleNamespace(register=lambda *_: None, ipoll=lambda milliseconds: ())
    monkeypatch.setitem(sys.modules, "select", SimpleNamespace(poll=lambda: idle, POLLIN=1))

    def install(*outcomes):
        radio = Radio(*outcomes)
        module = SimpleNamespace(WLAN=lambda _: radio, STA_IF=0, STAT_WRONG_PASSWORD=-3)
        module.STAT_NO_AP_FOUND = -2
        monkeypatch.setitem(sys.modules, "network", module)
        return radio

    install.path = path
    return install


def test_it_joins_a_network_that_comes_late_and_again_after_losing_it(radio_that, capsys):
    radio = radio_that(-2, 1, 3, -3, -3, -3, 3)
    with network.WifiListener(0, wifi.load()) as listener:
        for second in range(40):
            radio.state = 0 if second == 20 else radio.state
            listener.read(1000)
    assert radio.joined == [("Home", "hunter222")] * 7
    printed = capsys.readouterr().out
    assert printed.count("waiting for DDP on 127.0.0.1") == 2
    assert printed.count("no 2.4 GHz network has that ssid") == 1 and "hunter" not in printed


def test_a_wrong_password_ends_it(radio_that):
    radio_that(-3, -3, -3)
    with (
        pytest.raises(OSError, match="refuses the password"),
        network.WifiListener(0, wifi.load()) as listener,
    ):
        for _ in range(5):
            listener.read(1000)
    assert listener._socket.fileno() == -1


def test_no_wifi_file_is_needed_once_a_script_has_joined(radio_that):
    radio_that.path.unlink()
    radio = radio_that()
    with pytest.raises(ValueError, match="wifi.json: is missing"):
        network.WifiListener(0, wifi.load())
    radio.state = 3
    with network.WifiListener(0, wifi.load()):
        assert not radio.joined


CARD = """
import sys, binascii
class Thing:
    PM_NONE = STA_IF = 0
    def __getattr__(self, name):
        return lambda *arguments, **keywords: ["127.0.0.1"]
sys.modules["network"] = module = Thing()
module.WLAN = lambda interface: Thing()
from lampcard.config import wifi
from lampcard.content import ddp, stream
from lampcard.planning.layout import PixelFormat
from lampcard.ports import port
from lampcard.ports.micropython import network
network._ADDRESS, ddp.Receiver.PORT, wifi.WIFI = "127.0.0.1", %d, "no such file"
port.udp_listener = network.WifiListener
display = Thing()
display._picture, display.buffer = PixelFormat(32, 32, 1024, 3, 8, 1), memoryview(bytearray(3072))
display._settings = {"stream": "ddp", "wall_x": 32, "wall_width": 64}
display.show = lambda: sys.exit(print(binascii.hexlify(display.buffer).decode()))
stream(display)
"""


def send_with_ledfx(port, data):
    module = pytest.importorskip("ledfx_senders.ddp")
    sender = module.DDPSender(len(data), destination="127.0.0.1", port=port)
    sender.send(data)
    sender.close()


def send_with_python_led_ddp(port, data):
    package = pytest.importorskip("ddp")
    from ddp.protocol import ID, PixelConfig

    async def send():
        connection = await package.DDPConnection.create(
            f"127.0.0.1:{port}", PixelConfig.default(), ID.DEFAULT, local_addr="127.0.0.1:0"
        )
        await connection.write(data)
        await connection.close()

    asyncio.run(send())


@pytest.mark.skipif(not shutil.which("micropython"), reason="needs a unix micropython")
@pytest.mark.parametrize("send", [send_with_ledfx, send_with_python_led_ddp])
def test_other_peoples_senders_reach_micropython(send):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    wall = noise(32, 64)
    command = ["micropython", "-c", CARD % port]
    with subprocess.Popen(command, cwd=FIRMWARE.parent, stdout=subprocess.PIPE, text=True) as card:
        try:
            assert f"waiting for DDP on 127.0.0.1, port {port}" in card.stdout.readline()
            send(port, wall.tobytes())
            assert bytes.fromhex(card.communicate(timeout=20)[0]) == wall[:, 32:].tobytes()
        finally:
            card.kill()
