"""`lampcard flash`, on a mock board, on a CIRCUITPY drive, and on a real runtime."""

import json
import re
from types import SimpleNamespace

import pytest

import bridge
from lampcard_tools import cli
from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.pico import Pico
from mock_board import MockBoard, files_in, no_pauses, plug_in, port, put

TUNED = b'{"chip": "sm16705pd", "count": 2, "pin": 15, "brightness": 0.4}'
SMALL = ["--profile", "cyt5024-scan4"]
BOOT_OUT = (
    b"Adafruit CircuitPython 9.1.4 on 2024-09-17; Raspberry Pi Pico with rp2040\r\n"
    b"Board ID:raspberry_pi_pico\r\nUID:E661\r\n"
)
CIRCUITPYTHON = {"name": "circuitpython", "version": (9, 1, 4), "platform": "RP2040"}


@pytest.fixture
def flash(capsys, monkeypatch, tmp_path):
    plug_in(monkeypatch, tmp_path)

    def run(mock, *words, status=0):
        if mock:
            with no_pauses(), mock.serve() as url:
                assert cli.main(["flash", "--port", url, *words]) == status
        else:
            assert cli.main(["flash", *words]) == status
        return "".join(capsys.readouterr())

    return run


@pytest.fixture
def mock(tmp_path):
    """A board that is up to date, and has a profile."""
    board = MockBoard(tmp_path / "board")
    put(board.root, tree.micropython() | {"lampcard.json": TUNED})
    return board


def test_a_new_board_gets_what_build_writes_and_lights_up(flash, tmp_path):
    mock = MockBoard(tmp_path / "board")
    said = flash(mock, *SMALL)
    assert cli.main(["build", str(tmp_path / "out"), *SMALL]) == 0
    assert mock.files() == files_in(tmp_path / "out")
    assert "  lampcard: the display is running" in said and 'help()" for more' not in said
    assert mock.board.chip.pio_running()


def test_a_pico_w_has_room_for_the_firmware_unless_the_users_files_take_it(flash, tmp_path):
    mock, own = MockBoard(tmp_path / "board"), {"lampcard.anim": bytes(300_000)}
    mock.blocks = 212
    put(mock.root, own)
    assert "Your own files there take 296 kB" in flash(mock, status=1) and mock.files() == own
    put(mock.root, {"lampcard.anim": bytes(80_000)})
    assert "wrote" in flash(mock)


def test_with_no_profile_the_boards_advice_is_passed_on(flash, mock):
    (mock.root / "lampcard.json").unlink()
    assert "lampcard flash --profile NAME" in flash(mock)


@pytest.mark.parametrize(
    ("mpy", "architecture"),
    [(0x1F06, "armv7m"), (0x2F06, "rv32imc"), (0x32F06, "rv32imc"), (0x1007, None), (0x306, None)],
)
def test_the_board_decides_the_architecture(flash, mock, mpy, architecture):
    """RP2350 on Arm; on RISC-V, without and with flags; a later format; no native code."""
    mock.implementation._mpy = mpy
    flash(mock)
    assert mock.files() == tree.micropython(architecture) | {"lampcard.json": TUNED}


def test_only_what_differs_is_written(flash, mock):
    before = mock.files()
    put(mock.root, {"lib/lampcard/color.mpy": bytes(len(before["lib/lampcard/color.mpy"]))})
    assert "wrote 1 file," in flash(mock)
    assert mock.files() == before
    assert sum("'wb'" in script for script in mock.scripts) == 1


def test_stale_modules_go_and_the_users_files_stay(flash, mock):
    mine = {"lib/lampcard/notes.txt": b"x", "lib/lampcard2/a.py": b"x", "lampcard.py": b""}
    for name in ("main.py", "boot.py"):
        mine[name] = mock.files()[name] + b"print('my %s')\n" % name.encode()
    put(mock.root, mine)
    before = mock.files()
    stale = ("maps.py", "old.mpy", "rows/__init__.py", "x.mpy.lampcard-part")
    put(mock.root, {"lib/lampcard/" + name: b"x" for name in stale})
    said = flash(mock)
    assert mock.files() == before and not (mock.root / "lib/lampcard/rows").exists()
    for words in ("3 stale", "own main.py", "own boot.py", "  my main.py", "lampcard.py in the"):
        assert words in said


@pytest.mark.parametrize("name", ["lampcard.json", "lampcard.json.new"])
@pytest.mark.parametrize("profile", [TUNED[:-1] + b"\n}\n", b"{broken\n}\n"])
def test_a_profile_on_the_board_is_kept(flash, mock, name, profile):
    (mock.root / "lampcard.json").unlink()
    put(mock.root, {name: profile})
    before = mock.files()
    assert "--profile cyt5024-scan4 was NOT applied" in flash(mock, *SMALL)
    assert mock.files() == before


