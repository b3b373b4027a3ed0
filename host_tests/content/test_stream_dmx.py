"""sACN and Art-Net, with packets made by `sacn` and `stupidArtnet`. Sockets are on loopback."""

import random
import shutil
import socket
import struct
import subprocess

import pytest

from lampcard.content import artnet, sacn
from lampcard.content.pixels import Pixels
from lampcard_tools.sources import FIRMWARE
from lampcard_tools.udp import UdpListener
from rig import noise
from senders import Screen, hear

data_packet = pytest.importorskip("sacn.messages.data_packet")
sync_packet = pytest.importorskip("sacn.messages.sync_packet")
stupid = pytest.importorskip("stupidArtnet")

A, B, C = (random.Random(seed).randbytes(1026) for seed in range(3))  # 342 pixels
POLL = b"Art-Net\0\x00\x20\x00\x0e\x00\x00"
ART_SYNC = b"Art-Net\0\x00\x52\x00\x0e\x00\x00"


def e131(universe, data, sequence=0, source=1, **more):
    packet = data_packet.DataPacket((source,) * 16, "desk", universe, tuple(data), **more)
    packet.sequence = sequence
    return bytes(packet.getBytes())


def e131_sync(universe):
    return bytes(sync_packet.SyncPacket((1,) * 16, universe).getBytes())


def art_dmx(universe, data, sequence=0):
    head = struct.pack("<8sH4BH", b"Art-Net", 0x5000, 0, 14, sequence, 0, universe)
    return head + struct.pack(">H", len(data)) + data


def frame(make, data, sequence=0, size=510, first=1, **more):
    starts = range(0, len(data), size)
    return [make(first + n, data[at : at + size], sequence, **more) for n, at in enumerate(starts)]


def shown(make, *script, screen=None, **settings):
    receiver = sacn.Receiver if make is e131 else artnet.Receiver
    return hear(receiver, script, screen or Screen(342), {"universe": 1} | settings).shown


both = pytest.mark.parametrize("make", [e131, art_dmx])


@both
@pytest.mark.parametrize("size, settings", [(510, {}), (512, {"universe_size": 512})])
def test_three_universes_make_one_frame(make, size, settings):
    white = b"\xff" * 1026
    script = frame(make, white, 1, size, 7) + frame(make, A, 2, size, 7)
    assert shown(make, *script, universe=7, **settings) == [white, A]


@both
@pytest.mark.parametrize("name, size", [("rgbw", 512), ("rgbwy", 510), ("rgbwy16", 510)])
def test_a_universe_holds_whole_pixels(make, name, size):
    step, channels = 1 + name.endswith("16"), len(name.rstrip("16"))
    values = noise(1, 150, channels, top=256**step - 1)
    script = frame(make, values.astype(f">u{step}").tobytes(), 1, size)
    screen = Screen(150, channels=channels, sample=8 * step)
    assert shown(make, *script, screen=screen, stream_format=name) == [values.tobytes()]


@both
def test_a_card_takes_its_part_of_a_wall(make):
    wall = noise(8, 400)
    place = {"wall_x": 380, "wall_y": 4, "wall_width": 400}
    seen = shown(make, *frame(make, wall.tobytes()), screen=Screen(80, 20), **place)
    assert seen == [wall[4:, 380:].tobytes()]


@both
def test_order_loss_and_joining_late(make):
    a, b, c = (frame(make, data, n + 1) for n, data in enumerate((A, B, C)))
    assert shown(make, *a[::-1], *b[::-1]) == [A, B]
    assert shown(make, *a, *b[:2], *c) == [A, B[:1020] + A[1020:], C]
    assert shown(make, *a[1:], *b, *c)[1:] == shown(make, a[2], 25, *b, *c)[1:] == [B, C]
    assert shown(make, a[0], 100) == [A[:510] + bytes(516)]


@both
def test_a_late_packet_is_dropped_and_the_sequence_wraps(make):
    script = frame(make, A, 255) + frame(make, B, 250) + frame(make, C, 1) + frame(make, B, 200)
    assert shown(make, *script) == [A, C, B]


