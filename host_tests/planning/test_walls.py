"""Panels that are turned and chained."""

import numpy as np
import pytest

from lampcard.chips.profile import parse, resolve
from lampcard_tools import options
from lampcard_tools.cli import main
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp

PANEL = {"chip": "cyt5024", "width": 16, "height": 4, "scan": 4, "lane_sets": 1}
MATRIX = {"chip": "sm16705pd", "pin": 2, "width": 3, "height": 2}


def shifted(profile, **changes):
    """The pixel of each [line, output] of a panel, or of each chip of a string."""
    leds = Lamp(resolve(profile, changes)).leds
    return leds["R1"][0] if "R1" in leds else leds["D0"][0][:, 0].tolist()


@pytest.mark.parametrize(
    ("base", "changes", "size"),
    [
        ({}, {"rotation": 90}, (32, 64)),
        ({}, {"rotation": 180}, (64, 32)),
        ({}, {"Panels": "2x1"}, (128, 32)),
        ({}, {"panels": [2, 3], "rotation": 270}, (96, 128)),
        ({}, {"panels": [2, 2], "width": 128}, (128, 64)),
        ({}, {"panels": [2, 1], "width": 64, "height": 32}, (64, 32)),
        ({"panels": [2, 1]}, {}, (64, 32)),
        ({"panels": [2, 1]}, {"panels": [3, 1]}, (96, 32)),
        ({"panels": [2, 1]}, {"panels": None}, (32, 32)),
        ({"rotation": 90}, {"rotation": 270}, (64, 32)),
        ({"rotation": 90}, {"rotation": None}, (32, 64)),
    ],
)
def test_the_size_follows(base, changes, size, capsys):
    found = resolve({"chip": "cyt5024", "width": 64, "height": 32, "scan": 16} | base, changes)
    assert (found["width"], found["height"]) == size
    assert resolve(parse(options.profile_text(found).encode()), {}) == found
    assert capsys.readouterr().out == ""


def test_a_turned_panel_is_still_wired_as_it_was():
    assert (shifted(PANEL, rotation=90) == np.rot90(np.arange(64).reshape(16, 4), -1)).all()
    display = Board().lampcard.open("hub75-64x32", rotation=90)
    assert (display.width, display.height) == (32, 64)


def test_chained_matrices_keep_their_own_wiring():
    snake = MATRIX | {"serpentine": True, "count": 6}
    assert shifted(snake, panels=[2, 1]) == [0, 1, 2, 8, 7, 6, 3, 4, 5, 11, 10, 9]


def test_a_new_fold_is_pointed_out(capsys):
    assert main(["plan", "--profile", "hub75-64x32", "--set", "height=64"]) == 0
    assert "each panel 64x64, and at scan=16 that implies a fold in 2" in capsys.readouterr().err
    resolve("hub75-64x32", {"rotation": 90, "width": 64, "height": 32})
    assert "each panel 32x64" in capsys.readouterr().out
    for meant in ({"height": 64, "scan": 32}, {"height": 64, "pixel_map": 1}, {"width": 128}):
        resolve("hub75-64x32", meant)
    assert capsys.readouterr().out == ""


def test_a_pixel_twice_and_another_missing_is_pointed_out(capsys):
    table = list(range(64))
    resolve(PANEL | {"pixel_map": table[:18] + [17] + table[19:]}, {})
    assert "17 (x=1, y=1) twice, and pixel 18 (x=2, y=1) is missing" in capsys.readouterr().out
    resolve(PANEL, {"pixel_map": table + table})
    resolve(PANEL, {"pixel_map": [-1] + table[1:]})
    assert capsys.readouterr().out == ""


# The quarters A B / C D from the Pico onwards. Small letters are upside down.
@pytest.mark.parametrize(
    ("corner", "serpentine", "cable"),
    [
        (None, False, "DCBA"),
        (None, True, "cdBA"),
        ("bottom_right", False, "DCBA"),
        ("bottom_right", True, "DCab"),
        ("bottom_left", False, "cdab"),
        ("bottom_left", True, "cdBA"),
        ("top_right", False, "BADC"),
        ("top_right", True, "BAcd"),
        ("top_left", False, "abcd"),
        ("top_left", True, "abDC"),
    ],
)
def test_every_way_to_wire_four_panels(corner, serpentine, cable):
    picture = np.arange(8 * 32).reshape(8, 32)
    quarters = [part for half in np.vsplit(picture, 2) for part in np.hsplit(half, 2)]
    met = [np.rot90(quarters["abcd".index(c.lower())], 2 * c.islower()) for c in cable]
    found = shifted(PANEL, panels=[2, 2], input_corner=corner, serpentine=serpentine)
    assert (found == np.hstack(met[::-1])).all()  # what is shifted first goes farthest


def test_one_column():
    top, middle, bottom = np.vsplit(np.arange(12 * 16).reshape(12, 16), 3)
    found = shifted(PANEL, panels=[1, 3], input_corner="top_right", serpentine=True)
    assert (found == np.hstack([bottom, np.rot90(middle, 2), top])).all()


@pytest.mark.parametrize(
    ("changes", "chips"),
    [
        ({"input_corner": "top_left"}, [0, 1, 2, 3, 4, 5]),
        ({"input_corner": "top_right"}, [2, 1, 0, 5, 4, 3]),
        ({"input_corner": "bottom_left", "serpentine": True}, [3, 4, 5, 2, 1, 0]),
        ({"input_corner": "bottom_right", "serpentine": True}, [5, 4, 3, 0, 1, 2]),
        (
            {"input_corner": "bottom_left", "serpentine": True, "panels": [1, 2]},
            [6, 7, 8, 9, 10, 11, 5, 4, 3, 2, 1, 0],
        ),
    ],
)
def test_a_string_starts_at_its_corner(changes, chips):
    assert shifted(MATRIX, **changes) == chips


@pytest.mark.parametrize(
    ("words", "picture"),
    [
        (
            "input_corner=top_left serpentine=true",
            """
Pico -> [1 upside down] -> [2 upside down] --+
                                             |
        [4 upright    ] <- [3 upright    ] <-+
""",
        ),
        (
            "",
            """
        [4 upright    ] <- [3 upright    ] <-+
    +----------------------------------------+
    +-- [2 upright    ] <- [1 upright    ] <- Pico
""",
        ),
    ],
)
def test_plan_draws_the_wall(words, picture, capsys):
    sets = [f"--set={word}" for word in ["panels=2x2", *words.split()]]
    assert main(["plan", "--profile", "hub75-64x32", *sets]) == 0
    assert "each panel 64x32" + picture in capsys.readouterr().out
