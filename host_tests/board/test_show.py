"""lampcard show, against a stand-in for the link and against a real runtime."""

import contextlib
import io
import itertools
import json
import re
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import bridge
from lampcard.content.live import LOST, READY, follow
from lampcard_tools import cli
from lampcard_tools.board import link, live, tree
from lampcard_tools.media import animation
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.pico import Pico
from rig import noise
from senders import Line, Screen, use_files

PANEL = {"chip": "dp3364s", "width": 16, "height": 8, "scan": 4, "registers": {"groups": 4}}
STORED = "/lampcard.anim"
PICTURES = [noise(8, 16, seed=seed) for seed in range(3)]


def save(path, pictures):
    first, *more = map(Image.fromarray, pictures)
    first.save(path, save_all=bool(more), append_images=more, duration=20)
    return str(path)


@pytest.fixture
def film(tmp_path):
    return save(tmp_path / "film.png", PICTURES)


class Link:
    """Files in a dict, and a serial port that answers every frame."""

    port, serial_number = "mock", None

    def __init__(self):
        self.files = {"/lampcard.json": json.dumps(PANEL).encode(), "/main.py": b"greet()"}
        self.runtime = SimpleNamespace(name="micropython")
        self.blocks, self.restarts, self.failure = 100, 0, None
        self.sent, self.answers, self.scripts = [], [], []
        self.serial = SimpleNamespace(write=self.sent.append)
        self.start = self.run = self.scripts.append

    def keep_display(self):
        pass

    def value(self, source):
        if "statvfs" in source:
            used = sum(-(-len(data) // 4096) for data in self.files.values())
            return 4096 * self.blocks, 4096 * (self.blocks - used), 4096 * used
        if name := re.search(r"os.stat\('(.*)'\)", source):
            return len(self.files[name[1]])
        if "listdir" in source:
            return [path[1:] for path in self.files]
        return (16, 8, 3, 8), {}

    def read(self, path, limit):
        return self.files.get(path)

    def write(self, path, data, progress):
        if self.failure:
            raise self.failure
        self.files[path] = data

    def remove(self, path):
        self.files.pop(path, None)

    def listen(self, endings, seconds):
        return b"" if not endings else self.answers.pop(0) if self.answers else READY

    def restart(self):
        self.restarts += 1
        return "lampcard: playing /lampcard.anim; Ctrl-C stops"


@pytest.fixture
def board(monkeypatch):
    mock = Link()
    monkeypatch.setattr(link, "connect", lambda port: contextlib.nullcontext(mock))
    return mock


def followed(*script):
    screen, line = Screen(128), Line(*script, 200, b"\r\x03")
    follow(screen, line)
    return screen.shown, line.written


@pytest.mark.parametrize(
    "channels, sample, expected",
    [(3, 8, "ff8001"), (3, 16, "ffff80800101"), (3, 565, "00fc"), (5, 8, "ff80010000")],
)
def test_packing(channels, sample, expected):
    picture = np.array([[[0xFFFF, 0x8080, 0x0101]]], np.uint16)
    assert animation.pack(picture, animation.Shape(1, 1, channels, sample)).hex() == expected


def test_the_file_format_stays_as_it_is():
    frames = [animation.Frame(b"abcdef", 0.25), animation.Frame(b"abcXef", 1)]
    data = animation.file(animation.encode_frames(frames), animation.Shape(2, 1, 3, 8))
    assert data[:18] == b"LAMP" + bytes.fromhex("0100 0200 0100 0300 0800 02000000")
    first, second = "fa0000 010000 000000 060000", "e80300 010000 030000 010000"
    assert data[22:] == bytes.fromhex(first) + b"abcdef" + bytes.fromhex(second) + b"X"


def test_play_once_ends_on_the_last_frame(board, film):
    assert cli.main(["show", film, "--once"]) == 0
    shown, _ = followed(*board.sent)
    assert shown[0] == PICTURES[0].tobytes() and shown[-1] == PICTURES[-1].tobytes()
    assert STORED not in board.files


def test_a_picture_is_scaled(board, tmp_path):
    assert cli.main(["show", save(tmp_path / "small.png", [PICTURES[0][:4, :4]])]) == 0
    expected = np.zeros((8, 16, 3), "u1")
    expected[:, 4:12] = PICTURES[0][:4, :4].repeat(2, 0).repeat(2, 1)
    assert followed(*board.sent)[0] == [expected.tobytes()]


def test_a_frame_that_is_held_up_is_sent_again_whole(board, film):
    board.answers = [READY, READY, LOST]
    cli.main(["show", film, "--once"])
    first, second, *rest = board.sent
    shown, answers = followed(first, second[:99], 400, b"?\x03" + second[99:], 1000, *rest)
    assert answers.startswith(READY + READY + LOST + READY)
    assert shown[-1] == PICTURES[-1].tobytes() and set(shown) <= {p.tobytes() for p in PICTURES}


def test_circuitpython_is_sent_scripts(board, film):
    board.runtime.name = "circuitpython"
    cli.main(["show", film, "--once"])
    names = {"display": Screen(128)}
    for script in board.scripts:
        exec(script, names)
    assert names["display"].shown[-1] == PICTURES[-1].tobytes() and not board.sent


@pytest.mark.parametrize(
    "cost, once, expected",
    [(0, False, [0, 1, 2, 3, 0, 1]), (2, False, [0, 2, 0, 2, 0, 2]), (9, True, [0, 3])],
)
def test_a_slow_board_skips_frames_and_keeps_time(cost, once, expected):
    clock, times = SimpleNamespace(now=0), []

    def sleep(seconds):
        clock.now += seconds

    cues = live.repeated([(number, 1) for number in range(4)], once)
    for cue in itertools.islice(live.on_time(cues, live.Tally(), lambda: clock.now, sleep), 6):
        times.append((cue.picture(), clock.now))
        sleep(cost)
    assert times == [(number, n * max(cost, 1)) for n, number in enumerate(expected)]


def test_a_stored_picture_shows_at_power_up(board, tmp_path, capsys):
    assert cli.main(["show", save(tmp_path / "still.png", PICTURES[:1]), "--store"]) == 0
    assert "Stored 1 frame in 418 bytes." in capsys.readouterr().out and board.restarts == 1
    pico = Board()
    use_files(pico)
    for name in ("/lampcard.json", STORED):
        pico.path(name).write_bytes(board.files[name])
    pico.power_up()
    assert pico.globals["display"].buffer == PICTURES[0].tobytes()


def test_remove(board, capsys):
    board.files[STORED] = board.files[STORED + link.PARTIAL] = b"old"
    assert cli.main(["show", "--remove"]) == cli.main(["show", "--remove"]) == 0
    said = capsys.readouterr().out.splitlines()
    assert said[::2] == ["Removed the stored animation.", "None was stored."]
    assert sorted(board.files) == ["/lampcard.json", "/main.py"]


def test_too_little_flash_keeps_the_old_one(board, tmp_path, capsys):
    long = save(tmp_path / "long.png", [noise(8, 16, seed=seed) for seed in range(30)])
    board.files[STORED], board.blocks = b"old", 11  # eight spare, and one for each file
    assert cli.main(["show", long, "--store"]) == 1
    assert "room for 4,096, or 10 of its 30 frames" in capsys.readouterr().err
    assert board.files[STORED] == b"old"


@pytest.mark.parametrize("blocks, left", [(12, b"old"), (11, None)])
def test_an_interrupted_store_leaves_the_old_one_or_none(board, film, blocks, left):
    board.files[STORED], board.blocks, board.failure = b"old", blocks, KeyboardInterrupt()
    assert cli.main(["show", film, "--store"]) == 130
    assert board.files.get(STORED) == left


def test_circuitpython_stores_through_its_drive(board, film, tmp_path):
    board.runtime.name = "circuitpython"
    banner = "Adafruit CircuitPython 9.1.4 on 2024-09-17; Raspberry Pi Pico with rp2040"
    (tmp_path / "boot_out.txt").write_text(banner)
    cli.main(["show", film, "--store", "--drive", str(tmp_path)])
    assert PICTURES[0].tobytes() in (tmp_path / STORED[1:]).read_bytes()
    cli.main(["show", "--remove", "--drive", str(tmp_path)])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["boot_out.txt", "film.png"]


@pytest.mark.parametrize(
    "name, data, note",
    [
        ("/lampcard.json", json.dumps(PANEL | {"stream": "usb"}), "The profile streams instead"),
        ("/main.py", "print(1)", "Only lampcard's own main.py plays it"),
    ],
)
def test_it_says_when_the_file_will_not_play(board, film, capsys, name, data, note):
    board.files[name] = data.encode()
    assert cli.main(["show", film, "--store"]) == 0
    assert note in capsys.readouterr().out


def test_mistakes(board, film, capsys):
    del board.files["/lampcard.json"]
    for words, complaint in [
        ([], "either a FILE"),
        ([film, "--remove"], "either a FILE"),
        ([film + "x"], "No such file"),
        ([__file__], "not an image"),
        ([film, "--store"], "has no profile"),
        ([film, "--listen"], "either a FILE"),
        ([film, "--fps", "5"], "are for raw frames"),
        ([film, "--port", "a", "--port", "b"], "are for --listen"),
        (["--listen", "--bind", "127.0.0.1:5000"], "only with one protocol"),
        (["--listen", "--set", "scan=4"], "takes only stream_format"),
        (["--listen", "--set", "universe_size=600"], "to 512"),
        (["--listen", "--port", "a@left"], "as in COM3@64,0"),
        (["--listen", "--port", "a", "--port", "a@1,1"], "given twice"),
    ]:
        assert cli.main(["show", *words]) == 1
        assert complaint in capsys.readouterr().err


def test_on_micropython(micropython_image, tmp_path):
    """Play live, then store. A string is quick to emulate: PIO rests between frames."""
    profile = json.dumps({"chip": "sm16705pd", "count": 4, "pin": 15}).encode()
    pico = Pico(
        micropython_image,
        tree.micropython(images.board_of(micropython_image).architecture)
        | {"lampcard.json": profile},
    )
    rows = [np.full((1, 4, 3), value, "u1") for value in (13, 4, 3)]

    def show(*words):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert cli.main(["show", *words, "--port", url]) == 0
        return printed.getvalue()

    with bridge.serve_pico(pico) as url:
        show(save(tmp_path / "live.png", rows), "--once")
        with link.connect(url) as board:
            assert board.value("print(bytes(display.buffer))") == b"\3\3\3\0\0" * 4
        assert "playing /lampcard.anim" in show(save(tmp_path / "kept.png", rows[:2]), "--store")
        assert STORED[1:] in pico.files()
        with link.connect(url) as board:
            assert board.value("print(display[0])") in [(13, 13, 13, 0, 0), (4, 4, 4, 0, 0)]