def test_a_replaced_profile_is_copied_aside(flash, mock):
    for _ in range(2):
        flash(mock, *SMALL, "--replace-profile")
        assert json.loads(mock.files()["lampcard.json"])["row_driver"] == "one_hot"
        assert mock.files()["lampcard.old.json"] == TUNED


def test_set_alone_changes_the_boards_profile(flash, mock):
    before = mock.files()
    assert "did you mean count" in flash(mock, "--set", "cuont=3", status=1)
    assert mock.files() == before
    flash(mock, "--set", "count=3")
    changed = json.loads(TUNED) | {"count": 3, "version": 1}
    assert json.loads(mock.files()["lampcard.json"]) == changed


@pytest.mark.parametrize(
    "words", [["--profile", "nope"], [*SMALL, "--set", "scan=3"], ["--replace-profile"]]
)
def test_a_mistake_is_found_before_the_board_is_touched(flash, mock, words):
    flash(mock, *words, status=1)
    assert not mock.scripts


def test_a_cut_at_any_step_loses_nothing_and_can_be_run_again(flash, tmp_path, monkeypatch):
    whole = tree.micropython()
    few = {name: whole[name] for name in whole if name.endswith(("/color.mpy", ".py"))}
    monkeypatch.setattr(tree, "micropython", lambda architecture: few)
    words = [*SMALL, "--replace-profile"]

    def fresh(name):
        mock = MockBoard(tmp_path / str(name))
        put(mock.root, {"lampcard.json": TUNED, "lib/lampcard/maps.py": b"old"})
        return mock

    done = fresh("done")
    flash(done, *words)
    for step in range(1, len(done.scripts) + 1):
        mock = fresh(step)
        mock.cut_at = step
        assert "unplugged" in flash(mock, *words, status=1)
        left = mock.files()
        assert left["lampcard.json"] in (TUNED, done.files()["lampcard.json"])
        assert TUNED in (left["lampcard.json"], left.get("lampcard.old.json"))
        flash(mock, *words)
        assert mock.files() == done.files()


def test_a_full_board_is_explained(flash, mock):
    (mock.root / "lib/lampcard/color.mpy").unlink()
    mock.room = 100
    assert "file system is full" in flash(mock, status=1)


def test_a_circuitpy_drive_is_found(flash, tmp_path):
    drive, there = tmp_path / "media/me/CIRCUITPY", {"boot_out.txt": BOOT_OUT, "code.py": b"hello"}
    put(drive, there | {"lampcard.json": TUNED, "lib/lampcard/color.mpy": b"x"})
    put(tmp_path / "media/me/a copy", there)
    said = flash(None, *SMALL)
    assert files_in(drive) == tree.circuitpython() | there | {"lampcard.json": TUNED}
    assert files_in(tmp_path / "media/me/a copy") == there
    assert "code.py hides main.py" in said and "NOT applied" in said


@pytest.mark.parametrize(("name", "hides"), [("CODE.TXT", True), ("main.txt", False)])
def test_what_hides_main(flash, tmp_path, name, hides):
    """CircuitPython's main.c tries code.txt, code.py, main.py and main.txt, in that order."""
    put(tmp_path / "d", {"boot_out.txt": BOOT_OUT, name: b""})
    assert (f"{name} hides main.py" in flash(None, "--drive", str(tmp_path / "d"))) == hides


def test_a_circuitpython_board_gets_its_own_drive(flash, tmp_path, monkeypatch):
    mock = MockBoard(tmp_path / "board", **CIRCUITPYTHON)
    other = {"boot_out.txt": BOOT_OUT.replace(b"E661", b"AAAA")}
    put(tmp_path / "Volumes/CIRCUITPY", other)
    assert "drive was not found" in flash(mock, status=1)
    assert "another board" in flash(mock, "--drive", str(tmp_path / "Volumes/CIRCUITPY"), status=1)
    put(tmp_path / "Volumes/CIRCUITPY 1", {"boot_out.txt": BOOT_OUT})
    assert "several CIRCUITPY drives" in flash(None, status=1)
    with no_pauses(), mock.serve() as url:
        plug_in(monkeypatch, tmp_path, [port(url, 0x239A, 0x80F4)])
        assert "Restarted" in flash(None)
    assert files_in(tmp_path / "Volumes/CIRCUITPY") == other
    assert "main.py" in files_in(tmp_path / "Volumes/CIRCUITPY 1")


