"""Setup's search for a pixel map, at real sizes. A table of wires stands in for the emulator."""

import random

import numpy as np
import pytest

from lampcard.chips.profile import merge
from lampcard.planning import pixel_maps
from lampcard_tools.bringup import mapping
from lampcard_tools.bringup.dialog import DeadEnd, Dialog
from lampcard_tools.bringup.map_tracing import Walk
from lampcard_tools.sim.lamp import Lamp
from simulated_user import Person


def wires(settings):
    """The pixel of every output, as [lane set, line, place]."""
    leds = Lamp(merge({}, settings)).leds
    return np.array([leds[lane][0] for lane in ("R1", "R2") if lane in leds])


class Wired:
    """Both the panel that setup lights, and the eyes that see it."""

    def __init__(self, truth):
        self.wires, self.size = wires(truth), (truth["height"], truth["width"])

    def light(self, settings, outputs):
        self.lit = self.wires.ravel()[list(outputs)]

    def see(self):
        picture = np.zeros((self.size[0] * self.size[1] + 1, 3), bool)
        picture[self.lit] = True
        return picture[:-1].reshape(*self.size, 3)


@pytest.fixture
def search(monkeypatch, capsys):
    def run(truth, slips=None):
        panel, dialog = Wired(truth), Dialog()
        person = Person(panel, lambda: capsys.readouterr().out, {}, slips)
        monkeypatch.setattr("builtins.input", person)
        given = {
            k: truth[k] for k in ("chip", "width", "height", "scan", "lane_sets") if k in truth
        }
        found = mapping.among_known(dialog, panel, given) or Walk(dialog, panel, given).run()
        assert np.array_equal(wires(found), panel.wires)
        return found, person.asked

    return run


def panel(width, height, scan, **more):
    if more.get("rotation", 0) % 180:
        width, height = height, width
    return {"chip": "cyt5024", "width": width, "height": height, "scan": scan} | more


@pytest.mark.parametrize("name", [*pixel_maps.TILES, *pixel_maps.HALVES])
def test_every_named_map_takes_few_questions(search, name):
    draw = random.Random(name)
    width, height = draw.choice([(32, 16), (64, 32), (32, 32)])
    bands = 4 if "2:" in pixel_maps.TILES.get(name, "") else 1 if name == "plain" else 2
    scan = height if name in pixel_maps.HALVES else height // 2 // bands
    turn = {"rotation": draw.choice([0, 90, 180, 270]), "mirror": draw.random() < 0.5}
    found, asked = search(panel(width, height, scan, pixel_map=name, **turn))
    assert len(asked) <= 7 and ":" not in found.get("pixel_map", "")


@pytest.mark.parametrize("unused", [range(40, 48), range(8)])
def test_spare_outputs_at_either_end(search, unused):
    found, asked = search(panel(40, 20, 10, unused=list(unused)))
    assert len(asked) <= 7


def draw_tile(draw, bands):
    length, blocks = draw.choice([(2, 2), (4, 2), (8, 1), (8, 2), (16, 1), (32, 1), (1, 4)])
    runs = [(band, n * length) for band in range(bands) for n in range(blocks)]
    draw.shuffle(runs)
    ends = [(0, length - 1), (length - 1, 0)]
    return " ".join("{}:{}>{}".format(b, *(x + e for e in draw.choice(ends))) for b, x in runs)


@pytest.mark.parametrize("seed", range(24))
def test_an_unknown_tile_comes_back_as_a_tile(search, seed):
    draw = random.Random(seed)
    sets, bands = draw.choice([(2, 2), (2, 2), (2, 4), (1, 4), (2, 1)])
    more = {"rotation": draw.choice([0, 90, 180, 270]), "mirror": draw.random() < 0.3}
    more |= {"lane_sets": sets, "pixel_map": draw_tile(draw, bands)}
    found, asked = search(panel(64, 32, 32 // sets // bands, **more))
    assert isinstance(found.get("pixel_map", ""), str)


def test_unused_outputs_inside_the_chain(search):
    found, _ = search(panel(20, 8, 2, unused=[*range(20, 24), *range(44, 48)]))
    assert isinstance(found["pixel_map"], str)


@pytest.mark.parametrize("twist", ["lines", "upside down", "second set", "everything"])
def test_a_map_that_is_no_tile_comes_back_as_a_table(search, twist):
    table, draw = np.arange(16 * 16).reshape(2, 8, 16), np.random.default_rng(1)
    if twist == "lines":
        table = table[:, draw.permutation(8)]
    elif twist == "upside down":
        table[1] = table[1, ::-1, ::-1].copy()
    else:
        for lane in table[twist == "second set" :]:
            lane[:] = lane[:, draw.permutation(16)]
    found, _ = search(panel(16, 16, 8, pixel_map=table.ravel().tolist()))
    assert not isinstance(found["pixel_map"], str)


def test_a_miscounted_dot_never_gives_a_wrong_map(search):
    truth = panel(16, 8, 2, pixel_map="0:3>0 1:0>3 1:7>4 0:4>7")
    asked, outcomes = search(truth)[1], set()
    for wrong in [n for n, text in enumerate(asked, 1) if "Which column" in text]:

        def slip(number, text, answer, wrong=wrong):
            if number > 100:
                return "several" if "Which column" in text else "no"
            return "16,7" if number == wrong else answer

        try:
            search(truth, slip)  # this checks whatever it finds
            outcomes.add("found")
        except DeadEnd:
            outcomes.add("gave up")
    assert "gave up" in outcomes
