"""`lampcard build`."""

import json
import re

import pytest

from lampcard_tools import cli
from lampcard_tools.board import stamp, tree
from lampcard_tools.sources import FIRMWARE, board_script
from mock_board import files_in, put

MODULES = {path.relative_to(FIRMWARE).as_posix()[:-3] for path in FIRMWARE.rglob("*.py")}
HOST = {"ports/absent", "ports/interfaces", "ports/viper_types", "config/types", "display/types"}
HOST.add("config/setting_help")
TWINS = {"encoding/encoder_viper", "encoding/twin"}
TWINS |= {f"display/{name}" for name in ("painter_viper", "painter_plain", "font")}
THUMB = {
    "ports/micropython/call_thumb",
    *(f"encoding/thumb{n}" for n in ("", "_assembler", "_kernel", "_levels")),
    *(f"display/thumb_{n}" for n in ("loops", "painter")),
}


def build(folder, *words):
    assert cli.main(["build", str(folder), *words]) == 0
    return files_in(folder)


def modules(files, suffix):
    assert all(name.endswith(suffix) for name in files if name.startswith("lib/"))
    assert {name for name in files if not name.startswith("lib/")} == {"boot.py", "main.py"}
    return {name[13 : -len(suffix)] for name in files if name.startswith("lib/lampcard/")}


# The architectures' numbers are those of py/persistentcode.h.
@pytest.mark.parametrize(
    ("words", "number", "left_out"),
    [
        ([], 4, TWINS),
        (["--arch", "armv7m"], 5, TWINS),
        (["--arch", "rv32imc"], 11, THUMB),
    ],
)
def test_a_micropython_tree(tmp_path, words, number, left_out):
    files = build(tmp_path / "new" / "folder", *words)
    others = {name for name in MODULES if "circuitpython" in name} | HOST
    assert modules(files, ".mpy") == MODULES - others - left_out
    headers = {data[:3] for name, data in files.items() if name.endswith(".mpy")}
    assert headers == {b"M\x06\x00", b"M\x06" + bytes([number << 2 | 3])}


def test_a_circuitpython_tree(tmp_path):
    left_out = HOST | {name for name in MODULES if name.startswith("ports/micropython/")}
    left_out |= {"display/painter_viper", "content/loops_viper", "encoding/encoder_viper"}
    files = build(tmp_path, "--circuitpython")
    assert modules(files, ".mpy") == MODULES - left_out
    assert {data[:3] for name, data in files.items() if "/" in name} == {b"C\x06\x00"}
    assert files["main.py"].startswith(board_script("main.py").read_bytes())
    files = build(tmp_path, "--circuitpython", "--source")
    assert modules(files, ".py") == MODULES - left_out
    assert files["lib/lampcard/color.py"] == (FIRMWARE / "color.py").read_bytes()


def test_another_target_leaves_nothing_of_the_last(tmp_path):
    for words in (["--arch", "rv32imc"], ["--circuitpython"], []):
        files = build(tmp_path, *words)
    assert files == tree.micropython("armv6m")


def test_files_that_it_did_not_write_stay(tmp_path, capsys):
    mine = {
        "main.py": b"print('mine')",
        "notes.txt": b"x",
        "lib/other.py": b"x",
        "lib/lampcard/mine.py": b"x",
        "lib/lampcard/mine.mpy": b"M\x06",
        "lib/lampcard/color.py": b"# edited",
        "lampcard.json": b"{broken",
    }
    put(tmp_path, mine)
    assert build(tmp_path) == tree.micropython() | mine
    said = capsys.readouterr().out
    assert "Kept your own main.py" in said and "left lib/lampcard/color.py" in said


def test_profiles(tmp_path):
    files = build(tmp_path, "--profile", "dp3364s-64x32")
    files = build(tmp_path, "--profile", "hub75-64x32", "--set", "brightness=0.25")
    wanted = {"chip": "cyt5024", "width": 64, "height": 32, "scan": 16, "brightness": 0.25}
    assert json.loads(files["lampcard.json"]) == wanted | {"version": 1}
    assert "lampcard.old.json" not in files
    for name in ("hub75-64x64", "dp3364s-64x32"):
        assert build(tmp_path, "--profile", name)["lampcard.old.json"] == files["lampcard.json"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--profile", "dp3364-128x64"], "did you mean"),
        (["--profile", "hub75-64x32", "--set", "scan=5"], "scan"),
        (["--set", "brightness=0.5"], "no saved profile"),
    ],
)
def test_a_mistake_writes_nothing(tmp_path, capsys, words, said):
    assert cli.main(["build", str(tmp_path / "out"), *words]) == 1
    assert said in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_unfit_folders_are_refused(tmp_path, capsys):
    put(tmp_path, {"file": b"x"})
    for folder in (tmp_path / "file", tmp_path / "file" / "below", board_script("main.py").parent):
        assert cli.main(["build", str(folder)]) == 1
        assert re.fullmatch("lampcard: .*\n", capsys.readouterr().err)


def test_our_scripts_are_told_from_a_users():
    ours = tree.micropython()["main.py"]
    text = ours.decode()
    # The digest is that of sha256sum, for the text "import lampcard".
    other_release = (
        b"import lampcard\n# lampcard updates this file until you edit it: ff34eaf7b53082ed\n"
    )
    for same in (
        ours,
        other_release,
        board_script("main.py").read_bytes(),
        text.replace("\n", " \r\n").encode("utf-8-sig"),
        text.encode("utf-16"),
        b"",
    ):
        assert stamp.replaceable(same, ours)
    for edited in (
        ours + b"display.fill(0)\n",
        ours.replace(b"greet()", b"greet(); display.fill(0)"),
        b"# my note\n" + other_release,
        b"import lampcard\n",
        b"\xff\x00\x80",
    ):
        assert not stamp.replaceable(edited, ours)
