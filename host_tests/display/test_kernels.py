"""The drawing code in Thumb and in viper, against its plain twin."""

import inspect
import runpy
import sys
from binascii import crc32
from pathlib import Path

import pytest

from drawing_cases import FORMATS, attempt, calls
from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sources import FIRMWARE
from thumb_core import thumb_painter

BUILD = runpy.run_path(str(Path(__file__).parents[2] / "kernels" / "build.py"))


def test_the_generated_modules_are_current():
    for path, text in BUILD["modules"]().items():
        assert (FIRMWARE / path).read_text() == text, "run python kernels/build.py"


def viper_painter(board, display):
    viper = board.module("lampcard.display.painter_viper").ViperPainter
    return viper(display.buffer, display._picture)


def cases(display, seed, count):
    return list(calls(seed, count, display.width, display.height, display._picture.pixel_bytes))


def outcomes(methods, display, asked):
    """Of each call: what it returns or raises, and the pixels after it."""
    buffer = display.buffer
    buffer[:] = bytes(n % 251 for n in range(len(buffer)))
    return [
        (attempt(getattr(methods, name), buffer, *given), crc32(buffer)) for name, *given in asked
    ]


def same(found, wanted, asked):
    for one, other, call in zip(found, wanted, asked, strict=True):
        assert one == other, call
    assert len(set(wanted)) > len(wanted) / 4


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("painter", [thumb_painter, viper_painter])
def test_the_fast_loops_draw_as_their_twins_and_write_nothing_else(painter, kind):
    """Viper runs as plain Python here, and as itself in test_interpreter."""
    board = Board()
    display = board.lampcard.open(FORMATS[kind])
    asked = cases(display, kind, 400)
    wanted = outcomes(display, display, asked)
    twin, display._painter = display._painter, painter(board, display)
    same(outcomes(display, display, asked), wanted, asked)
    for _, (_, x, y, *_), _ in (call for call in asked if call[0] == "text" and len(call[1]) == 4):
        if type(x) is type(y) is int and abs(x) + abs(y) < 1000:  # as a font from a file draws
            found = []
            for each in (display._painter, twin):
                display.fill(0)
                each.text(b"\x81\0\xff\x5a", x, y, 0x010203, 1 + x % 3)
                found.append(bytes(display.buffer))
            assert found[0] == found[1], (x, y)


@pytest.mark.parametrize("kind", ["plain", "thumb"])
def test_a_timer_may_draw_between_any_two_lines(kind):
    board = Board()
    display = board.lampcard.open(FORMATS["rgb888"])
    if kind == "thumb":
        display._painter = thumb_painter(board, display)

    def timer(frame, event, _):
        if "lampcard/display" not in Path(frame.f_code.co_filename).as_posix():
            return None
        display.pixel(0, 0, (0, 0, 255))
        display.text(" ", 9, 1, 0x0000FF, scale=2)
        return timer

    display.fill(0)
    before = sys.gettrace()
    sys.settrace(timer)
    try:
        display.line(1, 1, 30, 7, (255, 0, 0))
        display.fill_rect(3, 3, 9, 3, 0xFF0000)
        display.text("Hi", 14, 0, 0xFF0000)
    finally:
        sys.settrace(before)
    pixels = bytes(display.buffer)
    assert {pixels[n : n + 3] for n in range(3, len(pixels), 3)} == {bytes(3), b"\xff\0\0"}
    assert pixels[:3] == b"\0\0\xff" and display.pixel(14, 0) == (255, 0, 0)


_ON_A_BOARD = f"""
from binascii import crc32
import lampcard
{inspect.getsource(attempt)}
def outcomes(settings, path):
    with lampcard.open(settings) as display:
        buffer = display.buffer
        buffer[:] = bytes(n % 251 for n in range(len(buffer)))
        found = []
        for line in open(path):
            name, arguments, named = eval(line)
            found.append((attempt(getattr(display, name), buffer, arguments, named), crc32(buffer)))
        kept = display.fill
    assert attempt(kept, None, [0], {{}}) == "ValueError"
    return found
"""


def agree_on(board_with):
    hosts = {kind: Board().lampcard.open(settings) for kind, settings in FORMATS.items()}
    asked = {kind: cases(display, "image " + kind, 100) for kind, display in hosts.items()}
    files = {kind: "\n".join(map(ascii, asked[kind])).encode() for kind in asked}
    board = board_with(files | {"check.py": _ON_A_BOARD.encode()})
    for kind, display in hosts.items():
        settings = FORMATS[kind] | ({"dclk_hz": 1_000_000} if "scan" in FORMATS[kind] else {})
        found = board.value(f"__import__('check').outcomes({settings!r}, {kind!r})")
        same(found, outcomes(display, display, asked[kind]), asked[kind])
    return board


def test_micropython_draws_as_the_twin_even_in_a_timer(micropython_image):
    pico = agree_on(
        lambda files: Pico(
            micropython_image,
            tree.micropython(images.board_of(micropython_image).architecture) | files,
        )
    )
    pico.soft_reset()
    pico.run(
        "import lampcard, machine, micropython, sys\n"
        "d = lampcard.open(chip='sm16705pd', pin=0, width=64, height=21)\n"
        "red, blue, ticks, y = (255, 0, 0), (0, 0, 255), [0], 0\n"
        "def tick(_): d.pixel(0, 20, blue); ticks[0] += 1\n"
        "timer = machine.Timer(period=1, callback=tick)\n"
        "d.line(0, 0, 0, 0, red); tick(0)\n"
        "if 'RISCV' not in sys.implementation._machine: micropython.heap_lock()\n"
        "for y in range(600): d.line(0, y % 20, 63, y % 20, red)\n"
        "if 'RISCV' not in sys.implementation._machine: micropython.heap_unlock()\n"
        "timer.deinit()"
    )
    assert pico.value("ticks[0]") > 20 and pico.value("d.pixel(0, 20)") == (0, 0, 255, 0, 0)
    assert pico.value("all(d.pixel(n % 64, n // 64) == red + (0, 0) for n in range(1280))")


def test_circuitpython_draws_as_the_twin(circuitpython_image):
    agree_on(lambda files: at_repl(circuitpython_image, files))


@pytest.mark.smoke
def test_text_and_a_fade_fit_beside_128x64_under_circuitpython(circuitpython_image):
    circuit = at_repl(circuitpython_image)
    circuit.run("import lampcard; d = lampcard.open('dp3364s-128x64')", 60)
    circuit.run("d.text('21°C', 0, 0, (9, 8, 7), scale=2); d.line(0, 63, 127, 20, 255)")
    circuit.run("for step in range(4): d.brightness = step / 4")
    assert circuit.run("print(d.pixel(2, 0), d.brightness)") == "(9, 8, 7) 0.75\n"