@both
def test_sync_holds_frames_until_it_is_lost(make):
    sync, more = (e131_sync(9), {"sync_universe": 9}) if make is e131 else (ART_SYNC, {})
    a, b, c = (frame(make, data, n + 1, **more) for n, data in enumerate((A, B, C)))
    assert shown(make, *a, sync, *b, 2000, e131_sync(8)) == [A]
    assert shown(make, *a, sync, *b, *c, sync) == [A, C]
    assert shown(make, *a, sync, *b, 4000, *c) == [A, B, C]


@both
def test_bursts_that_lose_their_end_and_their_sync_still_show(make):
    sync, more = (e131_sync(9), {"sync_universe": 9}) if make is e131 else (ART_SYNC, {})
    a, b, c, d = (frame(make, data, n + 1, **more) for n, data in enumerate((A, A, B, C)))
    assert shown(make, *a, sync, *b, sync, *c[:2], *d[:2])[2:] == [B[:1020] + A[1020:]]


def test_a_sync_that_is_named_and_never_comes_freezes_nothing():
    packets = [p for n, data in enumerate((A, B, C)) for p in frame(e131, data, n, sync_universe=9)]
    assert shown(e131, *packets) == [A, B]


def test_the_highest_priority_wins_until_it_ends_or_falls_silent():
    def low(n):
        return frame(e131, A, n)

    high = frame(e131, B, 1, source=2, priority=150)
    end = frame(e131, C, 2, source=2, priority=150, streamTerminated=True)
    assert shown(e131, *low(1), *high, *low(2), 2400, *low(3), 100, *low(4)) == [A, B, A]
    assert shown(e131, *high, *end, *low(1), *frame(e131, C, 9, source=3)) == [B, A]


def test_the_first_art_net_sender_keeps_its_universes():
    a, b = frame(art_dmx, A), frame(art_dmx, B)
    assert shown(art_dmx, *a, "127.0.0.2", *b, 2500, *frame(art_dmx, C)) == [A, C]


def test_what_is_not_our_pixels_changes_nothing():
    good = e131(1, B[:510], 5)
    bad = [e131(1, B[:510], 5, previewData=True), e131(1, B[:510], 5, dmxStartCode=0xDD)]
    bad += [e131(4, B[:510]), *(good[:size] for size in range(1, len(good), 7))]
    bad += [good[:at] + b"\x77" + good[at + 1 :] for at in (1, 5, 21, 43, 117, 118, 123)]
    assert shown(e131, *bad, 100) == []
    good = art_dmx(1, B[:510])
    bad = [art_dmx(0, B[:510]), art_dmx(1, B[:514]), *(good[:n] for n in range(1, 528, 7))]
    bad += [good[:at] + b"\x77" + good[at + 1 :] for at in (0, 7, 8, 9, 15, 16)]
    assert shown(art_dmx, *bad, 100) == []


def test_sacn_packets_that_were_read_together():
    a, b = frame(e131, A, 2), frame(e131, B, 1)
    assert shown(e131, b"".join([b"junk", b[0][:300], a[0], a[1], b"pad", a[2]])) == [A]


@both
def test_fuzz_any_packet_leaves_a_later_frame_whole(make):
    rng, packets, last = random.Random(0), frame(make, B), frame(make, A)
    for _ in range(300):
        packet = bytearray(rng.choice([*packets, POLL, e131_sync(1)]))
        for _ in range(rng.randrange(4)):
            packet[rng.randrange(min(len(packet), 126))] = rng.randrange(256)
        assert shown(make, packet[: rng.randrange(1, 1200)], 4000, *last)[-1] == A


@pytest.mark.parametrize("make, universe", [(e131, 0), (e131, 63998), (art_dmx, 32766)])
def test_universes_that_do_not_exist_are_refused(make, universe):
    with pytest.raises(ValueError, match=f"universe={universe}: must be from"):
        shown(make, universe=universe)


