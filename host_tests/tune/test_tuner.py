"""What the tuning page does to a board, with no browser."""

import http.client
import json
import re
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from lampcard.chips import catalog
from lampcard.chips.profile import builtin, parse
from lampcard.config import profiles
from lampcard.display.patterns import PATTERNS
from lampcard_tools.benchmarks.tuning import EmulatedPanel
from lampcard_tools.board import tree
from lampcard_tools.errors import UserError
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from lampcard_tools.tune import controls, symptoms
from lampcard_tools.tune.tuner import Tuner
from rig import SMALL
from tuning import registers_on_the_pins, serving, tuning

CHANGES = [
    ("gain", [10, 20, 30]),
    ("brightness", 0.25),
    ("white_balance", [1, 0.5, 1]),
    ("groups", 2),
    ("row_lead_clocks", 40),
]


@pytest.fixture
def rig(tmp_path):
    with tuning(tmp_path, SMALL) as found:
        yield found


def test_every_chip_has_controls_with_help_and_every_cure_is_one():
    lamps = {(s := builtin(name))["chip"]: s for name in profiles.every()}
    assert sorted(lamps) == catalog.names()
    found = {chip: controls.of(Lamp(settings)) for chip, settings in lamps.items()}
    for chip, each in found.items():
        assert {c.name for c in each.values() if c.group == "Registers"} == set(
            catalog.find(chip).fields()
        )
        assert [c.name for c in each.values() if not re.match("(?!Register 0x).", c.help)] == []
    gain, length = found["dp3364s"]["gain"], found["dp3364s"]["line_length"]
    assert (gain.low, gain.high, gain.value) == (0, 255, [0xBF] * 3)
    assert (length.low, length.high, length.step, length.value) == (4, 512, 4, [256] * 3)  # 10.8.2
    named = {name for symptom in symptoms.SYMPTOMS for name in symptom.names}
    assert named <= {key for each in found.values() for key in each}
    assert {symptom.pattern for symptom in symptoms.SYMPTOMS} <= set(PATTERNS)


def test_advice_leaves_out_what_the_chip_lacks():
    [ghosts] = [each for each in symptoms.SYMPTOMS if each.seen.startswith("Ghosts")]
    assert ghosts.advice_for(controls.of(Lamp(builtin("hub75-64x32")))) == "A longer `blanking_ns`"


def test_the_docs_have_the_pages_table_of_symptoms():
    text = (Path(__file__).parents[2] / "docs" / "tuning.md").read_text(encoding="utf-8")
    assert symptoms.table() in text, "paste in: python -m lampcard_tools.tune.symptoms"


@pytest.mark.parametrize("more", [[], [("color_order", "bgr")]], ids=["live", "reopened"])
def test_the_repl_lines_and_the_download_give_the_same_display_and_undo_goes_back(rig, more):
    mock, tuner = rig
    before, first = mock.files(), tuner.settings
    for name, value in CHANGES + more:
        tuner.change(name, value)
    gains = registers_on_the_pins(mock.board, SMALL)[0x08]
    assert gains == ([30, 20, 10] if more else [10, 20, 30])

    other = Board()
    other.path("lampcard.json").write_text(json.dumps(SMALL))
    other.run("import lampcard; display = lampcard.open()\n" + "\n".join(tuner.state()["lines"]))
    assert other.globals["display"]._settings == parse(tuner.profile_text().encode())
    assert ("gain", "191", "10 20 30") in tuner.state()["differences"]

    for _ in CHANGES + more:
        tuner.undo()
    assert tuner.settings == first and not tuner.state()["differences"]
    sent = registers_on_the_pins(mock.board, SMALL)
    assert (sent[0x08], sent[0x03]) == ([0xBF] * 3, [3] * 3) and mock.files() == before


def test_a_refused_value_has_the_firmwares_message_and_no_value_becomes_code(rig):
    mock, tuner = rig
    before = tuner.state()
    for name, value, words in [
        ("multiplier", 8, "the most is 4"),
        ("groups", [1, 2, 3], "same for every colour"),
        ("refresh_hz", 900_000, "nearest that works"),
        ("gamma", float("nan"), "from 0.2 to 5"),
        ("color_order", "'); print('x", "once each"),
        ("gain", "1; print('x')", "does not take"),
        ("deinit", 1, "no such control"),
    ]:
        with pytest.raises(UserError, match=words):
            tuner.change(name, value)
    assert tuner.state() == before and not any("print('x" in script for script in mock.scripts)


