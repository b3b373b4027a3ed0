"""Other people's senders against stream() on MicroPython for Linux, over loopback sockets.

The sACN senders' own transports may multicast, so only their packets are used.
"""

import contextlib
import random
import shutil
import signal
import socket
import subprocess
import time

import pytest

from lampcard_tools.sources import FIRMWARE
from senders import ddp

pytestmark = pytest.mark.skipif(not shutil.which("micropython"), reason="needs a unix micropython")

WHITE, NOISE = b"\xff" * 1026, random.Random(0).randbytes(1026)  # 342 pixels
CARD = """
import sys, binascii
class Thing:
    PM_NONE = STA_IF = 0
    def __getattr__(self, name):
        return lambda *arguments, **keywords: ["127.0.0.1"]
sys.modules["network"] = module = Thing()
module.WLAN = lambda interface: Thing()
from lampcard.config import wifi
from lampcard.content import sources, stream
from lampcard.planning.layout import PixelFormat
from lampcard.ports import port
from lampcard.ports.micropython import network
import socket
class Named:  # here recvfrom gives a raw address, where a Pico W gives a host and a port
    def __init__(self, real): self.real = real
    def __getattr__(self, name): return getattr(self.real, name)
    def recvfrom(self, size): return self.real.recv(size), ("127.0.0.1", 0)
class Listener(network.WifiListener):
    def __enter__(self):
        super().__enter__()
        self._socket = Named(self._socket)
        return self
    def join(self, group): return True
network._ADDRESS, wifi.WIFI, port.udp_listener = "127.0.0.1", "no such file", Listener
display = Thing()
number, display._settings, quiet = %r
sources.RECEIVERS[display._settings["stream"]].PORT = number
display._picture, display.buffer = PixelFormat(0, 0, 342, 3, 8, 1), memoryview(bytearray(1026))
display.show = lambda: quiet or print(binascii.hexlify(display.buffer).decode())
try:
    stream(display)
except KeyboardInterrupt:
    print("stopped")
"""


@contextlib.contextmanager
def card(settings, quiet=False):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        "timeout",
        "--foreground",
        "30",
        "micropython",
        "-c",
        CARD % ((port, settings, quiet),),
    ]
    with subprocess.Popen(command, cwd=FIRMWARE.parent, stdout=subprocess.PIPE, text=True) as made:
        try:
            assert f"on 127.0.0.1, port {port}" in made.stdout.readline()
            yield made, port
        finally:
            made.terminate()


def send(port, packets):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for packet in packets:
            sender.sendto(bytes(packet), ("127.0.0.1", port))


def universes(data, size):
    return enumerate(data[at : at + size].ljust(512, b"\0") for at in range(0, len(data), size))


def sacn(port, data, size, sequence):
    module = pytest.importorskip("sacn.messages.data_packet")
    for n, channels in universes(data, size):
        packet = module.DataPacket((1,) * 16, "desk", 7 + n, tuple(channels))
        packet.sequence = sequence
        send(port, [packet.getBytes()])


def ledfx_sacn(port, data, size, sequence):
    module = pytest.importorskip("ledfx_senders.e131_packet")
    named = {"cid": bytes(16), "sync_universe": 63999}
    for n, channels in universes(data, size):
        packet = bytearray(module.data_template(7 + n, source_name="desk", priority=100, **named))
        packet[111], packet[126:] = sequence, channels
        send(port, [packet])
    send(port, [module.sync_template(**named)])


def stupid_artnet(port, data, size, sequence):
    module = pytest.importorskip("stupidArtnet")
    for n, channels in universes(data, size):
        sender = module.StupidArtnet("127.0.0.1", 7 + n, port=port)
        sender.set(bytearray(channels))
        sender.show()
        sender.close()


def ledfx_artnet(port, data, size, sequence):
    sender = pytest.importorskip("ledfx_senders.artnet").ArtNetSender(
        **{"destination": "127.0.0.1", "port": port, "broadcast": False, "universe": 7},
        **{"packet_size": size, "even_packet_size": True, "dmx_start_address": 1},
        **{"pixel_count": 342, "pixels_per_device": 0, "pre_amble": b"", "post_amble": b""},
        **{"rgb_order": "RGB", "white_mode": "None"},
    )
    sender.send(data)
    sender.close(blackout=False)


@pytest.mark.parametrize("size", [510, 512])
@pytest.mark.parametrize("sender", [sacn, ledfx_sacn, stupid_artnet, ledfx_artnet])
def test_342_pixels_over_three_universes_are_all_lit(sender, size):
    protocol = sender.__name__.rpartition("_")[2]
    with card({"stream": protocol, "universe": 7, "universe_size": size}) as (process, port):
        for sequence, picture in enumerate((WHITE, NOISE)):
            sender(port, picture, size, sequence)
            assert bytes.fromhex(process.stdout.readline()) == picture


@pytest.mark.parametrize("protocol", ["ddp", "sacn", "artnet"])
def test_a_flood_cannot_stop_ctrl_c(protocol):
    def flood():
        send(port, [ddp(NOISE), NOISE, b"Art-Net\0\x00\x50" + NOISE, b""] * 20)
        if protocol != "ddp":
            (sacn if protocol == "sacn" else stupid_artnet)(port, NOISE, 510, random.randrange(256))

    with card({"stream": protocol, "universe": 7}, quiet=True) as (process, port):
        for _ in range(20):
            flood()
        process.send_signal(signal.SIGINT)
        end = time.monotonic() + 10
        while process.poll() is None and time.monotonic() < end:
            flood()
        assert process.poll() is not None and process.stdout.read() == "stopped\n"
