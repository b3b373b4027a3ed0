"""Drawing, against Pillow and numpy, in every pixel format."""

import random
from array import array
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image, ImageDraw

from lampcard_tools.sim.board import Board
from rig import LINEAR, SMALL, Rig, noise, scaled

W, H = 16, 8
FORMATS = {
    "rgb888": SMALL,
    "rgb565": SMALL | {"pixel_format": "rgb565"},
    "depth16": SMALL | {"depth": 16},
    "five channels": {"chip": "sm16705pd", "pin": 0, "width": W, "height": H},
}
LETTERS = {
    "F": "##### #.... #.... ####. #.... #.... #.... .....",
    "j": "...#. ..... ..##. ...#. ...#. ...#. #..#. .##..",
    "7": "##### ....# ...#. ..#.. .#... .#... .#... .....",
    " ": "..... " * 8,
    "°": ".##.. #..#. #..#. .##.. ..... ..... ..... .....",
    "€": "..### .#... ####. .#... ####. .#... ..### .....",
    "中": "#.#.# .#.#. #.#.# .#.#. #.#.# .#.#. #.#.# .....",
}


class Sheet:
    """A display, beside the RGB picture that it should hold."""

    def __init__(self, kind):
        self.kind, self.display = kind, Board().lampcard.open(FORMATS[kind])

    def start(self):
        self.rgb = noise(H, W)
        self.display.buffer[:] = self.packed(self.rgb)

    def packed(self, rgb):
        rgb = rgb.astype("<u2")
        if self.kind == "rgb565":
            return (rgb[..., 0] // 8 * 2048 + rgb[..., 1] // 4 * 32 + rgb[..., 2] // 8).tobytes()
        if self.kind == "depth16":
            return (rgb * 257).tobytes()
        whites = 2 * (self.kind == "five channels")
        return np.pad(rgb, ((0, 0), (0, 0), (0, whites))).astype("u1").tobytes()

    def paint(self, color, draw):
        mask = Image.new("L", (W, H))
        draw(ImageDraw.Draw(mask))
        self.rgb[np.asarray(mask) > 0] = list(color.to_bytes(3, "big"))

    def paste(self, pixels, x, y, mask=None):
        image = Image.fromarray(self.rgb)
        image.paste(Image.fromarray(pixels), (x, y), mask)
        self.rgb = np.array(image)

    def agrees(self):
        return bytes(self.display.buffer) == self.packed(self.rgb)


@pytest.fixture(scope="module", params=FORMATS)
def opened(request):
    return Sheet(request.param)


@pytest.fixture
def sheet(opened):
    opened.start()
    return opened


def places(count):
    """x, y and a colour, on the display and off every side of it."""
    draw = random.Random(count)
    for _ in range(count):
        yield draw, draw.randint(-9, W + 3), draw.randint(-9, H + 3), draw.getrandbits(24)


def test_fill_and_pixel(sheet):
    sheet.display.fill(0x123456)
    sheet.rgb[:] = 0x12, 0x34, 0x56
    for _, x, y, color in places(300):
        sheet.display.pixel(x, y, color)
        sheet.paint(color, lambda pen: pen.point((x, y), 1))  # noqa: B023
        assert sheet.agrees(), (x, y)


def test_pixel_reads_back(sheet):
    display = sheet.display
    color, expected = {
        "rgb888": ((1, 128, 255), (1, 128, 255)),
        "rgb565": ((255, 3, 8), (255, 0, 8)),
        "depth16": ((1, 0x1234, 65535), (1, 0x1234, 65535)),
        "five channels": ((1, 2, 3, 4), (1, 2, 3, 4, 0)),
    }[sheet.kind]
    display.pixel(W - 1, 2, color)
    assert display.pixel(W - 1, 2) == expected
    assert [display.pixel(*at) for at in ((-1, 3), (W, 1), (0, H), (0, -1))] == [None] * 4
    before = bytes(display.buffer)
    for y, x in np.ndindex(H, W):
        display.pixel(x, y, display.pixel(x, y))
    assert bytes(display.buffer) == before


@pytest.mark.parametrize("method", ["fill_rect", "rect", "hline", "vline"])
def test_rectangles(sheet, method):
    for draw, x, y, color in places(300):
        w = 1 if method == "vline" else draw.randint(-2, 2 * W)
        h = 1 if method == "hline" else draw.randint(-2, 2 * H)
        sizes = {"hline": [w], "vline": [h]}.get(method, [w, h])
        getattr(sheet.display, method)(x, y, *sizes, color)
        rows, columns = np.indices((H, W))
        inside = (x <= columns) & (columns < x + w) & (y <= rows) & (rows < y + h)
        if method == "rect":
            inside &= np.isin(columns, (x, x + w - 1)) | np.isin(rows, (y, y + h - 1))
        sheet.rgb[inside] = list(color.to_bytes(3, "big"))
        assert sheet.agrees(), (x, y, w, h)


def test_lines_are_pillows(sheet):
    for draw, x, y, color in places(500):
        ends = x, y, draw.randint(-9, W + 9), draw.randint(-9, H + 9)
        short, long = sorted([abs(ends[2] - x), abs(ends[3] - y)])
        if long and Fraction(short, long).denominator % 2 == 0:
            continue  # it passes midway between two pixels, where either is right
        sheet.display.line(*ends, color)
        sheet.paint(color, lambda pen: pen.line(ends, 1))  # noqa: B023
        assert sheet.agrees(), ends


def test_a_line_drawn_backwards_erases_it(sheet):
    for draw, x, y, _ in places(200):
        end = draw.randint(0, W), draw.randint(0, H)
        sheet.display.fill(0)
        sheet.display.line(x, y, *end, 0xFFFFFF)
        sheet.display.line(*end, x, y, 0)
        assert not any(sheet.display.buffer), (x, y, end)


def test_far_coordinates_cost_nothing(sheet):
    far, display = 10**12, sheet.display
    display.fill_rect(-far, -far, 2 * far, 2 * far, 0x0000FF)
    display.rect(-far, -far, 2 * far, 2 * far, 0xFF0000)
    display.line(-far, -far, far, far, 0x00FF00)
    for x, y in ((far, 0), (-far, 0), (0, far), (0, -far)):
        display.text("far", x, y)
        display.blit(bytes(3), x, y, 1, 1)
    sheet.rgb[:] = 0, 0, 255
    sheet.rgb[range(H), range(H)] = 0, 255, 0
    assert sheet.agrees()


def test_text(sheet):
    for draw, x, y, color in places(200):
        text, scale = "".join(draw.choices(list(LETTERS), k=draw.randint(1, 6))), draw.randint(1, 3)
        x -= draw.choice([0, 20])
        sheet.display.text(text, x, y, color, scale=scale)
        cells = [[[dot == "#" for dot in row + "."] for row in LETTERS[n].split()] for n in text]
        mask = np.kron(np.hstack(cells), np.ones((scale, scale), bool))
        ink = np.full((*mask.shape, 3), list(color.to_bytes(3, "big")), "u1")
        sheet.paste(ink, x, y, Image.fromarray(mask))
        assert sheet.agrees(), (text, x, y, scale)


def drawn(text, display=None):
    display = display or Board().lampcard.open(SMALL)
    display.fill(0)
    display.text(text, 0, 0)
    return np.array(display.buffer).reshape(H, W, 3).any(axis=2)


def test_every_letter_has_a_shape_of_its_own():
    display = Board().lampcard.open(SMALL)
    # Left out, since they are rightly alike: the no-break space, the soft hyphen and the em dash.
    letters = [*map(chr, range(32, 127)), *map(chr, range(161, 256)), *"€‘’‚“”„–•…‹›"]
    letters.remove("\xad")
    shapes = {drawn(letter, display).tobytes(): letter for letter in [*letters, "😀"]}
    assert list(shapes.values()) == [*letters, "😀"]
    assert drawn("—", display).sum() == 5 and not drawn("\xa0", display).any()


def test_a_missing_glyph_is_far_from_every_digit():
    display = Board().lampcard.open(SMALL)
    missing = drawn("中", display)
    assert all((drawn(letter, display) == missing).all() for letter in "\0\t\x7f\x9fĀ😀")
    assert min((drawn(digit, display) != missing).sum() for digit in "0123456789") >= 12


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_newline_goes_back_to_x_and_down_a_cell(sheet, ending):
    sheet.display.text(f"FFFF{ending}{ending}j7", 1, -30, 0x00FF00, scale=2)
    found = bytes(sheet.display.buffer)
    sheet.start()
    sheet.display.text("j7", 1, 2, 0x00FF00, scale=2)
    assert found == bytes(sheet.display.buffer) and not sheet.agrees()


@pytest.mark.parametrize("native", [True, False], ids=["own format", "RGB888"])
def test_blit(sheet, native):
    for draw, x, y, seed in places(100):
        w, h = draw.randint(1, W + 12), draw.randint(1, H + 12)
        pixels = noise(h, w, seed=seed)
        data = sheet.packed(pixels) if native else pixels.tobytes()
        kinds = [bytes, bytearray, memoryview, lambda data: array("BH"[len(data) % 2 == 0], data)]
        sheet.display.blit(draw.choice(kinds)(data), x, y, w, h)
        sheet.paste(pixels, x, y)
        assert sheet.agrees(), (x, y, w, h)


def test_blit_leaves_out_the_key_and_looks_up_a_palette(sheet):
    colors = np.array([[255, 0, 255], [0, 0, 0], [8, 200, 96], [255, 255, 0]], "u1")
    palette = [int.from_bytes(color.tobytes(), "big") for color in colors]
    for draw, x, y, seed in places(60):
        w, h, key = draw.randint(1, W + 12), draw.randint(1, H + 12), draw.randrange(4)
        indices = noise(h, w, 1, seed, top=3)[..., 0]
        pixels, mask = colors[indices], Image.fromarray(indices != key)
        data, named = draw.choice(
            [
                (indices.tobytes(), {"key": key, "palette": palette}),
                (pixels.tobytes(), {"key": palette[key]}),
                (sheet.packed(pixels), {"key": palette[key]}),
            ]
        )
        sheet.display.blit(data, x, y, w, h, **named)
        sheet.paste(pixels, x, y, mask)
        assert sheet.agrees(), (x, y, w, h, named)


def test_blit_widens_rgb565(sheet):
    sheet.display.blit(array("H", [0xF800, 0x07E0, 0x001F, 0x8410]), 1, 2, 4, 1)
    sheet.rgb[2, 1:5] = (255, 0, 0), (0, 255, 0), (0, 0, 255), (131, 129, 131)
    assert sheet.agrees()


@pytest.mark.parametrize(
    ("named", "words"),
    [
        ({"palette": [1, 2]}, "the source has index 2"),
        ({"palette": [1, 2, 3], "key": 3}, "key=3.*0 to 2"),
        ({"palette": [1, 2, "red"]}, "color='red'"),
        ({"palette": b"abcd"}, "palette=.*list of 1 to 256"),
        ({"key": 0}, "len.source.=3"),
    ],
)
def test_a_bad_palette_or_key_draws_nothing(sheet, named, words):
    with pytest.raises(ValueError, match=words):
        sheet.display.blit(bytes([0, 1, 2]), 0, 0, 3, 1, **named)
    assert sheet.agrees()


@pytest.mark.parametrize(("x", "y"), [(0, 1), (0, -1), (1, 0), (-1, 0), (-3, 2), (3, -2)])
def test_blit_scrolls_the_displays_own_buffer(sheet, x, y):
    sheet.display.blit(sheet.display.buffer, x, y, W, H)
    sheet.paste(sheet.rgb.copy(), x, y)
    assert sheet.agrees()


# Good arguments, and which of them is the colour.
CALLS = {
    "fill": ((255,), 0),
    "pixel": ((1, 2, 255), 2),
    "hline": ((1, 2, 3, 255), 3),
    "vline": ((1, 2, 3, 255), 3),
    "line": ((1, 2, 3, 4, 255), 4),
    "rect": ((1, 2, 3, 4, 255), 4),
    "fill_rect": ((1, 2, 3, 4, 255), 4),
    "text": (("Hi", 1, 2, 255), 3),
    "blit": ((bytes(36), 1, 2, 3, 4), None),
}
BAD_COLORS = [-1, 1 << 24, 0.5, "red", (), (1, 2), (1,) * 6, (0, -1, 0), (0, 0, 65536), (0, "1", 0)]
BAD_COLORS += [(0, None, 0), (0, float("nan"), 0)]


@pytest.mark.parametrize("method", CALLS)
def test_a_bad_argument_is_named_and_draws_nothing(sheet, method):
    good, color_at = CALLS[method]
    for at, value in enumerate(good):
        if at == color_at:
            wrong, words = BAD_COLORS, "^color=.*must be 0xRRGGBB"
        elif isinstance(value, int):
            wrong, words = [1.5, 2.0, -99.5, "1", None, (1, 2)], "positions and sizes must be int"
        elif method == "text":
            wrong, words = [42, None, b"Hi", ["H"]], "^text=.*must be a str"
        else:
            wrong, words = [None, 5, [0] * 36, "text", bytes(35), b""], r"source\)?=.*must be"
        for argument in wrong:
            with pytest.raises(ValueError, match=words):
                getattr(sheet.display, method)(*good[:at], argument, *good[at + 1 :])
    assert sheet.agrees()


@pytest.mark.parametrize("scale", [0, -1, 1.5, "2", None, 257])
def test_a_bad_scale_is_refused(sheet, scale):
    with pytest.raises(ValueError, match="scale=.*from 1 to 256"):
        sheet.display.text("Hi", 0, 0, scale=scale)


def test_a_released_display_refuses_to_draw():
    display = Board().lampcard.open(SMALL)
    display.deinit()
    for method, (arguments, _) in CALLS.items():
        with pytest.raises(ValueError, match="released"):
            getattr(display, method)(*arguments)


def test_framebuf_shares_the_pixels_of_rgb565_only(sheet):
    if sheet.kind == "rgb565":
        sheet.display.framebuf.pixel(3, 2, 0xF800)
        sheet.rgb[2, 3] = 255, 0, 0
        assert sheet.display.framebuf is sheet.display.framebuf
        assert (sheet.display.framebuf.width, sheet.display.framebuf.height) == (W, H)
    else:
        with pytest.raises(ValueError, match='pixel_format="rgb565"'):
            sheet.display.framebuf  # noqa: B018
    assert sheet.agrees()


PATTERNS = "card diagonal text ramp coupling first_line colors walk".split()


@pytest.fixture(scope="module")
def pattern():
    display = Board().lampcard.open(SMALL, width=64, height=32, scan=16)

    def drawn(name, step=0):
        display.fill(0xFF00FF)
        display.pattern(name, step)
        return np.array(display.buffer).reshape(32, 64, 3).astype(int)

    return drawn


def test_the_card_is_dim_and_has_colour_bars(pattern):
    card = pattern("card")
    bars = [card[4, 9 * n + 4].astype(bool).tolist() for n in range(7)]
    assert bars == [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1]]
    assert card[[0, -1]].all() and card[:, [0, -1]].all()
    assert (np.diff(card[28, 2::4], axis=0) > 0).all() and card[14:22, 8:56].any()
    assert ((card / 255) ** 2.2).mean() < 0.1


