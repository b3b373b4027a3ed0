"""`lampcard font` and `lampcard picture`, and what a script draws with their files."""

import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from lampcard_tools import cli
from lampcard_tools.board import tree
from lampcard_tools.sim import circuit, images
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sim.quick import QuickBoard

STORED = Path(__file__).parents[1] / "fonts_v1"
# By character: the advance, the offsets of BDF's box from the pen and the baseline, and the rows.
GLYPHS = {
    "A": (4, 0, 0, [".#.", "#.#", "###", "#.#"]),
    "j": (2, -1, -2, [".#", "..", ".#", ".#", "#."]),
    "中": (10, 0, -1, ["....#...."] * 2 + ["#########", "#...#...#"] * 3 + ["....#...."] * 2),
}
ASCENT, DESCENT = 9, 2


def bdf(registry="ISO10646-1", code=ord):
    name, _, encoding = registry.rpartition("-")
    lines = ["STARTFONT 2.1", "FONT test", "SIZE 11 75 75", "FONTBOUNDINGBOX 10 11 -1 -2"]
    lines += ["STARTPROPERTIES 4", f"FONT_ASCENT {ASCENT}", f"FONT_DESCENT {DESCENT}"]
    lines += [f'CHARSET_REGISTRY "{name}"', f'CHARSET_ENCODING "{encoding}"', "ENDPROPERTIES"]
    lines += [f"CHARS {len(GLYPHS)}"]
    for letter, (advance, x, y, rows) in GLYPHS.items():
        lines += [f"STARTCHAR u{ord(letter)}", f"ENCODING {code(letter)}", "SWIDTH 500 0"]
        lines += [f"DWIDTH {advance} 0", f"BBX {len(rows[0])} {len(rows)} {x} {y}", "BITMAP"]
        lines += [np.packbits([c == "#" for c in row]).tobytes().hex() for row in rows]
        lines += ["ENDCHAR"]
    return "\n".join([*lines, "ENDFONT", ""])


def as_bdf_says(text, left, top):
    dots = np.zeros((96, 128), bool)
    for number, line in enumerate(text.split("\n")):
        pen, baseline = 32 + left, 32 + top + number * (ASCENT + DESCENT) + ASCENT
        for advance, x, y, rows in map(GLYPHS.get, line):
            for n, row in enumerate(reversed(rows)):
                dots[baseline - y - 1 - n, pen + x :][: len(row)] |= [c == "#" for c in row]
            pen += advance
    return dots[32:64, 32:96]


@pytest.fixture
def display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return QuickBoard(root=tmp_path).lampcard.open("hub75-64x32")


def pixels(display):
    return np.array(display.buffer).reshape(32, 64, 3)


def test_a_bdf_font_is_drawn_as_its_text_says_however_it_was_saved(display):
    Path("a.bdf").write_text(bdf().replace("\n", "\r\n"), encoding="utf-8-sig")
    assert cli.main(["font", "a.bdf"]) == 0
    shutil.copy(STORED / "three-glyphs.font", "stored.font")
    for font, x, y in [("a.font", 3, 2), ("stored.font", -7, -4), ("a.font", 50, 15)]:
        display.fill(0)
        display.text("Aj中A\n中j", x, y, font=font)
        assert (pixels(display).all(axis=2) == as_bdf_says("Aj中A\n中j", x, y)).all()
    assert display.text_width("Aj中A\n中j", font="a.font", scale=2) == 2 * 20
    display.fill(0)
    display.text("j中", 4, 2, font="a.font", scale=2)
    assert (pixels(display)[::2, 1::2, 0] > 0).tolist() == as_bdf_says("j中", 2, 1)[
        :16, :32
    ].tolist()


def test_a_font_in_gb2312_is_found_by_unicode_and_what_it_lacks_is_named(display, capsys):
    codes = {"A": 0x2341, "j": 0x236A, "中": 0x5650}  # GB 2312 row 54, cell 48
    Path("gb.bdf").write_text(bdf("GB2312.1980-0", codes.get))
    assert cli.main(["font", "gb.bdf", "--chars", "中文"]) == 0
    assert "lacks '文'" in capsys.readouterr().out
    display.text("中A", 0, 0, font="gb.font")
    assert (pixels(display).all(axis=2) == as_bdf_says("中A", 0, 0)).all()
    display.fill(0)
    display.text("文", 0, 0, font="gb.font")
    lit = pixels(display).any(axis=2)
    assert lit.sum() > 10 and not (lit[:, 1:] & lit[:, :-1]).any()  # chequered, so no digit


