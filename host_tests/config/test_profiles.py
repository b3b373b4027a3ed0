"""Profiles: typed, saved, cut short, and kept from earlier releases."""

import errno
import itertools
import json
import re
from array import array

import pytest

from lampcard.chips import catalog
from lampcard.chips.profile import builtin, design, merge, parse
from lampcard.config import profiles
from lampcard_tools import options
from lampcard_tools.cli import main, parser
from lampcard_tools.sim.board import Board
from profile_cases import CLEAN, FIXTURES, MEANING, REFUSED, SAME, mutants
from rig import SMALL

# What the files in profiles_v1 mean. Users have such files: edit neither them nor these values.
# fmt: off
VERSION_1 = {
    "cyt5024_named": {
        "chip": "cyt5024", "comment": "Über der Tür: \"left\" //", "drive_ma": 8, "height": 32,
        "input_corner": "top_left", "name": "Shop Window", "panels": (2, 2), "scan": 8, "width": 64,
        "stream": "sacn", "universe": 3, "universe_size": 510,
    },
    "cyt5024_table": {
        "chip": "cyt5024", "bits": 5, "blanking_ns": 800, "color_order": "rg",
        "data_polarity": "low", "height": 3, "interleaved": True, "lane_sets": 1,
        "le_polarity": "low", "oe_polarity": "high",
        "pixel_map": array("h", [14, 13, 12, 11, 10, -1, 5, 6, 7, 8, 9, 4, 3, 2, 1, 0]),
        "row_driver": "one_hot", "scan": 1, "width": 5,
    },
    "cyt5024_tube": {"chip": "cyt5024", "auto_write": False, "count": 32, "stream": "usb"},
    "dp3252_planned": {
        "chip": "dp3252", "bits": 10, "ddr_counts": "clocks", "depth": 16, "double_edge": True,
        "fps": 59.5, "gclk_max_hz": 80_000_000, "height": 16, "mode": "low_grey",
        "pixel_map": "1:0>6 0:6>0", "refresh_hz": 1920, "repeats": 2, "rext_ohms": 3000,
        "scan": 4, "unused": (0, 15, 16, 31), "width": 14,
    },
    "dp3364s_still": {
        "chip": "dp3364s", "height": 8, "rotate_registers": False, "scan": 4, "width": 16,
    },
    "dp3364s_wall": {
        "chip": "dp3364s", "board": "waveshare", "brightness": 0.25, "color_order": "bgr",
        "current_ma": (5, 6, 7.5), "dclk_hz": 12_500_000, "edge_command": "clocks", "gamma": 2.4,
        "height": 64, "lane_sets": 2, "line_cap": 128, "line_clocks": 160, "mirror": True,
        "mode": "frame_sync", "mode_code": 1, "panels": (2, 2), "pins": {"clk": 14, "le": 15},
        "pixel_format": "rgb565", "pixel_map": "z_stripe",
        "registers": {9: (104, 107, 97), 13: 8, "groups": 32, "knee": (0, 1, 2), "scan": 4},
        "rotation": 90, "row_driver": "shift_blank", "row_lead_clocks": 12, "row_polarity": "low",
        "scan": 4, "select_polarity": "low", "serpentine": True, "stream": "ddp",
        "stream_format": "rgb", "wall_width": 128, "wall_x": 32, "wall_y": 64,
        "white_balance": (1, 0.9, 0.8), "width": 32,
    },
    "fm6126a_latch": {
        "chip": "fm6126a", "height": 8, "latch_clocks": 0, "registers": {1: 0x37E0}, "scan": 4,
        "width": 16,
    },
    "fm6373_header": {
        "chip": "fm6373", "frame_header": "sm16380", "grey_bits": 16, "height": 8, "scan": 4,
        "scans": 8, "width": 16,
    },
    "icn2053_grey": {
        "chip": "icn2053", "grey_bits": 14, "height": 8, "scan": 4, "width": 16,
        "registers": {2: (0x7DDB, 0x71DB, 0x5DDB), "low_grey": 2},
    },
    "sm16705pd_matrix": {
        "chip": "sm16705pd", "height": 4, "pin": 15, "serpentine": True,
        "standby_trailer": (0, 63), "trailer": (255, 31), "width": 6,
    },
    "sm16705pd_strings": {
        "chip": "sm16705pd", "auto_write": True, "color_order": "grbyw", "count": (30, 45),
        "pin": (2, 5), "send_twice": True, "stream_format": "rgbwy16", "trailer": "sm16825",
        "trailer_gain": 17, "white_balance": (1, 1, 0.75, 0.5, 0.25),
    },
}
# fmt: on


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_a_version_1_file_opens_and_is_saved_whole(path):
    board = Board()
    board.path("lampcard.json").write_bytes(path.read_bytes())
    board.lampcard.open().save("/again.json")
    for name in ("lampcard.json", "again.json"):
        assert options.read_profile(str(board.path(name))) == VERSION_1[path.stem]


