"""The Thumb encoder against its Python twin, on the emulated Cortex-M0+."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from encoder_cases import CASES, encoded, expected, files, on_a_board
from lampcard.chips.profile import design, resolve
from lampcard.encoding import twin
from lampcard.encoding.frame import Frame
from lampcard.planning import gamma
from lampcard.planning.layout import BLACK_BYTES
from lampcard_tools.board.short_names import shortened
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.circuit import at_repl

FORMATS = st.sampled_from([{}, {"depth": 16}, {"pixel_format": "rgb565"}])


@st.composite
def panels(draw):
    scan, sets, width = draw(st.integers(1, 3)), draw(st.integers(1, 2)), draw(st.integers(1, 20))
    found = {"width": width, "height": scan * sets, "scan": scan, "lane_sets": sets}
    gpios = draw(st.permutations(range(16, draw(st.sampled_from([22, 24])))))
    found["pins"] = dict(zip(("r1", "g1", "b1", "r2", "g2", "b2"), gpios, strict=False))
    found["color_order"] = draw(st.sampled_from(["rgb", "bgr", "gr", "b"]))
    if draw(st.booleans()):
        pixels = st.integers(-1, width * scan * sets - 1)
        found["pixel_map"] = draw(st.lists(pixels, min_size=16, max_size=16)) * scan * sets
    else:
        found["rotation"] = draw(st.sampled_from([0, 180]))
    if draw(st.booleans()):
        return found | {"chip": "dp3364s"} | draw(FORMATS)
    found.update(bits=draw(st.integers(1, 12)), interleaved=draw(st.booleans()))
    return found | {"chip": "cyt5024"} | draw(FORMATS)


@st.composite
def strings(draw):
    counts = draw(st.lists(st.sampled_from([1, 2, 3, 4, 5, 65, 81]), min_size=1, max_size=8))
    return {
        "chip": "sm16705pd",
        "count": counts,
        "pin": draw(st.permutations(range(8)))[: len(counts)],
        "depth": draw(st.sampled_from([8, 16])),
        "color_order": "".join(draw(st.permutations("rgbwy"))),
    }


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(profile=panels() | strings(), seed=st.integers(0, 99))
def test_thumb_matches_the_twin(profile, seed):
    chosen = resolve(profile, {"white_balance": (1, 0.7, 0.4)})
    layout, plan = design(chosen, 125_000_000)
    size = layout.picture.count * layout.picture.pixel_bytes
    pixels = bytearray(BLACK_BYTES) + random.Random(seed).randbytes(size)
    tables = gamma.tables(layout.picture, chosen, plan.ceiling)
    board = Board()
    thumb = board.module("lampcard.encoding.choice").best(layout, pixels)
    frame = board.module("lampcard.encoding.frame").Frame(layout.frame)
    found, lit = encoded(thumb, tables, frame)
    wanted, wanted_lit = encoded(twin.TwinEncoder(layout, pixels), tables, Frame(layout.frame))
    assert board.thumb_cycles and found == wanted
    assert lit == wanted_lit or not layout.frame.track_lit


def test_circuitpython_runs_the_same_kernel(circuitpython_image):
    circuit = at_repl(circuitpython_image, files("choice", "best"))
    assert on_a_board(circuit) == {name: expected(name) for name in CASES}
    caller = shortened("from lampcard.ports import port; print(port.thumb_caller())", "job.py")
    assert circuit.run(caller) != "None\n"


@pytest.mark.parametrize("ceiling", [1, 255, 6911, 8191, 16383, 65535])
@pytest.mark.parametrize("power", [0.45, 1, 2.2, 5])
def test_sixteen_bit_gamma_rises_to_exactly_the_ceiling(ceiling, power):
    chosen = resolve("sm16705pd-60", {"depth": 16, "gamma": power})
    knots = gamma.tables(design(chosen, 125_000_000)[0].picture, chosen, ceiling)[0].levels()
    levels = [gamma.interpolate(knots, value) for value in range(65536)]
    assert levels[0] == 0 and levels[-1] == ceiling and levels == sorted(levels)
    if power == 1:
        assert len(set(levels)) == ceiling + 1
