"""`lampcard setup` from end to end: the firmware drives pins, a model turns them into light,
and a simulated person answers from that light alone."""

import json
import os
import random
import re
import shlex
import threading
from types import SimpleNamespace

import numpy as np
import pytest

import bridge
from lampcard.chips import catalog
from lampcard.chips.profile import builtin, merge, parse
from lampcard.planning import pixel_maps
from lampcard_tools import cli, options
from lampcard_tools.board import link, tree
from lampcard_tools.bringup import cures, panel
from lampcard_tools.errors import UserError
from lampcard_tools.sim import images
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from mock_board import MockBoard, no_pauses, put
from simulated_user import Eyes, Person

# Short frames, for the emulator's sake.
QUICK = ["--set", "bits=3", "--set", "gamma=1"]
PLAIN = {"chip": "cyt5024", "width": 16, "height": 4, "scan": 2}
KNOWN = ["--set", "chip=cyt5024", "--set", "row_driver=binary", "--set", "refresh_hz=30000"]
BRISK = ["--set", "fps=1000", "--set", "dclk_hz=4000000"]
OLD = b'{"chip": "sm16705pd", "count": 2, "pin": 15}'


class Bench:
    def __init__(self, folder, monkeypatch, capsys):
        self.mock, self._monkeypatch, self._capsys = MockBoard(folder), monkeypatch, capsys
        put(folder, {"lib/lampcard/__init__.mpy": b""})

    def run(self, truth, *words, says=None, slips=None, quick=QUICK):
        self.truth = merge({}, truth)
        self.eyes = Eyes(self.mock, self.truth)
        says = {
            "connected": truth.get("board", "1"),
            "printed on the": "don't know",
            "printed on its": "don't know",
            "wide and high": "{width}x{height}".format(**truth),
        } | (says or {})
        self.person = Person(self.eyes, lambda: self._capsys.readouterr().out, says, slips)
        self._monkeypatch.setattr("builtins.input", self.person)
        with no_pauses(), self.mock.serve() as url:
            status = cli.main(["setup", "--port", url, *quick, *words])
        self.said = self.person.screen + "".join(self._capsys.readouterr())
        return status

    def found(self):
        """The saved profile, which must put every LED where the true one does."""
        found = parse(self.mock.files()["lampcard.json"])
        ours, true = Lamp(found), self.eyes.lamp
        assert (ours.family, ours.signals) == (true.family, true.signals)
        assert ours.leds.keys() == true.leds.keys()
        for lane in true.leds:
            assert np.array_equal(ours.leds[lane], true.leds[lane])
        assert not self.eyes.faults[-1], "the test card's waveform does not suit the panel"
        return found

    def assert_untouched(self, profile=None):
        assert self.mock.files().get("lampcard.json") == profile
        assert not self.mock.board.chip.pio_running()
        self.eyes.glimpse = None
        assert not self.eyes.see().any()


@pytest.fixture
def bench(tmp_path, monkeypatch, capsys):
    return Bench(tmp_path, monkeypatch, capsys)


def draw_panel(seed):
    """The seed takes the chips and the row drivers in turn, and draws the rest."""
    draw = random.Random(seed)
    kinds = ["binary", "shift", "one_hot", "sm5266", "shift_blank"]
    while True:
        width, height = draw.choice([(16, 8), (16, 16), (32, 8), (24, 8)])
        truth = {
            "chip": ["cyt5024", "dp3364s"][seed % 2],
            "row_driver": kinds[seed % 5],
            "scan": draw.choice([2, 4, 8]),
            "color_order": "".join(draw.sample("rgb", 3)),
            "pixel_map": draw.choice([*pixel_maps.TILES, *pixel_maps.HALVES]),
            "rotation": draw.choice([0, 0, 180, 90, 270]),
            "mirror": draw.random() < 0.3,
            "board": draw.choice(["interstate75", "waveshare"]),
        }
        if truth["row_driver"] == "one_hot":
            truth["select_polarity"] = draw.choice(["high", "low"])
        turned = truth["rotation"] % 180
        truth["width"], truth["height"] = (height, width) if turned else (width, height)
        try:
            options.design(merge({}, truth))
            return truth
        except UserError:
            pass


