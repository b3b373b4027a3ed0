"""Adalight and TPM2 framing, on a scripted line."""

import random

import pytest

from lampcard.content import serial_frames
from lampcard.content.pixels import Pixels
from lampcard.content.serial_frames import Receiver
from lampcard.content.serial_in_place import InPlaceReceiver
from senders import Exhausted, Line, Screen, SecondLine, adalight, tpm2

COUNT = 100
SIZE = 3 * COUNT
A, B, C = (random.Random(seed).randbytes(SIZE) for seed in range(3))
both = pytest.mark.parametrize("frame", [adalight, tpm2])


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(serial_frames.port, "ticks_ms", int, raising=False)


def receive(*script, count=COUNT, ending=Exhausted):
    """The REPL's port and a second one must show the same, unless the script has a Ctrl-C."""
    shown = receive_on(Line(*script), count, ending)
    assert ending is not Exhausted or receive_on(SecondLine(*script), count, ending) == shown
    return shown


def receive_on(line, count=COUNT, ending=Exhausted, kind=Receiver):
    screen = Screen(count)
    with pytest.raises(BaseException) as raised:
        kind(Pixels(screen, "rgb")).serve(line, False)
    assert raised.type is ending, raised
    return screen.shown


def test_frames_written_out_from_the_formats():
    pixels = bytes([1, 2, 3, 4, 5, 6])
    script = b"Ada\x00\x01\x54" + pixels + b"\xc9\xda\x00\x06" + pixels[::-1] + b"\x36"
    assert receive(script, count=2) == [pixels, pixels[::-1]]


@both
def test_every_byte_value_passes(frame):
    pictures = [bytes([value]) * 9 for value in range(256)]
    assert receive(*map(frame, pictures), count=3) == pictures


@both
@pytest.mark.parametrize("count", [1, 341, 342, 683, 2048])
def test_frames_of_any_size(frame, count):
    pictures = [random.Random(n).randbytes(3 * count) for n in range(3)]
    assert receive(*map(frame, pictures), count=count) == pictures


@both
@pytest.mark.parametrize("gap", [0, 1000])
def test_a_picture_may_hold_a_header(frame, gap):
    head = frame(A)[:6]
    pictures = [(A[:at] + head + A[at:])[:SIZE] for at in (0, 50, *range(SIZE - 7, SIZE))]
    assert receive(*(part for p in pictures for part in (frame(p), gap or b""))) == pictures


@both
@pytest.mark.parametrize("gap", [b"", 30, 200, 500])
def test_the_frame_after_a_cut_off_one_shows(frame, gap):
    for cut in range(1, len(frame(A))):
        shown = receive(frame(C), frame(A)[:cut], gap, frame(B))
        trimmed = [A[:-3] + bytes(3)] if frame is adalight and cut == len(frame(A)) - 3 else []
        assert shown == [C, *trimmed, B], cut


@both
@pytest.mark.parametrize("more", [3, 6, 1023, 1026, 9000])
def test_an_oversized_frame_is_trimmed(frame, more):
    big = A + b"\x03" * more
    assert receive(frame(big), frame(big), frame(B)) == [A, A, B]


@both
def test_a_short_frame_leaves_the_rest_black(frame):
    assert receive(frame(A), frame(B[:30])) == [A, B[:30] + bytes(SIZE - 30)]


@pytest.mark.parametrize("claimed", [0, 1, 150, SIZE - 1, SIZE + 1, SIZE + 4, 2000, 65535])
def test_a_miscounted_tpm2_frame_is_dropped(claimed):
    assert receive(tpm2(A, claimed), tpm2(B), tpm2(C)) == [B, C]


@pytest.mark.parametrize("claimed", [1, 50, COUNT - 1, COUNT + 1, COUNT + 2, 700, 65536])
def test_a_miscounted_adalight_frame_is_trimmed(claimed):
    trimmed = A[: 3 * claimed].ljust(SIZE, b"\0")
    assert receive(adalight(A, claimed - 1), adalight(B), adalight(C)) == [trimmed, B, C]


def test_a_bad_check_or_end_mark_drops_the_frame():
    assert receive(b"Ada\x00\x63\x00" + A, tpm2(A, end=b"\x35"), adalight(B)) == [B]


@pytest.mark.parametrize("sent", [40, COUNT, 771])
@pytest.mark.parametrize("gap", [b"", 16, 1000])
def test_ledfx_counts_from_one(sent, gap):
    pictures = [(picture * 8)[: 3 * sent] for picture in (A, B, C)]
    script = [part for picture in pictures for part in (adalight(picture, sent), gap)]
    assert receive(*script) == [picture[:SIZE].ljust(SIZE, b"\0") for picture in pictures]


def test_hyperhdr_awa_frames():
    script = adalight(A, name=b"Awa") + b"\x03" * 3, 200, adalight(B, name=b"AwA") + b"\x03" * 7
    assert receive(b"AwA\x2a\xa2\x15hyperhdr", *script) == [A, B]