def test_sacn_asks_for_its_multicast_groups():
    script = [e131(255, A[:3], n, sync_universe=n) for n in range(1, 50)]
    groups = hear(sacn.Receiver, script, Screen(342), {"universe": 255}).network.groups
    assert [group[2:] for group in groups] == [(0, 255), (1, 0), (1, 1), (0, 1), (0, 2)]
    assert {group[:2] for group in groups} == {(239, 255)}


def test_a_poll_is_told_every_universe_and_a_flood_of_them_is_not():
    def replies(*script):
        return hear(artnet.Receiver, script, Screen(1190), {"universe": 0x12E}).network.replies

    told = [
        (reply[211], [reply[18] << 8 | reply[19] << 4 | n for n in reply[190 : 190 + reply[173]]])
        for reply in replies(POLL)
    ]
    assert told == [(1, [0x12E, 0x12F]), (2, [0x130, 0x131, 0x132, 0x133]), (3, [0x134])]
    assert len(replies(*[POLL] * 500, 1000, POLL)) == 3 * 5
    assert len(replies(POLL[:12] + b"\x20\x00\x02\x00\x01\x34")) == 1  # for 0x134 to 0x200


def test_art_net_over_a_socket():
    screen = Screen(342)
    receiver = artnet.Receiver(Pixels(screen, "rgb"), {})
    with UdpListener(0) as listener, socket.socket(type=socket.SOCK_DGRAM) as desk:
        receiver.attach(listener)
        for universe in range(3):  # each of 512 channels, of which 510 are pixels
            sender = stupid.StupidArtnet("127.0.0.1", universe, port=listener.port)
            sender.set(bytearray(A[510 * universe :][:510].ljust(512, b"\x55")))
            sender.show()
            sender.close()
        desk.bind(("127.0.0.1", 0))
        desk.settimeout(5)
        desk.sendto(POLL, ("127.0.0.1", listener.port))
        for _ in range(4):
            receiver.poll()
        reply = desk.recv(1000)
    assert screen.shown == [A] and len(reply) == 239
    assert reply[:16] == b"Art-Net\0\x00\x21\x7f\0\0\x01\x36\x19" and reply[26:35] == b"lampcard\0"


FLOOD = """
import binascii, gc, sys
from lampcard.content.sources import RECEIVERS
from lampcard.content.pixels import Pixels
from lampcard.planning.layout import PixelFormat
packets = [bytearray(binascii.unhexlify(line.strip())) for line in sys.stdin]
class Thing:
    now_ms, sender, shows = 0, "127.0.0.1", 0
    _picture, buffer = PixelFormat(0, 0, 342, 3, 8, 1), memoryview(bytearray(1026))
    join = reply = bool
    def identity(self): return bytes(4), bytes(6)
    def show(self): self.shows += 1
    def read(self, milliseconds):
        self.packets = packets[self.now_ms %% len(packets)]
        self.now_ms += 1
        return len(self.packets)
    read_one = read
thing = Thing()
receiver = RECEIVERS[%r](Pixels(thing, "rgb"), {"universe": 1})
receiver.attach(thing)
for rounds in (1, 1, 30):
    for _ in range(rounds * len(packets)): receiver.poll()
    gc.collect()
    print(gc.mem_alloc(), thing.shows)
"""


@both
@pytest.mark.skipif(not shutil.which("micropython"), reason="needs a unix micropython")
def test_a_flood_does_not_grow_micropythons_heap(make):
    packets = [POLL, b"junk" * 40]
    for n in range(1, 41):
        more = {"source": n} if make is e131 else {}
        packets += [*frame(make, A, 6 * n), make(n, B[:510], 6 * n, **more)[: 500 + 5 * n]]
    command = ["micropython", "-c", FLOOD % ("sacn" if make is e131 else "artnet")]
    text = "".join(packet.hex() + "\n" for packet in packets).encode()
    printed = subprocess.check_output(command, input=text, cwd=FIRMWARE.parent, timeout=60)
    _, _, before, _, after, shows = map(int, printed.split())
    assert after - before < 1000 and shows >= 32 * 40  # the stack may still name some garbage