@pytest.mark.parametrize("seed", range(int(os.environ.get("LAMPCARD_PANELS", 5))))
def test_a_random_panel_is_found(bench, seed):
    truth = draw_panel(seed)
    assert bench.run(truth, "--set", "registers.groups=1") == 0, bench.said
    bench.found()
    assert len(bench.person.asked) <= 30
    if truth["row_driver"] in ("shift", "shift_blank"):
        assert not any("rows_overlap" in faults for faults in bench.eyes.faults)


def test_a_map_with_no_name_is_walked_and_saved_as_a_table(bench):
    """Address lines A and B are crossed, which no tile can say."""
    rows = np.array([0, 2, 1, 3, 4, 6, 5, 7])
    table = (rows[:, None] * 16 + np.arange(16)).ravel().tolist()
    truth = PLAIN | {"height": 8, "scan": 4, "pixel_map": table}
    assert bench.run(truth, *KNOWN[:4], "--set", "refresh_hz=15000") == 0, bench.said
    assert list(bench.found()["pixel_map"]) == table


def test_a_profile_gives_what_setup_does_not_look_for(bench):
    truth = builtin("hub12-32x16") | {"height": 8, "scan": 2, "rotation": 180}
    words = ["--profile", "hub12-32x16", "--set", "height=8", "--set", "refresh_hz=8000"]
    assert bench.run(truth, *words) == 0, bench.said
    assert bench.found()["oe_polarity"] == "high"
    assert not any("colour" in text or "wide" in text for text in bench.person.asked)


def test_a_two_colour_panel(bench):
    truth = PLAIN | {"color_order": "gr"}
    assert bench.run(truth, *KNOWN, says={"only red and green": "yes"}) == 0, bench.said
    assert bench.found()["color_order"] == "gr"


def test_unclear_answers_are_asked_again(bench):
    nonsense = iter(["", "again", "7", "²", "maybe", "-1", "9" * 5000, "0x0", "1,2,3"] * 9)

    def mumble(number, text, answer):
        return next(nonsense) if number % 2 and "dashes" not in text else f" {answer.upper()}. "

    assert bench.run(PLAIN, *KNOWN, slips=mumble) == 0, bench.said
    bench.found()


@pytest.mark.parametrize("mended_by", ["back", "the test card"])
def test_a_wrong_answer_can_be_mended(bench, mended_by):
    wrong = ["green", "back"] if mended_by == "back" else ["green", "red"]

    def slip(number, text, answer):
        return wrong.pop(0) if wrong and "What colour" in text else answer

    assert bench.run(PLAIN, *KNOWN, says={"patterns again": "yes"}, slips=slip) == 0, bench.said
    assert "color_order" not in bench.found()
    assert sum("wide and high" in text for text in bench.person.asked) == 1
    assert ("patterns again" in bench.said) == (mended_by != "back")


@pytest.mark.parametrize(
    ("ending", "at", "status"),
    [(EOFError, "What lights", 1), (KeyboardInterrupt, "colour", 130), ("quit", "diagonal", 1)],
)
def test_leaving_early_darkens_the_panel_and_loses_nothing(bench, ending, at, status):
    def leave(number, text, answer):
        if at in text and not isinstance(ending, str):
            raise ending
        return ending if at in text else answer

    put(bench.mock.root, {"lampcard.json": OLD})
    assert bench.run(PLAIN, *KNOWN, slips=leave) == status
    bench.assert_untouched(OLD)
    if ending == "quit":
        words = shlex.split(re.search("lampcard setup (--.*)", bench.said)[1])
        assert bench.run(PLAIN, *words, says={"Replace it": "yes"}) == 0
        assert not any("colour" in text or "wide" in text for text in bench.person.asked)
        bench.found()
        assert bench.mock.files()["lampcard.old.json"] == OLD


def test_a_profile_is_not_replaced_against_the_users_will(bench):
    put(bench.mock.root, {"lampcard.json": OLD})
    assert bench.run(PLAIN, *KNOWN, says={"Replace it": "no"}) == 0
    bench.assert_untouched(OLD)
    assert json.loads(re.search(r"(?s)\{\n.*\n\}", bench.said)[0])["scan"] == 2


def test_a_dead_panel_gets_advice(bench):
    assert bench.run(PLAIN, *KNOWN, says={"What lights up": "nothing"}) == 1
    assert "5 V supply" in bench.said
    bench.assert_untouched()


SPWM = PLAIN | {"chip": "dp3364s"}
NAMED = {"printed on the": "DP3364SA", "printed on its": "RUC7258D", "off and on": "done"}


