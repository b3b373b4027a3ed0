"""`lampcard simulate`, judged by the files that it writes."""

import gc
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence
from vcd.reader import TokenKind, tokenize

from lampcard_tools.cli import main
from lampcard_tools.sim.board import Board
from rig import SMALL

RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)
PROFILES = {
    "dp3364s": SMALL,
    "rgb565": SMALL | {"pixel_format": "rgb565"},
    "depth16": SMALL | {"chip": "dp3252", "depth": 16},
    "turned": SMALL | {"width": 8, "height": 16, "rotation": 90, "color_order": "gbr"},
    "cyt5024": {"chip": "cyt5024", "width": 16, "height": 8, "scan": 4, "refresh_hz": 3000},
    "tube": {"chip": "cyt5024", "count": 16, "refresh_hz": 5000},
    "strings": {"chip": "sm16705pd", "count": [2, 4], "pin": [2, 3]},
    "matrix": {"chip": "sm16705pd", "width": 4, "height": 3, "pin": 2, "serpentine": True},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def simulate(words="", profile="dp3364s", script=None):
    Path("panel.json").write_text(json.dumps(PROFILES[profile]))
    if script is not None:
        Path("demo.py").write_text("import lampcard, time\n" + script)
        words = "demo.py " + words
    return main(["simulate", "--profile", "panel.json", *words.split()])


def written():
    names = {path.as_posix() for path in Path().rglob("*") if path.is_file()}
    return sorted(names - {"panel.json", "demo.py"})


def leds(image, width, height):
    """The colour in the middle of each LED, from 0 to 255. The margin is one LED wide."""
    pitch = image.width // (width + 2)
    assert image.size == (pitch * (width + 2), pitch * (height + 2))
    middles = np.s_[pitch + pitch // 2 : -pitch : pitch]
    return np.asarray(image.convert("RGB")).astype(int)[middles, middles]


def shows(picture):
    """The glow and the grey of an unlit LED add a little. Only rounding takes any away."""
    extra = leds(Image.open("lampcard-sim.png"), *picture.shape[1::-1]) - picture
    return -2 <= extra.min() and extra.max() < 48


def film(name="lampcard-sim.gif", size=(16, 8)):
    """Each frame's first LED, as the colours that are on, and its milliseconds."""
    with Image.open(name) as gif:
        return [
            (tuple(leds(frame, *size)[0, 0] // 128), frame.info["duration"])
            for frame in ImageSequence.Iterator(gif)
        ]


def figure(report, name):
    return float(re.search(rf"^  {name} +([\d.]+)", report, re.MULTILINE)[1])


def test_with_no_arguments_it_shows_the_test_card(capsys):
    assert main(["simulate"]) == 0
    assert written() == ["lampcard-sim.png", "lampcard-sim.txt"]
    assert capsys.readouterr().out.endswith("Wrote lampcard-sim.png, lampcard-sim.txt\n")

    report = Path("lampcard-sim.txt").read_text()
    assert "not on hardware" in report and "Violations: none" in report
    assert figure(report, "refresh rate") >= 3800 and figure(report, "frame rate") >= 59
    assert figure(report, "grey ceiling") == 8191 and figure(report, "least setup") >= 16

    display = Board().lampcard.open(chip="cyt5024", width=128, height=64, scan=32, bits=1)
    display.pattern("card")
    card = np.array(display.buffer).reshape(64, 128, 3)
    assert shows(card)


@pytest.mark.parametrize("profile", PROFILES)
def test_an_image_comes_out_as_it_went_in(profile):
    settings = PROFILES[profile]
    width, height = settings.get("width") or np.sum(settings["count"]), settings.get("height", 1)
    picture = np.random.default_rng(1).choice(np.array([0, 128, 255], "u1"), (height, width, 3))
    Image.fromarray(picture).save("in.png")
    assert simulate("in.png", profile) == 0
    assert written() == ["in.png", "lampcard-sim.png", "lampcard-sim.txt"]
    assert shows(picture)


def test_a_strings_test_card_and_a_long_strip_folded():
    assert simulate("--set count=125 --set pin=2", "strings") == 0
    seen = leds(Image.open("lampcard-sim.png"), 60, 3).reshape(-1, 3)
    assert (seen[:4] > 60).tolist() == [list(RED), list(GREEN), list(BLUE), [1, 1, 1]]
    assert (seen.max(axis=1) > 60).tolist() == [True] * 125 + [False] * 55


def three_colours():
    first, *rest = (Image.new("RGB", (4, 2), name) for name in ("red", "lime", "blue"))
    first.save("in.gif", save_all=True, append_images=rest, duration=[100, 400, 60])


@pytest.mark.parametrize(
    ("profile", "size"), [("dp3364s", (16, 8)), ("cyt5024", (16, 8)), ("strings", (6, 1))]
)
def test_a_gif_keeps_its_times(profile, size):
    three_colours()
    assert simulate("in.gif --fit stretch", profile) == 0
    assert film(size=size) == [(RED, 100), (GREEN, 400), (BLUE, 60)]


def test_seconds_cuts_a_gif_short():
    three_colours()
    assert simulate("in.gif --seconds 0.2") == 0
    assert film() == [(RED, 100), (GREEN, 100)]


def test_the_vcd_holds_the_waveform():
    assert simulate("--vcd") == 0
    names, rises, now = {}, {}, 0
    with open("lampcard-sim.vcd", "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.TIMESCALE:
                assert str(token.timescale) == "1 ns"
            elif token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                now = token.time_change
            elif token.kind is TokenKind.CHANGE_SCALAR and token.scalar_change.value == "1":
                rises.setdefault(names[token.scalar_change.id_code], []).append(now)
    assert set(rises) == set(names.values()) == set("R1 G1 B1 R2 G2 B2 A B CLK LE ROW".split())
    megahertz = figure(Path("lampcard-sim.txt").read_text(), "DCLK")
    assert set(np.diff(rises["CLK"][-5000:])) == {1000 / megahertz}


SHOW = """
display = lampcard.open()
def show(color):
    display.fill(color)
    display.show()
"""


def test_a_script_with_its_own_module_and_file():
    Path("tints.py").write_text("FIRST = 0xFF0000")
    Path("second.txt").write_text("255")
    steps = "import tints\nshow(tints.FIRST)\ntime.sleep(0.5)\n"
    steps += "show(int(open('second.txt').read()))\ntime.sleep_ms(1000)\ndisplay.save()"
    assert simulate(script=SHOW + steps) == 0
    assert film() == [(RED, 500), (BLUE, 1000)]
    assert not Path("lampcard.json").exists()


ENDLESS = {
    "sleeping": "while True:\n    time.sleep(1)",
    "spinning": "while True: pass",
    "polling": "while time.ticks_ms() >= 0:\n    pass",
    "catching everything": "while 1:\n  try:\n    time.sleep(1)\n  except:\n    pass",
    "tidying up": "try:\n    time.sleep(9)\nfinally:\n    show(0)",
    "waiting in asyncio": "import asyncio\nasyncio.get_event_loop().run_forever()",
}


@pytest.mark.parametrize("name", ENDLESS)
def test_an_endless_script_is_stopped(name):
    assert simulate("--seconds 0.1", script=SHOW + "show(255)\n" + ENDLESS[name]) == 0
    assert film() == [(BLUE, 100)]


def test_an_endless_loop_in_an_imported_module_is_stopped():
    Path("spin.py").write_text("import machine\nwhile True: machine.Pin('LED', 1).toggle()")
    assert simulate("--seconds 0.02", script=SHOW + "show(255)\nimport spin") == 0


TASKS = """
import asyncio
async def later(ms, color):
    await asyncio.sleep_ms(ms)
    show(color)
async def main():
    show(0xFF0000)
    asyncio.create_task(later(200, %s))
    await asyncio.sleep(30)
asyncio.run(main())
"""


def test_asyncio_runs_by_the_boards_clock():
    assert simulate(script=SHOW + TASKS % 255) == 0
    assert film() == [(RED, 200), (BLUE, 1800)]


@pytest.mark.parametrize(
    ("profile", "size", "change"),
    [
        ("dp3364s", (16, 8), "display.registers.groups = 8"),
        ("dp3364s", (16, 8), "display.configure(dclk_hz=8_000_000)"),
        ("dp3364s", (16, 8), "display.configure(double_edge=True)"),
        ("cyt5024", (16, 8), "display.configure(refresh_hz=4000)"),
        ("strings", (6, 1), "display.configure(trailer='sm16825')"),
    ],
)
def test_a_live_change_is_no_violation(profile, size, change):
    steps = f"show(0xFF0000)\ntime.sleep(0.1)\n{change}\nshow(255)\ntime.sleep(0.1)"
    assert simulate(profile=profile, script=SHOW + steps) == 0
    assert film(size=size) == [(RED, 100), (BLUE, 100)]


def test_a_wrong_waveform_is_reported(capsys):
    steps = "show(255)\nimport machine\nmachine.freq(250_000_000)\ntime.sleep(0.01)"
    assert simulate(script=SHOW + steps) == 1
    assert "(25 MHz, DP3364S 6.1)" in capsys.readouterr().out


def test_each_display_gets_its_own_files():
    steps = "show(255)\nlampcard.open(chip='sm16705pd', count=3, pin=20).fill(0xFF00)"
    assert simulate("-o out", script=SHOW + steps) == 0
    assert film("out.gif")[-1][0] == BLUE and film("out-2.gif", (3, 1))[-1][0] == GREEN


@pytest.mark.parametrize(
    ("name", "stem"),
    [("a.PNG", "a"), ("v1.2", "v1.2"), ("x/y/z", "x/y/z"), ("new/", "new/lampcard-sim")],
)
def test_output_names(name, stem):
    assert simulate(f"-o {name}", "strings") == 0
    assert written() == [f"{stem}.png", f"{stem}.txt"]


@pytest.mark.parametrize(
    ("words", "script", "said"),
    [
        ("absent.png", None, "absent.png: No such file"),
        ("absent.py", None, "absent.py: No such file"),
        ("panel.json", None, "panel.json: not an image"),
        ("wide.py", None, "wide.py: .*save it as UTF-8"),
        ("in.gif -o in", None, "would replace in.gif"),
        ("-o in.gif/below", None, "in.gif: "),
        ("--profile dp3364s-128x46", None, "did you mean dp3364s-128x64"),
        ("--profile in.gif", None, "in.gif: line 1"),
        ("--profile dp3364s-256x128 --pico 1", None, "too big for the emulated Pico: .*--pico 2"),
        ("--quick", "lampcard.open('dp3364s-256x128')", "line 2: MemoryError: .*--pico 2"),
        ("--set scna=4", None, "did you mean scan"),
        ("--set scan=3", None, "scan=3"),
        ("--seconds 0", "", "--seconds must be"),
        ("--seconds nan", "", "--seconds must be"),
        ("", "", "demo.py opened no display; it should call"),
        ("", "time.sleep(3)\nlampcard.open()", "no display in 2 s; raise --seconds"),
        ("", "lampcard.open(", "SyntaxError: .*line 2"),
        ("", "import ssd1306", "demo.py, line 2: .*ssd1306"),
        ("", SHOW + "show('red')", "demo.py, line 5: ValueError: color='red'"),
        ("", SHOW + TASKS % -1, "demo.py, line 5: ValueError: color=-1"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(words, script, said, capsys):
    three_colours()
    Path("wide.py").write_text("import lampcard", "utf-16")
    before = Path("in.gif").read_bytes()
    assert simulate(words, script=script) == 1
    assert re.fullmatch(f"lampcard: .*{said}.*\n", capsys.readouterr().err)
    assert written() == ["in.gif", "wide.py"] and Path("in.gif").read_bytes() == before


def test_quick_gives_the_same_film_and_says_what_it_left_out(capsys):
    three_colours()
    assert simulate("in.gif --quick --fit stretch") == 0
    assert film() == [(RED, 100), (GREEN, 400), (BLUE, 60)]
    assert "The waveform was not checked" in capsys.readouterr().out
    assert "not checked" in Path("lampcard-sim.txt").read_text()


@pytest.mark.parametrize("levels", [4, 256], ids=["few colours", "more than a palette holds"])
def test_every_led_of_every_frame_is_in_the_gif(levels):
    first = np.random.default_rng(2).integers(0, levels, (16, 32, 3)) * (255 // (levels - 1))
    second = first.copy()
    second[3:5, 7:20] = 255
    images = [Image.fromarray(each.astype("u1")) for each in (first, second)]
    images[0].save("in.png", save_all=True, append_images=images[1:])
    assert simulate("in.png --quick --set width=32 --set height=16 --set scan=8") == 0
    with Image.open("lampcard-sim.gif") as gif:
        seen = np.array([leds(frame, 32, 16) for frame in ImageSequence.Iterator(gif)])
    error = np.abs(seen - np.maximum([first, second], 15))  # an unlit LED is grey
    assert error.max() <= 1 if levels == 4 else error.mean() < 12


def test_a_long_gif_is_played_whole_or_cut_with_a_word(capsys):
    first, second = (Image.new("RGB", (4, 2), name) for name in ("red", "blue"))
    first.save("in.gif", save_all=True, append_images=[second], duration=[65_000, 5_000])
    assert simulate("in.gif") == 0
    assert film() == [(RED, 65_000), (BLUE, 5_000)]
    assert simulate("in.gif --quick --seconds 61") == 0
    assert "the first 61 s of 70 s" in capsys.readouterr().err and film() == [(RED, 61_000)]


def test_a_slow_run_points_to_quick(capsys, monkeypatch):
    monkeypatch.setattr("lampcard_tools.commands.simulate._SLOW_SECONDS", 0)
    for words, hints in (("", 1), ("--quick", 0)):
        assert simulate(words, script=SHOW + "show(255)\ntime.sleep(0.1)") == 0
        assert capsys.readouterr().err.count("use --quick") == hints


def test_a_display_too_big_for_a_pico_gets_a_pico_2(capsys):
    assert main("simulate --quick --profile dp3364s-256x128".split()) == 0
    assert "Simulating a Pico 2" in capsys.readouterr().err


def test_a_pico_2_has_its_clock_on_the_pins():
    picture = np.random.default_rng(1).choice(np.array([0, 255], "u1"), (8, 16, 3))
    Image.fromarray(picture).save("in.png")
    assert simulate("in.png --pico 2 --set dclk_hz=15000000") == 0
    report = Path("lampcard-sim.txt").read_text()
    assert shows(picture) and "Pico 2" in report and figure(report, "DCLK") == 150 / 10


@pytest.mark.parametrize("words", ["", "--quick"])
def test_a_script_that_never_shows_gets_a_hint(words, capsys):
    assert simulate(words, script="lampcard.open().fill(255)") == 0
    assert "display.show()" in capsys.readouterr().err
    assert simulate(words, script=SHOW + "show(0)") == 0
    assert "display.show()" not in capsys.readouterr().err


def test_a_timer_goes_on_after_the_script():
    steps = "import machine\nshow(255)\nmachine.Timer(period=500, callback=lambda _: show(0xFF00))"
    assert simulate("--quick", script=SHOW + steps) == 0
    assert film() == [(BLUE, 500), (GREEN, 1500)]


@pytest.mark.parametrize(
    ("module", "said"),
    [
        (b"def go():\n    1 / 0", "helper.py, line 2: ZeroDivisionError"),
        (b"\n\ngo = (", "helper.py, line 3: SyntaxError"),
        ("go = 1".encode("utf-16"), "demo.py, line 2: .*helper.py.*UTF-8"),
    ],
)
def test_an_error_names_its_own_file_and_line(module, said, capsys):
    Path("lib").mkdir()
    Path("lib/helper.py").write_bytes(module)
    assert simulate("--quick", script="import helper\nhelper.go()") == 1
    assert re.fullmatch(f"lampcard: .*{said}.*\n", capsys.readouterr().err)


@pytest.mark.parametrize("words", ["", "--quick"])
def test_the_prompt_renews_the_picture_and_survives_mistakes(words, monkeypatch, capsys):
    def person():
        yield "display.fill(0xFF0000); display.show()"
        seen.append(first_led())
        yield "display.registers.groups = 'many'"
        yield "def ("
        yield "for n in range(2):"
        yield "    display.fill(255 * n); display.show()"
        yield ""
        seen.append(first_led())
        yield "display.registers.groups = 8"
        yield "display.timing.groups * 111"
        yield "display.deinit()"
        seen.append(first_led())
        yield "display = lampcard.open(gamma=2); display.fill(0xFF00); display.show()"
        seen.append(first_led())
        yield "exit()"

    def first_led():
        return tuple(leds(Image.open("lampcard-sim.png"), 16, 8)[0, 0] // 128)

    seen, typing = [], person()
    monkeypatch.setattr("builtins.input", lambda prompt: next(typing))
    assert simulate("--repl " + words) == 0
    out, err = capsys.readouterr()
    assert seen == [RED, BLUE, (0, 0, 0), GREEN] and "\n888\n" in out
    assert (
        "ValueError: groups='many'" in err and "SyntaxError" in err and "lampcard_tools" not in err
    )
    assert written() == ["lampcard-sim.png", "lampcard-sim.txt"]


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_task_that_is_cut_short_does_not_tidy_up_afterwards(capsys):
    steps = """
import asyncio
async def main():
    try:
        await asyncio.sleep(9)
    finally:
        print("tidied")
show(255)
asyncio.run(main())
"""
    assert simulate("--quick", script=SHOW + steps) == 0
    gc.collect()
    assert "tidied" not in capsys.readouterr().out