def test_changes_outlast_a_pulled_cable(rig):
    mock, tuner = rig
    tuner.change("gain", 99)
    mock.cut_at = len(mock.scripts) + 1
    tuner.watch()
    assert "unplugged" in tuner.state()["away"] and "0x63" in tuner.profile_text()
    with pytest.raises(UserError, match="not connected"):
        tuner.change("gain", 5)

    mock.board.path("lampcard.json").write_text(json.dumps(SMALL | {"width": 32}))
    tuner.watch()
    assert "another panel" in tuner.state()["away"]
    mock.board.lampcard.release()
    mock.board.path("lampcard.json").write_text(json.dumps(SMALL))
    tuner.watch()
    assert not tuner.state()["away"] and tuner.state()["undo"] == 1
    assert registers_on_the_pins(mock.board, SMALL)[0x08] == [99] * 3


def test_a_board_whose_heap_is_in_pieces_is_reset_and_keeps_its_tuning(rig):
    def no_room(*_, **__):
        raise MemoryError("in pieces")

    mock, tuner = rig
    before = mock.files()
    tuner.change("gain", [10, 20, 30])
    mock.board.lampcard.open = no_room  # until a soft reset loads the firmware anew
    tuner.change("color_order", "bgr")
    assert registers_on_the_pins(mock.board, SMALL)[0x08] == [30, 20, 10]
    assert mock.files() == before


def ask(address, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    connection.request("POST" if body else "GET", path, body, headers)
    response = connection.getresponse()
    return response.status, response.read()


def test_only_its_own_page_is_answered(rig):
    _, tuner = rig
    change = json.dumps({"control": "gain", "value": 7})
    with serving(tuner) as address:
        own = {"X-Token": address.partition("=")[2]}
        for headers in (
            {},
            {"X-Token": "guess"},
            own | {"Host": "lamp.example"},
            own | {"Origin": "http://lamp.example"},
            own | {"Origin": "null"},
        ):
            assert ask(address, "/change", change, **headers)[0] == 403
            assert ask(address, "/state", **headers)[0] == 403
        assert ask(address, "/", Host="lamp.example")[0] == 403
        assert [ask(address, "/change", body, **own)[0] for body in ("[", "1", " " * 5000)] == [
            400,
            400,
            413,
        ]
        assert not tuner.state()["differences"]
        assert ask(address, "/change", change, **own)[0] == 200
        assert b'"0x08": "0x07"' in ask(address, "/lampcard.json", **own)[1]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_the_command_prints_its_address_and_what_is_unsaved():
    words = "-m lampcard_tools tune --simulate --no-browser --profile cyt5024-scan4".split()
    with subprocess.Popen(
        [sys.executable, *words],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a job may ignore it
    ) as command:
        try:
            address = command.stdout.readline().strip()
            token = re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=(\S+)", address)[1]
            body = json.dumps({"control": "brightness", "value": 0.5})
            assert ask(address, "/change", body, **{"X-Token": token})[0] == 200
            command.send_signal(signal.SIGINT)
            assert "display.brightness = 0.5" in command.communicate(timeout=30)[0]
            assert command.returncode == 0
        finally:
            command.kill()


def test_a_real_runtime_is_tuned(micropython_image):
    profile = SMALL | {"dclk_hz": 1_000_000, "pixel_map": list(range(128))[::-1]}
    pico = Pico(
        micropython_image,
        tree.micropython(images.board_of(micropython_image).architecture)
        | {"lampcard.json": json.dumps(profile).encode()},
    )
    tuner = Tuner(EmulatedPanel(pico))
    for name, value in [*CHANGES, ("color_order", "bgr"), ("current_ma", 10)]:
        tuner.change(name, value)
    tuner.undo()
    tuner.save()
    assert pico.value("(display.registers.gain, display.brightness)") == ((10, 20, 30), 0.25)
    saved = json.loads(pico.files()["lampcard.json"])
    assert (saved["color_order"], saved["pixel_map"]) == ("bgr", profile["pixel_map"])
    assert not tuner.state()["differences"]
