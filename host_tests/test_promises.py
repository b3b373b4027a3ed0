"""What a user installed or stored with an earlier release goes on working.

Saved profiles are in config/test_profiles.py.
"""

import json
from pathlib import Path

import pytest

from lampcard.config import wifi
from lampcard_tools import cli
from lampcard_tools.board import tree
from lampcard_tools.sim.board import Board
from mock_board import MockBoard, files_in, no_pauses, put
from senders import use_files

STORED = Path(__file__).parent / "stored_v1"
PROFILE = b'{"version": 1, "chip": "sm16705pd", "count": 40, "pin": 15, "brightness": 0.25}'
OWN = {
    "boot.py": b"import lampcard.startup\nlampcard.startup.darken()\n",
    "main.py": b"import lampcard\nprint('mine', lampcard.open().brightness)\n",
    "lampcard.json": PROFILE,
}
PROGRAMS = b'"""The PIO programs, assembled. Their source is in pio/."""\n'  # as released
FIRST_RELEASE = {f"lib/lampcard/{name[:-3]}.mpy": b"M\x06old" for name in tree.released()}


def test_flash_leaves_no_module_of_the_first_release(tmp_path, capsys):
    assert "lib/lampcard/ports/micropython.mpy" in FIRST_RELEASE  # a package has that name now
    mock = MockBoard(tmp_path / "board")
    put(mock.root, FIRST_RELEASE | OWN)
    with no_pauses(), mock.serve() as url:
        assert cli.main(["flash", "--port", url]) == 0
    assert mock.files() == tree.micropython() | OWN
    assert not (mock.root / "lib/lampcard/encoders").exists()
    assert "mine 0.25" in capsys.readouterr().out


def test_build_leaves_none_either(tmp_path):
    source = {"lib/lampcard/programs/__init__.py": PROGRAMS}
    put(tmp_path, FIRST_RELEASE | source | OWN)
    assert cli.main(["build", str(tmp_path), "--circuitpython"]) == 0
    assert files_in(tmp_path) == tree.circuitpython() | OWN


def test_the_first_animation_format_plays():
    board, shown = Board(), []
    use_files(board)
    put(
        board.root,
        {"lampcard.json": PROFILE, "lampcard.anim": (STORED / "lampcard.anim").read_bytes()},
    )

    def show(display):
        shown.append((board.now_ns / 1e6, bytes(display.buffer)))
        if len(shown) == 3:
            raise KeyboardInterrupt

    board.module("lampcard.display.device").Device.show = show
    board.power_up()
    first = bytes(range(200))
    second = first[:5] + b"\xff" * 3 + first[8:190] + bytes(10)
    assert [picture for _, picture in shown] == [first, second, first]
    assert [time - shown[0][0] for time, _ in shown] == pytest.approx([0, 50, 70], abs=1.5)


def test_the_first_wifi_file_is_read_whole():
    data = (STORED / "wifi.json").read_bytes()
    assert wifi.parse(data) == json.loads(data)
