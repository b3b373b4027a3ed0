"""CircuitPython's encoder against the twin: over numpy, and on a real image over ulab."""

import random

import pytest

from circuit_board import CircuitBoard
from encoder_cases import CASES, case, expected, script
from lampcard_tools.sim.circuit import at_repl


@pytest.fixture
def board():
    return CircuitBoard()


def encode(board, name):
    layout, tables, pixels, _, _ = case(name)
    encoder = board.module("lampcard.encoders.circuitpython").Encoder(layout)
    frame = bytearray(b"U" * layout.frame_bytes)
    return encoder, frame, lambda: encoder.encode(pixels, encoder.prepare(tables), frame)


@pytest.mark.parametrize("name", CASES)
def test_every_layout_matches_the_twin(board, name):
    layout, _, _, wanted, wanted_lit = case(name)
    _, frame, run = encode(board, name)
    for _ in range(2):  # the second time, from the views kept
        lit = run()
        assert frame == wanted
        assert lit == wanted_lit or not layout.track_lit
    assert "lampcard.encoders.twin" not in board.modules


@pytest.mark.parametrize("name", ["panel", "rgb565", "turned", "alternating", "regular table"])
def test_regular_maps_need_no_python_for_each_pixel(board, name):
    blocks = board.module("lampcard.encoders.circuitpython_blocks").cut(case(name)[0], 256)
    assert all(isinstance(lane[2], list) for block in blocks for lane in block.lanes)


def test_every_byte_has_its_own_level(board):
    lookup = board.module("lampcard.encoders.circuitpython_lookup")
    levels = random.Random(0).sample(range(65536), 256)
    finder = lookup.Lookup(256, bytearray(4096))
    learnt = finder.learn(levels)
    finder.values[:] = range(256)
    found = finder.levels(learnt).tobytes()
    assert found == b"".join(level.to_bytes(2, "big") for level in levels)


def test_a_blend_that_works_otherwise_is_refused(board):
    blend = board.stand_ins["bitmapfilter"].blend
    board.stand_ins["bitmapfilter"].blend = lambda to, a, b, table: blend(to, b, a, table)
    with pytest.raises(OSError, match="bitmapfilter.blend"):
        encode(board, "panel")[2]()


def test_shedding_unloads_the_kernel_until_the_next_frame(board):
    encoder, frame, run = encode(board, "panel")
    run()
    encoder.shed()
    assert not [name for name in board.modules if "circuitpython_" in name]
    frame[:] = bytes(len(frame))
    run()
    assert frame == case("panel")[3]


def test_with_no_room_for_the_kernel_frames_are_still_right(board, capsys):
    tries = []

    def no_room(*size):
        tries.append(size)
        raise MemoryError

    board.stand_ins["displayio"].Bitmap = no_room
    _, frame, run = encode(board, "one lane")
    for _ in range(4):
        frame[:] = bytes(len(frame))
        run()
        assert frame == case("one lane")[3]
    assert len(tries) == 2
    assert capsys.readouterr().out.count("too little RAM") == 1


def test_every_layout_matches_the_twin_on_circuitpython(circuitpython_image):
    files = {f"case{n}.py": script(name, "circuitpython").encode() for n, name in enumerate(CASES)}
    circuit = at_repl(circuitpython_image, files)
    found = {
        name: circuit.run(f"import sys; __import__('case{n}'); del sys.modules['case{n}']").strip()
        for n, name in enumerate(CASES)
    }
    assert found == {name: expected(name) for name in CASES}