@pytest.mark.parametrize(
    ("symptom", "needs", "kept"),
    [
        ("noise", ["'dclk_hz': 8000000"], {"dclk_hz"}),
        ("nothing", ["'edge_command': 'none'"], {"edge_command"}),
        ("nothing", ["'edge_command': 'clocks'", "8000000"], {"edge_command", "dclk_hz"}),
        ("noise", ["12: 136"], {"registers"}),
    ],
)
def test_the_cure_that_works_is_kept(bench, symptom, needs, kept):
    """No model is this fussy, so the person reports the symptom until the board gets the cure."""

    def fussy(number, text, answer):
        opened = [script for script in bench.mock.scripts if "lampcard.open(" in script]
        cured = opened and all(words in opened[-1] for words in needs)
        return symptom if "What lights" in text and not cured else answer

    words = ["--set", "registers.groups=1"]
    assert bench.run(SPWM, *words, says=NAMED, slips=fussy) == 0, bench.said
    found = parse(bench.mock.files()["lampcard.json"])
    changed = found.keys() & {"dclk_hz", "edge_command", "row_polarity"}
    assert changed | ({"registers"} if len(found["registers"]) > 1 else set()) == kept
    assert not any("'shift'" in script for script in bench.mock.scripts)


def test_the_cures_come_in_order_and_leave_what_was_set():
    def tried(fixed):
        return [cure.changes for cure in cures.in_order(("dp3364s",), fixed, fixed)]

    slow = {"dclk_hz": 8_000_000}
    others = [{"edge_command": "clocks"}, {"edge_command": "none"}, {"row_polarity": "low"}]
    assert tried({})[:4] == [slow] + [slow | other for other in others]
    assert len({str(changes["registers"]) for changes in tried({})[4:]}) == 4
    left = tried({"dclk_hz": 20_000_000, "edge_command": "none"})
    assert left[0] == others[2] and all(list(changes) == ["registers"] for changes in left[1:])


@pytest.mark.parametrize("chip", ["fm6126a", "fm6373", "icn2053"])
def test_the_family_is_found_when_the_name_cannot_be_read(bench, chip):
    words = ["--set", "row_driver=binary", "--set", "color_order=rgb", "--set", "gamma=1"]
    words += {"fm6126a": ["--set", "refresh_hz=8000"], "icn2053": BRISK}.get(chip, [])
    assert bench.run(PLAIN | {"chip": chip}, *words, quick=[]) == 0, bench.said
    assert bench.found()["chip"] == chip


def test_registers_that_an_earlier_pattern_wrote_do_not_mislead(bench):
    """The first signals light an FM6126A too, from its own until the power goes."""

    def remembering(number, text, answer):
        asked = [each for each in bench.person.asked if "What lights" in each]
        if "What lights" in text and len(asked) <= 2:
            return ["nothing", "only thin"][len(asked) - 1]
        if "off and on" in text:
            bench.eyes.lamp = Lamp(bench.truth | {"chip": "fm6126a"})
        return answer

    words = ["--set", "color_order=rgb", "--set", "refresh_hz=30000"]
    assert bench.run(PLAIN, *words, says={"off and on": "done"}, slips=remembering) == 0, bench.said
    assert bench.found()["chip"] == "fm6126a"


def test_greys_that_wrap_round_get_fewer_bits(bench):
    def wrapping(number, text, answer):
        opened = [script for script in bench.mock.scripts if "lampcard.open(" in script]
        return "no" if "brighten" in text and "'grey_bits': 13" not in opened[-1] else answer

    words = ["--set", "chip=icn2053", "--set", "row_driver=binary", "--set", "color_order=rgb"]
    truth = PLAIN | {"chip": "icn2053"}
    assert bench.run(truth, *words, *BRISK, quick=[], slips=wrapping) == 0, bench.said
    assert bench.found()["grey_bits"] == 13


@pytest.mark.parametrize("chip", sorted(set(catalog.names()) - {"sm16705pd"}))
def test_every_chip_has_cures_that_it_accepts(chip):
    panel_of = {"chip": chip, "width": 64, "height": 32, "scan": 16}
    found = cures.in_order((chip,), panel_of, ())
    assert found[0].changes["dclk_hz"] == 8_000_000
    assert len({str(cure.changes) for cure in found}) == len(found)
    for cure in found:
        options.design(panel.probing(merge(panel_of, cure.changes)))