@pytest.mark.parametrize(
    ("banner", "words"),
    [
        (b"", "not a CIRCUITPY drive"),
        (BOOT_OUT.replace(b"9.1.4", b"8.2.10"), "9.1 or newer"),
        (BOOT_OUT.replace(b"rp2040", b"samd51"), "needs an RP2040"),
    ],
)
def test_an_unfit_drive_is_left_alone(flash, tmp_path, banner, words):
    put(tmp_path / "d", {"boot_out.txt": banner})
    assert words in flash(None, "--drive", str(tmp_path / "d"), status=1)
    assert list(files_in(tmp_path / "d")) == ["boot_out.txt"]


def test_no_board(flash):
    assert "no board found" in flash(None, status=1)


def test_on_a_real_runtime_that_is_inside_a_frame(flash, micropython_image):
    whole = tree.micropython(images.board_of(micropython_image).architecture)
    files = {name: whole[name] for name in whole if "/cyt5024/" not in name}
    pico = Pico(micropython_image, files | {"lib/lampcard/a.py": b"", "lib/lampcard/b/c.py": b""})
    profile = TUNED[:-1] + b', "stream": "usb"}'
    pico.run(f"with open('lampcard.json', 'wb') as file: file.write({profile!r})")
    pico.serial.write(b"\x02\x04")
    pico.read_until(b"Ctrl-C stops")
    pico.serial.write(b"Ada\x00\x63\x36" + b"\x03" * 4)  # 100 pixels are promised
    pico.chip.run(2e7)
    assert b">>>" not in pico.serial.received
    with bridge.serve_pico(pico) as url:
        said = flash(None, "--port", url, "--set", "stream=off")
    assert f"wrote {len(whole) - len(files)} files" in said and "the display is running" in said
    found = pico.files()
    assert json.loads(found.pop("lampcard.json"))["stream"] == "off"
    assert found == whole | {"lampcard.old.json": profile}


def at_a_terminal(monkeypatch, answer):
    asked = []
    monkeypatch.setattr("sys.stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr("builtins.input", lambda prompt: asked.append(prompt) or answer)
    return asked


@pytest.fixture
def drive(tmp_path):
    put(tmp_path / "drive", {"boot_out.txt": BOOT_OUT})
    return tmp_path / "drive"


@pytest.mark.parametrize("answer", ["no", "", "yellow"])
def test_a_new_profile_names_its_chips_and_asks(flash, drive, monkeypatch, answer):
    asked = at_a_terminal(monkeypatch, answer)
    said = flash(None, "--drive", str(drive), "--profile", "dp3364s-128x64", status=1)
    assert "DP3364S column chips" in said and "binary" in said and len(asked) == 1
    assert files_in(drive) == {"boot_out.txt": BOOT_OUT}


def test_only_new_signals_are_asked_about(flash, drive, monkeypatch):
    asked, on = at_a_terminal(monkeypatch, " Yes"), ["--drive", str(drive)]
    assert "DP32020" in flash(None, *on, "--profile", "dp3364s-128x64-dp32020", "--yes")
    flash(None, *on, "--set", "brightness=0.2")
    assert not asked
    flash(None, *on, "--set", "row_driver=binary")
    assert len(asked) == 1
    assert json.loads((drive / "lampcard.json").read_text())["row_driver"] == "binary"


def test_what_cannot_fit_is_refused_before_anything_is_written(flash, drive):
    wide = ["--drive", str(drive), "--profile", "dp3364s-128x64", "--set", "width=512"]
    said = flash(None, *wide, status=1)
    needed = int(re.search(r"needs ([\d,]+) bytes", said)[1].replace(",", ""))
    assert needed > 264 * 1024 and "MicroPython: needs a Pico 2" in said
    assert files_in(drive) == {"boot_out.txt": BOOT_OUT}
    put(drive, {"boot_out.txt": BOOT_OUT.replace(b"Pico with rp2040", b"Pico 2 with rp2350a")})
    assert "Saved the profile" in flash(None, *wide)


def test_pimoronis_builds_are_warned_of_and_their_radio_is_known(flash, mock):
    assert "Pimoroni" not in flash(mock)
    mock.implementation._machine = "Interstate 75 (Pico W) with RP2040"
    mock.board.stand_ins["cppmem"] = SimpleNamespace()
    said = flash(mock, "--set", "pin=25", status=1)
    assert "Pimoroni" in said and "wifi" in said
    assert mock.files()["lampcard.json"] == TUNED


def test_another_panels_backup_is_moved_aside(flash, drive):
    other = TUNED.replace(b"2,", b"9,")
    put(drive, {"lampcard.json": TUNED, "lampcard.old.json": other})
    for brightness in (0.1, 0.2):
        flash(None, "--drive", str(drive), "--set", f"brightness={brightness}")
    assert json.loads((drive / "lampcard.old.json").read_text())["brightness"] == 0.1
    assert [path.read_bytes() for path in drive.glob("lampcard.old?.json")] == [other]
