"""Tests of clock.py that need no board. Run them with: pytest examples/clock"""

from datetime import datetime

import pytest

import lampcard

PANEL = {"chip": "cyt5024", "width": 32, "height": 8, "scan": 4, "refresh_hz": 2000}


def lit(sim):
    return sim.pixels().any(axis=2).tolist()


def reads(sim, text):
    """Whether the panel has this text, which is then drawn on it for comparison."""
    seen = lit(sim)
    display = sim.variables["display"]
    display.fill(0)
    display.text(text, 1, 0)
    display.show()
    return seen == lit(sim)


@pytest.mark.parametrize("pins", [False, True], ids=["quickly", "through the pins"])
def test_midnight(lampcard_sim, pins):
    lampcard_sim.use(PANEL, pins=pins)
    lampcard_sim.set_time(datetime(2030, 12, 31, 23, 59, 58))
    lampcard_sim.run("clock.py")
    assert reads(lampcard_sim, "23:59")
    lampcard_sim.advance(1)
    assert reads(lampcard_sim, "23 59")
    lampcard_sim.advance(1)
    assert reads(lampcard_sim, "00:00")


def test_holding_the_button_adds_one_minute(lampcard_sim):
    lampcard_sim.use(PANEL)
    lampcard_sim.set_time(datetime(2030, 6, 1, 9, 59))
    lampcard_sim.run("clock.py")
    lampcard_sim.set_pin(27, 0)
    lampcard_sim.advance(0.5)
    assert reads(lampcard_sim, "10:00")


def test_a_test_can_draw_by_itself(lampcard_sim):
    display = lampcard.open(PANEL, brightness=1)
    display.pixel(3, 4, 0xFF0000)
    assert lampcard_sim.pixel(3, 4) == (0, 0, 0)
    display.show()
    assert lampcard_sim.pixel(3, 4) == (255, 0, 0)
