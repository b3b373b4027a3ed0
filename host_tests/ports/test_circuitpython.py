"""The CircuitPython port, on the simulated board with stand-ins for that runtime's modules."""

import errno
from array import array
from types import SimpleNamespace

import numpy as np
import pytest

from boards import DISPLAYS, lit
from circuit_board import CircuitBoard
from lampcard.chips.sm16705pd import pio_programs
from lampcard_tools.sim.board import Board

STRING = DISPLAYS["sm16705pd"][0]
PANEL = DISPLAYS["cyt5024"][0]
OE = 1 << 13  # of the panel; it idles high


def rate(timing):
    return getattr(timing, "fps", 0) or timing.refresh_hz


def released(board):
    chip = board.chip
    return not (board.pins or board.machines or chip.busy_channels() or chip.pio_running())


def test_both_ports_have_the_same_names():
    def names(board):
        port = board.module("lampcard.ports").port
        own = {k for k, v in vars(port).items() if getattr(v, "__module__", "") == port.__name__}
        return {name for name in own | set(getattr(port, "__all__", ())) if name[0] != "_"}, port

    wanted, _ = names(Board())
    _, port = names(CircuitBoard())
    wanted |= {"HARDWARE", "VIPER", "WIFI_PINS", "WORKING_BYTES", "OUTLIVES_RESET", "pause"}
    wanted.remove("send_bits")  # only for what outlives a reset
    assert [name for name in wanted if not hasattr(port, name)] == []


@pytest.mark.parametrize("chip", DISPLAYS)
def test_the_lamp_shows_the_picture(chip):
    board = CircuitBoard()
    rig, levels = lit(board, chip)
    assert np.array_equal(rig.seen(), levels)
    rig.display.deinit()
    assert released(board)


@pytest.mark.parametrize("chip", ["dp3364s", "cyt5024", "sm16705pd"])
def test_the_waveform_is_that_of_micropython(chip):
    def steady(board):
        rig, _ = lit(board, chip)
        rig.frames(3.2)
        trace = rig.trace()
        trace = trace.between(trace.edges("CLK" if "CLK" in trace.signals else "D1")[0])
        trace = trace.between(0, trace.times[0] + 2.5e9 / rate(rig.display.timing))
        return np.round(np.diff(trace.times)).tolist(), trace.levels.tolist()

    assert steady(CircuitBoard()) == steady(Board())


def test_an_unknown_object_layout_is_never_jumped_to(capsys):
    board = CircuitBoard()
    rig, levels = lit(board, "cyt5024")
    rig.display.configure(refresh_hz=1500)
    board.chip.forget()
    assert np.array_equal(rig.seen(), levels) and board.chip.cpu_cycles == 0
    assert capsys.readouterr().out.count("cannot call the fast encoder") == 1


@pytest.mark.parametrize("interrupts", [0, 1, 3])
def test_the_end_of_the_script_leaves_nothing_running(interrupts):
    board = CircuitBoard()
    rig, _ = lit(board, "cyt5024")
    left = [KeyboardInterrupt] * interrupts

    def interrupt():
        if left:
            raise left.pop()

    board.on_wait = interrupt
    board.end_script()
    assert released(board) and len(left) < max(interrupts, 1)
    assert board.chip.levels() == OE


def test_the_end_of_the_script_sends_a_string_black():
    board = CircuitBoard()
    rig, _ = lit(board, "sm16705pd")
    assert rig.seen().any()
    board.end_script()
    board.wait_ns(1e6)
    assert not rig.lamp.seen(rig.watch()).any()


def test_a_released_pin_holds_its_level_and_is_free():
    board = CircuitBoard()
    board.lampcard.open(PANEL).deinit()
    assert board.chip.levels() == OE
    board.digital("GP13")
    assert board.chip.levels() == 0


def test_a_pin_in_use_is_refused_and_nothing_leaks():
    board = CircuitBoard()
    other = board.digital("GP4")
    with pytest.raises(ValueError, match="GP4 is in use"):
        board.lampcard.open(STRING)
    other.deinit()
    assert released(board)
    rig, levels = lit(board, "sm16705pd")
    assert np.array_equal(rig.seen(), levels)


def test_a_pico_w_keeps_its_wifi_pins():
    board = CircuitBoard()
    board.absent.remove("cyw43")
    board.stand_ins["cyw43"] = SimpleNamespace()
    with pytest.raises(ValueError, match="GP29, which this board's wifi uses"):
        board.lampcard.open(STRING, pin=29, count=3)


def test_other_users_of_pio_and_dma_are_left_alone():
    board = CircuitBoard()
    theirs = [array("H", [0xA042] * 20), array("H", [0xA042] * 4)]
    for program in theirs:
        board.state_machine(program, 10_000).stop()
    before = dict(board.machines)
    board.chip.write(0x50000000 + 0x40 * 11 + 0x10, 11 << 11 | 1)  # channel 11 is enabled
    rig, levels = lit(board, "dp3364s")
    engine = rig.display._driver.engine
    assert engine.pio.block == 0
    assert engine.channels == [10, 9, 8, 7]
    assert np.array_equal(rig.seen(), levels)
    rig.display.deinit()
    assert board.machines == before