@pytest.mark.parametrize("step", [0, 5, 21])
def test_the_ghosting_patterns(pattern, step):
    y, x = np.indices((32, 64))
    assert (pattern("diagonal", step) == 255 * ((x - y - step) % 16 == 0)[..., None]).all()
    lit = pattern("text", step).any(axis=(1, 2))
    assert lit[step % 16] and not lit[(np.arange(32) - step) % 16 >= 8].any()


def test_the_low_grey_patterns(pattern):
    bands = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]).repeat(8, axis=0)
    assert (pattern("ramp") == bands[:, None] * np.arange(64)[:, None]).all()
    (even,) = np.unique(pattern("first_line"))
    (black, grey, white), counts = np.unique(pattern("coupling"), return_counts=True)
    assert 0 < even < 64 and (black, white) == (0, 255) and grey < 64 and counts.argmax() == 1


def test_the_colour_order_pattern(pattern):
    colors = pattern("Colors")
    assert (colors[0, [5, 32, 60]] > 0).tolist() == np.eye(3, dtype=bool).tolist()
    assert [part.any(axis=2).all() for part in np.array_split(colors, 3, axis=1)] == [False] * 3


def test_the_walking_pixel_visits_every_place(pattern, capsys):
    assert np.argwhere(pattern("walk", 64 * 3 + 5).any(axis=2)).tolist() == [[3, 5]]
    board, seen = Board(), []
    display = board.lampcard.open(SMALL, width=3, height=2, scan=1)
    board.sleep_ns = lambda _: seen.append(bytes(display.buffer).index(255) // 3)
    display.pattern("walk")
    assert seen == list(range(6))
    assert capsys.readouterr().out.splitlines()[3:] == ["x=0 y=1", "x=1 y=1", "x=2 y=1"]


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_is_the_same_in_every_format(sheet, name):
    plain = Board().lampcard.open(SMALL)
    for display in (plain, sheet.display):
        display.pattern(name, 0)
    sheet.rgb = np.array(plain.buffer).reshape(H, W, 3)
    assert sheet.rgb.any() and sheet.agrees()


@pytest.mark.parametrize(("width", "height"), [(2, 1), (16, 1), (1, 4), (3, 3)])
def test_every_pattern_lights_a_tiny_display(width, height):
    display = Board().lampcard.open(chip="sm16705pd", pin=0, width=width, height=height)
    for name in set(PATTERNS) - {"text"}:  # whose first letter has a blank corner
        display.pattern(name, 0)
        assert any(display.buffer) or (name, width) == ("ramp", 1), name


def test_a_pattern_reaches_the_pins():
    rig = Rig(SMALL, **LINEAR)
    rig.display.pattern("diagonal")
    assert (rig.seen() == scaled(255 * np.eye(H, W)[..., None], 511)).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["ghost"], "one of card, "), ([None], "pattern="), (["walk", -1], "step=-1")],
)
def test_a_bad_pattern_is_refused(sheet, arguments, words):
    with pytest.raises(ValueError, match=words):
        sheet.display.pattern(*arguments)
    assert sheet.agrees()