@both
@pytest.mark.parametrize("keys", [b"\x03", b"\r\x03", b"\x03\x03"])
def test_ctrl_c_outside_a_frame_stops(frame, keys):
    assert receive(keys, ending=KeyboardInterrupt) == []
    assert receive(frame(A), keys, ending=KeyboardInterrupt) == [A]
    assert receive(frame(A), 100, keys, frame(B), ending=KeyboardInterrupt) == [A]


def test_no_byte_stops_a_second_port():
    assert receive_on(SecondLine(b"\x03", adalight(A), b"\r\x03", 500, tpm2(B))) == [A, B]


def test_what_follows_ctrl_c_is_left_for_the_repl():
    line = Line(adalight(A), 500, b"\r\x03\r\x01")
    with pytest.raises(KeyboardInterrupt):
        Receiver(Pixels(Screen(COUNT), "rgb")).serve(line, False)
    assert line.unread() == b"\r\x01"


@both
def test_pixels_of_a_damaged_frame_are_not_ctrl_c(frame):
    threes = b"\x03" * SIZE
    headless = b"?" + frame(threes)[1:]
    undercounted = frame(threes[:-3]) + b"\x03" * 3
    for damaged in (headless, undercounted, frame(A)[:99] + frame(threes)[1:]):
        assert receive(damaged, frame(B), damaged, 1000, frame(C))[-1] == C


def test_an_idle_line_is_greeted_each_second():
    line = Line(2000)
    with pytest.raises(Exhausted):
        Receiver(Pixels(Screen(1), "rgb")).serve(line, False)
    assert line.written == b"Ada\n" * 3


def damage(rng, size):
    frame = rng.choice([adalight, tpm2])
    pixels = rng.choice([rng.randbytes(size), b"\x03" * size, b"Ada" * (size // 3)])
    data = bytearray(frame(pixels * rng.choice([1, 1, 2])))
    for _ in range(rng.randrange(1, 4)):
        at = rng.choice([rng.randrange(1, 7), rng.randrange(1, len(data) + 1)])
        spoiled = rng.choice(
            [b"", rng.randbytes(1), b"\xc9\xda", adalight(b"", rng.randrange(999))]
        )
        data[at : at + rng.choice([0, 1, 5, size])] = spoiled
    return bytes(data)


@pytest.mark.parametrize("seed", range(4))
def test_fuzz_half_a_second_of_silence_always_restores_order(seed):
    rng = random.Random(seed)
    for _ in range(150):
        count = rng.choice([2, 30, 400])
        # Two stray bytes that end in 0x03 are Ctrl-C by design, so the junk ends in three more.
        junk = b"".join(damage(rng, 3 * count) for _ in range(rng.randrange(1, 4))) + b"end"
        good = rng.randbytes(3 * count)
        frame = rng.choice([adalight, tpm2])(good)
        assert receive(junk, 500, frame, count=count)[-1] == good
        receive(junk, 500, b"\x03", count=count, ending=KeyboardInterrupt)


@both
def test_fuzz_a_stream_with_no_pause_recovers(frame):
    rng = random.Random(5)
    for _ in range(300):
        shown = receive(frame(A), damage(rng, SIZE), frame(B), frame(C))
        assert shown[0] == A and shown[-2:] == [B, C]


def in_place(*script):
    return receive_on(SecondLine(*script), kind=InPlaceReceiver)


@both
@pytest.mark.parametrize("gap", [b"", 500])
def test_in_place_frames_of_any_length_or_cut_off(frame, gap):
    holding = (A[:50] + frame(A)[:6] + A[50:])[:SIZE]
    script = frame(A + B), gap, frame(B[:30]), gap, frame(holding), gap, frame(C)
    assert in_place(*script) == [A, B[:30] + bytes(SIZE - 30), holding, C]
    for cut in range(6, SIZE - 6):
        assert in_place(frame(C), frame(A)[:cut], gap, frame(B), frame(C)) == [C, B, C], cut


@pytest.mark.parametrize("sent", [40, COUNT, 771])
@pytest.mark.parametrize("gap", [b"", 16, 1000])
def test_in_place_ledfx_counts_from_one(sent, gap):
    pictures = [(picture * 8)[: 3 * sent] for picture in (A, B, C)]
    script = [part for picture in pictures for part in (adalight(picture, sent), gap)]
    assert in_place(*script) == [picture[:SIZE].ljust(SIZE, b"\0") for picture in pictures]


@both
def test_in_place_fuzz_a_stream_with_no_pause_recovers(frame):
    rng = random.Random(5)
    lure = B[:200] + b"\xc9\xda\x00\xf0" + B[204:]  # a still picture must not keep it lost
    for _ in range(200):
        shown = in_place(frame(A), damage(rng, SIZE), frame(lure), frame(lure), frame(C))
        assert shown[0] == A and shown[-2:] == [lure, C]