def test_with_no_room_in_pio_nothing_stays_claimed():
    board = CircuitBoard()
    for length in (29, 30):
        board.state_machine(array("H", [0xA042] * length), 10_000).stop()
    with pytest.raises(OSError, match="no PIO block"):
        board.lampcard.open(STRING)
    assert len(board.machines) == 2 and not board.pins


def test_two_displays_run_side_by_side():
    board = CircuitBoard()
    panel, panel_levels = lit(board, "cyt5024")
    string, string_levels = lit(board, "sm16705pd", pin=[16, 18])
    assert np.array_equal(string.seen(), string_levels)
    assert np.array_equal(panel.seen(), panel_levels)


def test_two_displays_of_one_chip_have_their_own_instructions():
    """Loading the second program over the first would change the first display's timing."""
    board = CircuitBoard()
    first, levels = lit(board, "sm16705pd")
    second, _ = lit(board, "sm16705pd", pin=[16, 18])
    one, other = (rig.display._driver.engine.pio for rig in (first, second))
    assert one.block == other.block and abs(one.offset - other.offset) >= len(pio_programs.SEND)
    assert np.array_equal(first.seen(), levels)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda b: setattr(b.stand_ins["sys"].implementation, "version", (9, 0, 5)), "9.1 or new"),
        (lambda b: b.absent.add("rp2pio"), "RP2040 or RP2350 build.*rp2pio"),
        (lambda b: b.absent.add("memorymap"), "RP2040 or RP2350 build.*memorymap"),
        (lambda b: setattr(b, "items_at", 8), "cannot find a buffer's address"),
        (lambda b: b.builtins.update(id=lambda buffer: 0x11000100), "PSRAM"),
    ],
)
def test_an_unfit_runtime_is_refused_before_any_pin_moves(spoil, complaint):
    board = CircuitBoard()
    spoil(board)
    with pytest.raises(OSError, match=complaint):
        board.lampcard.open(STRING)
    assert board.chip.driven == 0


def test_a_display_too_big_is_refused_at_once():
    board = CircuitBoard(heap_bytes=110_000)  # what is left of an RP2040's heap by then
    with pytest.raises(MemoryError, match="this display needs"):
        board.lampcard.open("dp3364s-128x64", width=192)
    assert released(board)


def test_framebuf_says_that_there_is_none():
    display = CircuitBoard().lampcard.open(PANEL, pixel_format="rgb565")
    with pytest.raises(ValueError, match="CircuitPython has no framebuf"):
        display.framebuf  # noqa: B018


def test_save_on_a_read_only_drive_prints_the_profile(capsys):
    board = CircuitBoard()
    display = board.lampcard.open(STRING)

    def read_only(path, mode):
        raise OSError(errno.EROFS, "Read-only filesystem")

    board.builtins["open"] = read_only
    with pytest.raises(OSError, match="as lampcard.json on the CIRCUITPY drive"):
        display.save()
    assert '"chip": "sm16705pd"' in capsys.readouterr().out


GOOD = '{"chip": "sm16705pd", "count": 3, "pin": 2}'


def run_main(board, profile):
    """Whether main.py was still running when Ctrl-C came."""
    if profile:
        board.path("lampcard.json").write_text(profile)

    def sleep(seconds):
        raise KeyboardInterrupt

    board.stand_ins["time"].sleep = sleep
    try:
        board.power_up()
    except KeyboardInterrupt:
        return True
    return False


@pytest.mark.parametrize(
    ("profile", "channel"), [(GOOD, 1), (None, 2), ('{"chip": "nonesuch"}', 0), ("{", 0)]
)
def test_the_neopixel_is_green_blue_or_red(profile, channel):
    board = CircuitBoard(neopixel="GP16")
    assert run_main(board, profile)
    assert [np.flatnonzero(color).tolist() for color in board.colors] == [[channel]]
    assert "GP16" not in board.pins


@pytest.mark.parametrize(("profile", "kept"), [(GOOD, True), (None, False)])
def test_with_no_neopixel_main_stays_only_for_a_display(profile, kept):
    assert run_main(CircuitBoard(), profile) == kept


def test_main_runs_without_the_neopixel_library(capsys):
    board = CircuitBoard(neopixel="GP16")
    board.absent.add("neopixel")
    assert run_main(board, GOOD)
    assert "circup install neopixel" in capsys.readouterr().out


def test_the_display_may_have_the_neopixel_pin():
    board = CircuitBoard(neopixel="GP2")
    assert run_main(board, GOOD)
    assert board.colors == [] and board.chip.pio_running()