def test_the_kept_files_use_every_setting():
    """A new setting needs a new file there."""
    assert [path.stem for path in FIXTURES] == list(VERSION_1)
    assert {key for settings in VERSION_1.values() for key in settings} == catalog.all_keys()


@pytest.mark.parametrize("name", SAME)
def test_another_spelling_means_the_same(name, tmp_path):
    (tmp_path / "Ü 1.JSON").write_bytes(SAME[name])
    found = options.read_profile(str(tmp_path / "Ü 1.JSON"))
    assert found == MEANING
    assert {key: type(found[key]) for key in found} == {k: type(v) for k, v in MEANING.items()}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(name, tmp_path, capsys):
    data, words = REFUSED[name]
    (tmp_path / "mine.json").write_bytes(data)
    assert main(["profiles", str(tmp_path / "mine.json")]) == 1
    assert re.fullmatch(f"lampcard: .*mine.json: .*{words}.*\n", capsys.readouterr().err)


def test_no_part_of_a_file_passes_for_the_whole():
    for length in range(1, len(CLEAN.strip())):
        with pytest.raises(ValueError, match=r"^line \d+: "):
            parse(CLEAN[:length].encode())


def test_the_largest_table_is_within_the_size_limit():
    settings = merge({}, SMALL | {"width": 256, "height": 128, "pixel_map": range(32768)})
    text = options.profile_text(settings)
    assert json.loads(text)["pixel_map"] == list(range(32768))
    assert parse(text.replace("\n", "\r\n").encode("utf-16")) == settings


@pytest.mark.parametrize(
    ("ending", "last"),
    [("7", 7), ("7,", 7), ("null", -1), ('"0x10"', 16), ("7.0", 7)]
    + [(ending, None) for ending in ("7 8", ",7", "-2", "65543", "7.5", "[7]", "7-")],
)
def test_a_long_table_is_read_as_a_short_one(ending, last):
    for length in (2, 400):
        data = f'{{"chip": "cyt5024", "pixel_map": [{"12, " * length}{ending}\n]}}'.encode()
        if last is None:
            with pytest.raises(ValueError, match="^line 1: |^pixel_map="):
                parse(data)
        else:
            assert list(parse(data)["pixel_map"]) == [12] * length + [last]


def test_a_file_past_the_size_limit_is_refused(capsys):
    board = Board()
    path = board.path("lampcard.json")
    path.write_text(CLEAN.ljust(500_001))
    assert main(["profiles", str(path)]) == 1
    assert "500001 bytes; the limit is 500000" in capsys.readouterr().err
    with pytest.raises(ValueError, match="/lampcard.json: .*500001 bytes; the limit is 500000"):
        board.lampcard.open()


@pytest.mark.parametrize("table", [array("i", [70_000]), array("f", [0.5]), [0, "x"], [-2]])
def test_a_table_of_other_numbers_is_refused(table):
    with pytest.raises(ValueError, match="pixel_map=.*whole number from -1 to 32767"):
        merge({}, SMALL | {"pixel_map": table})


def test_damaged_files_are_refused_or_read_as_json_reads_them():
    outcomes = []
    for data in mutants(1, 3000):
        try:
            settings = parse(data)
        except ValueError:
            settings = None
        outcomes.append(settings is None)
        try:
            plain = json.loads(data, object_pairs_hook=_without_repeats)
            assert merge({}, plain) == settings or b"\\" in data, data
        except ValueError:
            pass
        if settings:
            assert parse(options.profile_text(settings).encode()) == settings, data
            try:
                design(settings, 125_000_000)
            except ValueError:
                pass
    assert 200 < sum(outcomes) < len(outcomes) - 200


def _without_repeats(pairs):
    if len(dict(pairs)) < len(pairs):
        raise ValueError
    return dict(pairs)