def test_names_that_cannot_be_used_are_explained(bench):
    typed = ["74HC245", "SM16380SC", "DP32020A", "XY99", "sm16705pd", "fm6124dj", "I don’t know"]

    def read_out(number, text, answer):
        return typed.pop(0) if "printed on" in text else answer

    truth = PLAIN | {"row_driver": "ab", "height": 8, "scan": 4}
    assert bench.run(truth, "--set", "refresh_hz=8000", slips=read_out) == 0, bench.said
    said = " ".join(bench.said.split())
    for words in ("only buffers", "not supported", "drives the rows", "not known", "for strings"):
        assert words in said
    assert bench.found()["row_driver"] == "ab"


def test_a_board_without_the_firmware(bench):
    (bench.mock.root / "lib/lampcard/__init__.mpy").unlink()
    assert bench.run(PLAIN) == 1
    assert "run lampcard flash" in bench.said and not bench.person.asked


@pytest.mark.parametrize(
    ("word", "said"),
    [
        ("sacn=4", "did you mean scan"),
        ("scan=0", "scan"),
        ("chip=sm16705pd", "is for panels"),
        ("panels=2,1", "one panel alone"),
    ],
)
def test_bad_options_are_refused_before_the_board_is_touched(bench, word, said):
    assert bench.run(PLAIN, "--set", word, quick=[]) == 1
    assert said in bench.said and not bench.mock.scripts


def test_an_impossible_size_is_explained(bench):
    assert bench.run(PLAIN, says={"wide and high": "131x67"}) == 1
    assert "131x67 does not divide" in bench.said


def test_on_a_real_runtime(micropython_image, monkeypatch, capsys):
    """The table makes setup use every script that it has."""
    rows = np.array([0, 1, 3, 2])
    truth = merge(PLAIN, {"pixel_map": (rows[:, None] * 16 + np.arange(16)).ravel().tolist()})
    files = tree.micropython(images.board_of(micropython_image).architecture)
    pico, lamp, lock = Pico(micropython_image, files), Lamp(truth), threading.Lock()
    run = pico.chip.run

    def run_alone(*arguments):
        with lock:
            return run(*arguments)

    def see():
        """A glance is over by now, and is all that the recording holds."""
        with lock:
            start = 0
            if pico.chip.pio_running():
                run(8e6)  # frames this small lie whole in the FIFOs, several deep
                start = pico.chip.now_ns - 1.1e6
            light = lamp.watch(pico.chip.trace(lamp.signals), from_power_up=False).light(start)
            if not pico.chip.pio_running():
                pico.chip.forget()
            return lamp.picture(light) > 0

    says = {"connected": "1", "wide and high": "16x4"}
    person = Person(SimpleNamespace(see=see), lambda: capsys.readouterr().out, says)
    monkeypatch.setattr("builtins.input", person)
    monkeypatch.setattr(pico.chip, "run", run_alone)
    monkeypatch.setattr(panel, "GLANCE_S", 0.004)
    with bridge.serve_pico(pico) as url:
        assert cli.main(["setup", "--port", url, *QUICK, *KNOWN[:4]]) == 0, person.screen
    assert "the display is running" in capsys.readouterr().out
    assert parse(pico.files()["lampcard.json"])["pixel_map"] == truth["pixel_map"]


@pytest.mark.parametrize(("width", "height"), [(64, 32), (128, 64)])
def test_circuitpython_shows_one_pattern_after_another(
    circuitpython_image, monkeypatch, width, height
):
    """On a Pico, the second display finds the heap in pieces."""
    circuit = at_repl(circuitpython_image)
    if circuit.chip.board.name == "Pico W" and width > 64:
        pytest.skip("it does not fit")
    settings = {"chip": "dp3364s", "width": width, "height": height, "scan": height // 2}
    settings |= {"dclk_hz": 1_000_000}  # the emulator's time goes on PIO's edges
    monkeypatch.setattr(panel, "GLANCE_S", 0.004)
    with bridge.serve_pico(circuit) as url, link.connect(url) as board:
        patterns = panel.Panel(board)
        patterns.glance(settings, range(width * height))
        patterns.light(settings, range(0, width * height, 41), 0x0000FF)
        lit = [board.value(f"_=_lc_panel.pixel({n},0)\nprint(_)") for n in (40, 41)]
        assert lit == [(0, 0, 0), (0, 0, 255)]
        patterns.card(settings)
        assert circuit.chip.pio_running()
        patterns.dark()
        assert not circuit.chip.pio_running()
