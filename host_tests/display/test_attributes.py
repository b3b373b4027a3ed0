"""Assigning to a display's attributes."""

import re

import pytest

from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sim.quick import QuickBoard
from rig import SMALL

STRIP = {"chip": "sm16705pd", "count": 4, "pin": 0}
OWN = (
    "name comment x y color colors pixels frame frames count counter weight score game speed state"
    " current refresh white font text_color bit scale rows stream_count show"
).split()


@pytest.mark.parametrize(
    ("profile", "names", "way"),
    [
        (SMALL, "rotation Rotation rotaton roation rotate", "lampcard.open(..., rotation=...)"),
        (SMALL, "width widht", "lampcard.open(..., width=...)"),
        (SMALL, "colour_order colororder", "lampcard.open(..., color_order=...)"),
        (SMALL, "brigthness brightnes Brightness bright", "display.brightness = ..."),
        (SMALL, "gama", "display.gamma = ..."),
        (SMALL, "whitebalance whiteBalance", "display.white_balance = ..."),
        (SMALL, "refresh_hz refresh_Hz", "display.configure(refresh_hz=...)"),
        (SMALL, "registers register", "display.configure(registers=...)"),
        (STRIP, "autowrite auto_wirte", "display.auto_write = ..."),
        (STRIP, "count", "lampcard.open(..., count=...)"),
    ],
)
def test_a_setting_or_a_near_miss_is_refused_with_the_right_way(profile, names, way):
    display = QuickBoard().lampcard.open(profile)
    for name in names.split():
        before = getattr(display, name, None)
        with pytest.raises(AttributeError, match=f"display.{name} .*{re.escape(way)}"):
            setattr(display, name, 90)
        assert getattr(display, name, None) == before


def test_attributes_of_the_users_own_keep_working():
    display = QuickBoard().lampcard.open(SMALL)
    for value in (1, 2):
        for name in OWN:
            setattr(display, name, value)
            assert getattr(display, name) == value


def holds_on(board, rotation):
    board.run(f"import lampcard; d = lampcard.open({SMALL}, dclk_hz=1_000_000)", 60)
    board.run("d.score = 1; d.score += 1; d.brightness = 0.5", 60)
    assert board.value("(d.score, d.brightness, d.width)") == (2, 0.5, 16)
    for name, way in (rotation, "rotation="), ("width", "width="), ("registers", "configure("):
        assert way in board.run(f"try: d.{name} = 8\nexcept AttributeError as e: print(e)", 60)


def test_on_micropython(micropython_image):
    holds_on(
        Pico(micropython_image, tree.micropython(images.board_of(micropython_image).architecture)),
        "rotaton",
    )


def test_on_circuitpython(circuitpython_image):
    holds_on(at_repl(circuitpython_image), "rotation")
