"""What main.py does after opening: the test card, a stored animation, or a stream."""

import json
import random

import pytest

from lampcard_tools.media import animation
from lampcard_tools.sim.board import Board
from senders import Line, adalight, use_files, use_line

STRING = {"chip": "sm16705pd", "count": 40, "pin": 15}
SHAPE = animation.Shape(40, 1, 5, 8)
A, B = (random.Random(seed).randbytes(200) for seed in range(2))
C = B[:3] + b"one" + B[6:190] + b"two" + B[193:]
FRAMES = [animation.Frame(A, 0.05), animation.Frame(B, 0.02), animation.Frame(C, 0.03)]
CARD_START = bytes([0x60, 0, 0, 0, 0, 0, 0x60])


def stored(frames=FRAMES, shape=SHAPE):
    return animation.file(animation.encode_frames(frames), shape)


def board_with(data=None, **settings):
    board = Board()
    use_files(board)
    board.path("lampcard.json").write_text(json.dumps(STRING | settings))
    if data is not None:
        board.path("lampcard.anim").write_bytes(data)
    return board


def content_modules(names):
    parts = ("content", "serial", "network", "stored", "timer")
    return [name for name in names if any(part in name for part in parts)]


def test_a_plain_board_imports_none_of_it():
    board = board_with()
    imported, module = set(), board.module
    board.module = lambda name: imported.add(name) or module(name)
    board.power_up()
    assert board.globals["display"].buffer[:7] == CARD_START
    assert "lampcard.display.opening" in imported and not content_modules(imported)


def test_an_animation_plays_in_time_until_ctrl_c():
    board = board_with(stored())
    device, shown = board.module("lampcard.display.device").Device, []
    show = device.show

    def watch(display):
        shown.append((board.chip.now_ns / 1e6, bytes(display.buffer)))
        show(display)
        if len(shown) == 5:
            raise KeyboardInterrupt

    device.show = watch
    board.power_up()
    times, buffers = zip(*shown, strict=True)
    assert buffers == (A, B, C, A, B)
    assert [time - times[0] for time in times] == pytest.approx([0, 50, 70, 100, 150], abs=1.5)
    assert board.globals["display"].buffer == B and not content_modules(board.modules)


def test_a_still_picture_leaves_the_repl_free():
    board = board_with(stored(FRAMES[:1]))
    board.power_up()
    assert board.globals["display"].buffer == A


@pytest.mark.parametrize(
    "data, complaint",
    [
        (b"", "damaged"),
        (stored()[:-1], "damaged"),
        (stored().replace(b"one", b"One"), "damaged"),
        (stored()[:14] + b"\x01" + stored()[15:], "damaged"),
        (animation.file([animation.encode_frame(A + B, None)], SHAPE), "damaged"),
        (b"LAMP\x02" + stored()[5:], "version 2, and this lampcard reads up to 1"),
        (stored(shape=animation.Shape(64, 32, 3, 565)), "made for 64x32, RGB565, and this"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_reported_and_left_alone(data, complaint, capsys):
    board = board_with(data)
    board.power_up()
    assert complaint in capsys.readouterr().out
    assert board.globals["display"].buffer[:7] == CARD_START
    assert board.path("lampcard.anim").read_bytes() == data


def test_a_stream_comes_before_a_stored_file_and_ends_at_ctrl_c():
    board = board_with(stored(), stream="usb")
    heeded = []
    board.stand_ins["micropython"].kbd_intr = heeded.append
    use_line(board, Line(adalight(b"\x03\x04\x05"), 500, b"\x03"))
    board.power_up()
    assert board.globals["display"].buffer == b"\x03\x04\x05" + bytes(197)
    assert heeded == [-1, 3] and not content_modules(board.modules)


def test_ctrl_c_works_again_if_a_streaming_display_cannot_open(capsys):
    board = board_with(stream="usb", depth=12)
    heeded = []
    board.stand_ins["micropython"].kbd_intr = heeded.append
    board.power_up()
    assert board.globals["display"] is None and heeded[-1] == 3
    assert "depth=12" in capsys.readouterr().out


def test_ddp_without_wifi_is_reported(capsys):
    board = board_with(stream="ddp")
    board.stand_ins["network"] = object()
    board.power_up()
    assert "needs a Pico W" in capsys.readouterr().out
    assert board.globals["display"].buffer[:7] == CARD_START
