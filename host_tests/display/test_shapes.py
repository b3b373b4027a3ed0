"""Round shapes, polygons, scrolling and hues, against geometry, Pillow and colorsys."""

import colorsys
import random
from fractions import Fraction

import numpy as np
import pytest
from PIL import ImageColor

from lampcard import color
from lampcard_tools.sim.quick import QuickBoard
from rig import SMALL, noise

W, H = 32, 16
ROWS, COLUMNS = np.indices((H, W))


@pytest.fixture(scope="module")
def opened():
    return QuickBoard().lampcard.open(SMALL, width=W, height=H, scan=8)


@pytest.fixture
def display(opened):
    opened.fill(0)
    return opened


def pixels(display):
    return np.array(display.buffer).reshape(H, W, 3)


def lit(display, method, *arguments, **named):
    display.fill(0)
    getattr(display, method)(*arguments, (9, 8, 7), **named)
    assert {tuple(pixel) for pixel in pixels(display).reshape(-1, 3)} <= {(0, 0, 0), (9, 8, 7)}
    return pixels(display).any(axis=2)


def test_an_ellipse_is_the_pixels_within_it_and_its_outline_their_edge(display):
    draw = random.Random(0)
    for _ in range(300):
        x, y = draw.randint(-9, W + 9), draw.randint(-9, H + 9)
        a, b = draw.choice([0, 1, draw.randint(2, 30)]), draw.randint(0, 20)

        def within(dx, dy):
            return np.hypot((COLUMNS + dx - x) / (a + 0.5), (ROWS + dy - y) / (b + 0.5)) <= 1  # noqa: B023

        inner = within(1, 0) & within(-1, 0) & within(0, 1) & within(0, -1)
        assert (lit(display, "ellipse", x, y, a, b, fill=True) == within(0, 0)).all(), (x, y, a, b)
        assert (lit(display, "ellipse", x, y, a, b) == within(0, 0) & ~inner).all(), (x, y, a, b)


def test_a_small_circle(display):
    wanted = ["..###..", ".#...#.", "#.....#", "#.....#", "#.....#", ".#...#.", "..###.."]
    found = lit(display, "circle", 3, 3, 3)
    assert ["".join(".#"[int(dot)] for dot in row) for row in found[:7, :7]] == wanted
    assert found.sum() == 16 and not lit(display, "circle", 3, 3, -1, fill=True).any()


def winds_oddly(points, x, y):
    """By the angle that the outline turns through, as seen from the pixel."""
    rays = np.array([complex(px - x, py - y) for px, py in points])
    return round(np.angle(np.roll(rays, -1) / rays).sum() / (2 * np.pi)) % 2 == 1


def test_a_polygon_is_its_lines_and_what_they_enclose(display):
    draw = random.Random(1)
    for _ in range(40):
        count = draw.randint(1, 7)
        points = [(draw.randint(-9, W + 9), draw.randint(-9, H + 9)) for _ in range(count)]
        sides = zip(points, points[1:] + points[:1], strict=True)
        outline = np.any([lit(display, "line", *a, *b) for a, b in sides], axis=0)
        assert (lit(display, "polygon", iter(points)) == outline).all(), points
        wanted = [[outline[y, x] or winds_oddly(points, x, y) for x in range(W)] for y in range(H)]
        assert (lit(display, "polygon", points, fill=True) == wanted).all(), points
    far = 10**12
    assert lit(display, "polygon", [(-far, -far), (far, -far), (0, far)], fill=True).all()
    assert not lit(display, "polygon", [], fill=True).any()


@pytest.mark.parametrize(("x", "y"), [(0, 0), (-1, 0), (3, -2), (-5, 4), (W, 0), (0, -(10**12))])
def test_scroll_moves_the_picture_and_fills_what_it_uncovers(display, x, y):
    before = noise(H, W)
    display.buffer[:] = before.tobytes()
    display.scroll(x, y, (1, 2, 3))
    kept = (x <= COLUMNS) & (W + x > COLUMNS) & (y <= ROWS) & (H + y > ROWS)
    moved = np.roll(before, (y, x), (0, 1))
    assert (pixels(display) == np.where(kept[..., None], moved, (1, 2, 3))).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("circle(1.5, 2, 3, 255)", "must be int"),
        ("circle(1, 2, 2.5, 255)", "radius=2.5"),
        ("ellipse(1, 2, 3, 8192, 255)", "radius=8192.*8191"),
        ("ellipse(1, 2, 3, -1, 'red')", "color='red'"),
        ("polygon([(0, 0), (9, 9), (1, 2.5)], 255)", "points=.*list of .x, y."),
        ("polygon([0, 0, 9, 9], 255)", "points="),
        ("polygon([(0, 0, 0)], 255)", "points="),
        ("polygon([], 'red')", "color='red'"),
        ("scroll(1, 0, 'red')", "color='red'"),
        ("scroll(0.5, 0)", "must be int"),
    ],
)
def test_a_bad_argument_is_named_and_draws_nothing(display, call, words):
    display.buffer[:] = before = noise(H, W).tobytes()
    with pytest.raises(ValueError, match=words):
        eval("display." + call)
    assert bytes(display.buffer) == before


def test_hsv_is_that_of_colorsys():
    draw = random.Random(2)
    for _ in range(3000):
        hsv = draw.uniform(-2, 3), *(draw.choice([0, 1, draw.random()]) for _ in "sv")
        wanted = np.array(colorsys.hsv_to_rgb(hsv[0] % 1, *hsv[1:])) * 255
        assert abs(list(color.hsv(*hsv).to_bytes(3, "big")) - wanted).max() < 0.8, hsv
    for n, name in enumerate("red yellow lime cyan blue magenta red".split()):
        assert tuple(color.hsv(Fraction(n, 6)).to_bytes(3, "big")) == ImageColor.getrgb(name)


@pytest.mark.parametrize(
    ("hsv", "words"),
    [
        ((0, 255, 1), "saturation=255"),
        ((0, 1, -0.1), "value=-0.1"),
        ((None,), "hue=None"),
        (("red",), "hue='red'"),
        ((float("nan"),), "hue=nan"),
    ],
)
def test_hsv_names_a_bad_argument(hsv, words):
    with pytest.raises(ValueError, match=words):
        color.hsv(*hsv)