@pytest.mark.parametrize("name", profiles.every())
def test_a_built_in_profile_saves_and_reopens_whole(name, capsys):
    board = Board()
    on_board = board.module("lampcard.config.profile_writer")
    on_board.save(board.module("lampcard.chips.profile").builtin(name))
    assert board.module("lampcard.chips.profile").resolve(None, {}) == builtin(name)

    saved = json.loads(board.path("lampcard.json").read_text())
    if "registers" in saved:
        saved["registers"] = {int(key, 16): _hex(v) for key, v in saved["registers"].items()}
    assert saved == profiles.every()[name].settings | {"version": 1}
    assert main(["profiles", name.upper()]) == 0
    assert capsys.readouterr().out == board.path("lampcard.json").read_text()


def _hex(value):
    return int(value, 16) if isinstance(value, str) else tuple(map(_hex, value))


@pytest.mark.parametrize(
    ("words", "changed"),
    [
        ("Brightness=0.5", {"brightness": 0.5}),
        ("white-balance=1,0.5,1", {"white_balance": [1, 0.5, 1]}),
        ("panels=[2,1] mirror=True", {"panels": [2, 1], "mirror": True, "width": 256}),
        ("Registers.0x08=0x7F registers.9=1,2,3", {"registers": {8: 127, 9: (1, 2, 3)}}),
        ('pins.clk=14 pins={"le":15}', {"pins": {"clk": 14, "le": 15}}),
    ],
)
def test_set_takes_typed_values(words, changed):
    expected = merge(builtin("dp3364s-128x64"), changed)
    assert options.settings(_arguments(words)) == expected


def test_set_with_a_chip_starts_from_nothing():
    found = options.settings(_arguments("CHIP=SM16705PD count=3 pin=2"))
    assert found == {"chip": "sm16705pd", "count": 3, "pin": 2}


def _arguments(words):
    return parser("plan").parse_args(["plan", *(f"--set={word}" for word in words.split())])


class Cut(BaseException):
    pass


def failing_save(board, settings, steps, fat, error=Cut):
    """Save on a disk that fails after so many steps: creating a file, a byte, or a rename."""
    files = board.module("lampcard.ports.files")
    left = iter(range(steps))

    def step():
        if next(left, None) is None:
            raise error

    class File:
        def __init__(self, name):
            step()
            self.file = board.path(name).open("w")

        def write(self, text):
            for letter in text:
                step()
                self.file.write(letter)

        def __enter__(self):
            return self

        def __exit__(self, *_):
            self.file.close()

    def rename(old, new):
        step()
        if fat:  # which deletes the target first
            board.path(new).unlink(missing_ok=True)
            step()
        board.path(old).replace(board.path(new))

    files.open = lambda name, mode: File(name) if mode == "w" else board.path(name).open(mode)
    files.os.rename = rename
    try:
        board.module("lampcard.config.profile_writer").save(settings)
    except Cut:
        return False
    return True


def tube(count):
    return {"chip": "cyt5024", "count": count}


@pytest.mark.parametrize("fat", [False, True], ids=["littlefs", "FAT"])
@pytest.mark.parametrize("before", [None, "lampcard.json", "lampcard.json.new"])
def test_a_power_cut_in_save_leaves_the_old_or_the_new(before, fat):
    """The last start is what an earlier cut on FAT leaves."""
    board, new, found = Board(), tube(32) | {"pins": {"clk": 14}}, []
    for steps in itertools.count():
        for path in board.root.iterdir():
            path.unlink()
        if before:
            board.path(before).write_text(options.profile_text(tube(16)))
        done = failing_save(board, new, steps, fat)
        found.append(board.module("lampcard.chips.profile").load())
        if done:
            break
    assert [key for key, _ in itertools.groupby(found)] == [before and tube(16), new]
    assert steps > 60 and [path.name for path in board.root.iterdir()] == ["lampcard.json"]


@pytest.mark.parametrize(("code", "words"), [(errno.ENOSPC, "full"), (errno.EROFS, "read-only")])
def test_a_failed_save_keeps_the_old_and_prints_the_new(code, words, capsys):
    board = Board()
    board.module("lampcard.config.profile_writer").save(tube(16))
    with pytest.raises(OSError, match=words):
        failing_save(board, tube(32), 9, False, OSError(code, "full"))
    assert json.loads(capsys.readouterr().out) == tube(32) | {"version": 1}
    assert board.module("lampcard.chips.profile").load() == tube(16)