def test_a_truetype_glyph_is_as_pillow_draws_it(display):
    font = ImageFont.load_default(24)
    Path("a.ttf").write_bytes(font.font_bytes)
    assert cli.main(["font", "a.ttf", "--size", "24"]) == 0
    display.text("g", 5, 0, font="a.font")
    expected = Image.new("1", (64, 32))
    ImageDraw.Draw(expected).text((5, 0), "g", 1, font)
    assert (pixels(display).all(axis=2) != np.array(expected)).sum() <= 4  # hinting may differ


def test_a_picture_is_drawn_exactly_and_clipped_and_its_key_is_left_out(display):
    art = np.random.default_rng(1).integers(0, 2, (12, 10, 4), np.uint8) * 255
    art[:, :, 1] |= 1  # so that no pixel has the key's colour
    Image.fromarray(art).resize((100, 120), Image.Resampling.NEAREST).save("art.png")
    for output in ("art.ppm", "art.py"):
        assert cli.main(f"picture art.png --size 10x12 --key FF00FF -o {output}".split()) == 0
    expected = np.full((32, 64, 3), 7)
    expected[:9, 58:] = np.where(art[3:, :6, 3:], art[3:, :6, :3], 7)
    display.fill(0x070707)
    assert display.picture("art.ppm", 58, -3, key=0xFF00FF) == (10, 12)
    assert (pixels(display) == expected).all()
    module = {}
    exec(Path("art.py").read_text(), module)
    assert (module["WIDTH"], module["PIXELS"]) == (10, Image.open("art.ppm").tobytes())

    Path("gimp.ppm").write_bytes(b"P6\n# by an editor\n2 1\n255\n\n #abc")
    display.picture("gimp.ppm")
    assert pixels(display)[0, :2].tobytes() == b"\n #abc"


def test_bad_files_get_a_clear_error_and_nothing_is_replaced(display, capsys):
    Path("a.bdf").write_text(bdf())
    Path("a.font").write_bytes(b"mine")
    Image.new("RGB", (900, 900)).save("large.png")
    for words, reason in [
        ("font a.bdf", "--force"),
        ("font a.bdf --size 20", "one size"),
        ("font large.png", "not a whole BDF"),
        ("picture large.png", "give a --size"),
        ("picture a.bdf", "not an image"),
    ]:
        assert cli.main(words.split()) == 1 and reason in capsys.readouterr().err
    assert Path("a.font").read_bytes() == b"mine"
    for call, reason in [
        (lambda: display.text("A", 0, 0, font="a.bdf"), "lampcard font"),
        (lambda: display.text_width("A", font="none.font"), "no such file"),
        (lambda: display.picture("large.png"), "lampcard picture"),
    ]:
        with pytest.raises(ValueError, match=reason):
            call()


def test_damaged_files_never_give_another_exception(display):
    chance = random.Random(1)
    files = {"d.font": (STORED / "three-glyphs.font").read_bytes(), "d.bdf": bdf().encode()}
    files["d.ppm"] = b"P6\n2 2\n255\n" + bytes(12)
    refused = 0
    for _ in range(60):
        for name, data in files.items():
            damaged = bytearray(data[: chance.choice([None, chance.randrange(1, len(data))])])
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
            Path(name).write_bytes(damaged)
        assert cli.main("font d.bdf -o out.font --force".split()) in (0, 1)
        for call in (
            lambda: display.text("Aj中?", 0, 0, font="d.font"),
            lambda: display.picture("d.ppm"),
        ):
            try:
                call()
            except ValueError:
                refused += 1
    assert refused > 40


def drawn_on(board):
    board.run("import lampcard; d = lampcard.open('hub75-64x32'); d.picture('a.ppm', 40, 1)")
    board.run("d.text('Aj\\u4e2d', 3, 2, font='a.font')")
    lit = "[n // 3 for n in range(0, 6144, 3) if d.buffer[n]]"
    expected = as_bdf_says("Aj中", 3, 2)
    expected[1, 41] = expected[2, 40] = True
    assert board.value(lit) == np.flatnonzero(expected).tolist()


FILES = {
    "a.font": (STORED / "three-glyphs.font").read_bytes(),
    "a.ppm": b"P6 2 2 255\n\0\0\0\1\0\0\1\0\0\0\0\0",
}


def test_on_micropython(micropython_image):
    drawn_on(
        Pico(
            micropython_image,
            tree.micropython(images.board_of(micropython_image).architecture) | FILES,
        )
    )


def test_on_circuitpython(circuitpython_image):
    drawn_on(circuit.at_repl(circuitpython_image, FILES))
