"""The firmware on a real MicroPython image, watched at its pins."""

import json

import numpy as np
import pytest
from cards import card

from boards import DISPLAYS
from lampcard.chips.profile import resolve
from lampcard_tools import options
from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import BoardError, Pico
from rig import LINEAR, SMALL, Rig, noise, scaled

SLOW = {"dclk_hz": 1_000_000}  # the emulator's time goes on PIO's edges
PANEL = SMALL | LINEAR | SLOW
OE = 1 << 13


def settings_of(chip):
    return DISPLAYS[chip][0] | LINEAR | (SLOW if chip != "sm16705pd" else {})


def boot(image, profile=None):
    files = tree.micropython(images.board_of(image).architecture)
    return Pico(image, files | ({"lampcard.json": profile} if profile else {}))


@pytest.fixture(scope="module")
def booted(micropython_image):
    return boot(micropython_image)


@pytest.fixture
def pico(booted):
    """At the prompt, with nothing open and nothing recorded."""
    booted.run("import gc, lampcard, machine, time; lampcard.release(); machine.Pin(13, 1).off()")
    booted.chip.forget()
    return booted


def watched(pico, lamp, **more):
    result = lamp.watch(pico.chip.trace(lamp.signals), **more)
    for part in result if isinstance(result, list) else [result]:
        assert not part.violations, part.report()
    return result


def seen(pico, lamp):
    """The grey levels on the lamp, after some frames in which the CPU stands still."""
    timing = lamp.plan.timing
    pico.chip.idle(3.2e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))
    return lamp.seen(watched(pico, lamp))


def light(pico, settings, picture):
    pico.run(
        f"display = lampcard.open(**{settings!r})\n"
        f"display.buffer[:] = {picture.tobytes()!r}; display.show()"
    )
    return Lamp(resolve(None, settings), pico.chip.clock_hz)


def stopped(pico):
    return not pico.chip.busy_channels() and not pico.chip.pio_running()


def test_with_no_profile_nothing_is_driven(booted):
    assert "lampcard flash --profile NAME" in booted.greeting
    assert booted.chip.driven == 0 and booted.value("display") is None


def test_a_broken_profile_is_named_and_left_alone(micropython_image):
    text = b'{"chip": "dp3364s", "widht": 128}'
    pico = boot(micropython_image, text)
    assert "widht" in pico.greeting and "did you mean width?" in pico.greeting
    assert pico.chip.driven == 0 and pico.files()["lampcard.json"] == text


@pytest.mark.smoke
def test_power_up_tune_and_save_at_128x64(micropython_image):
    saved = {"chip": "dp3364s", "width": 128, "height": 64, "scan": 32} | LINEAR
    pico = boot(micropython_image, json.dumps(saved).encode("utf-16"))
    lamp = Lamp(saved, pico.chip.clock_hz)
    assert "running as `display`" in pico.greeting
    first = pico.chip.trace(lamp.signals, pico.chip.recorded_until_ns)
    result = lamp.watch(first.between(0, first.edges("ROW")[0] + 4e7))
    assert not result.violations, result.report()
    assert result.dclk_period_max_ns == pytest.approx(result.dclk_period_min_ns)
    assert result.dclk_period_min_ns >= 40

    def now_showing():
        pico.chip.forget()
        pico.chip.idle(5.5e7)
        registers = {a: v[0] for a, v in lamp.plan.registers.items()}
        more = {"from_power_up": False, "registers": registers, "double_edge": False}
        return watched(pico, lamp, **more)

    assert np.array_equal(lamp.seen(now_showing()), scaled(card(128, 64), 8191))

    pico.run(
        "row = bytes(n * 7 % 256 for n in range(384 + 64))\n"
        "for y in range(64): display.buffer[384 * y : 384 * y + 384] = row[y : y + 384]\n"
        "display.show(); display.registers[0x08] = 0x7F; display.save()"
    )
    picture = (np.arange(64)[:, None] + np.arange(384)) * 7 % 256
    assert np.array_equal(lamp.seen(now_showing()), scaled(picture.reshape(64, 128, 3), 8191))
    assert json.loads(pico.files()["lampcard.json"])["registers"] == {"0x08": "0x7F"}


def test_192x64_leaves_room_to_tune_and_save(micropython_image):
    if images.board_of(micropython_image).name == "Pico W":
        pytest.skip("the heap of a Pico W is too small for 192x64")
    saved = {"chip": "dp3364s", "width": 192, "height": 64, "scan": 32, "dclk_hz": 4_000_000}
    pico = boot(micropython_image, json.dumps(saved).encode())
    assert "running as `display`" in pico.greeting
    pico.run("display.registers[0x08] = 0x7F; display.registers.groups = 32; display.save()")
    tuned = json.loads(pico.files()["lampcard.json"])["registers"]
    assert tuned == {"0x03": "0x1F", "0x08": "0x7F"}
    pico.chip.forget()
    pico.chip.idle(8e7)
    result = Lamp(saved).watch(pico.chip.trace(Lamp(saved).signals), from_power_up=False)
    assert {len(frame.row_times) for frame in result.frames if frame.complete} == {32 * 32}


@pytest.mark.smoke
@pytest.mark.parametrize("chip", DISPLAYS)
def test_the_lamp_shows_the_picture_with_no_cpu(pico, chip):
    _, shape, ceiling = DISPLAYS[chip]
    picture = noise(*shape)
    if chip == "cyt5024":
        pico.run("machine.Pin(13).on()")  # as boot.py leaves OE
        pico.chip.forget()
    lamp = light(pico, settings_of(chip), picture)
    levels = scaled(picture, ceiling or lamp.plan.timing.levels - 1)
    assert np.array_equal(seen(pico, lamp), levels)
    pico.run("display.deinit()")
    assert stopped(pico) and pico.chip.levels() == (OE if chip == "cyt5024" else 0)
    if chip != "cyt5024":  # whose last refresh is cut short
        watched(pico, lamp)


def test_framebuf_draws_on_the_panel(pico):
    lamp = light(pico, PANEL | {"pixel_format": "rgb565"}, np.zeros((8, 16), "<u2"))
    pico.run("display.framebuf.fill_rect(2, 1, 3, 4, 0xF81F); display.show()")
    wanted = np.zeros((8, 16, 3))
    wanted[1:5, 2:5] = 511, 0, 511
    assert np.array_equal(seen(pico, lamp), wanted)


def test_the_picture_holds_whatever_python_does(pico):
    picture = noise(8, 16)
    lamp = light(pico, PANEL, picture)
    pico.run("display.timing; time.sleep_ms(20)")
    since = pico.chip.now_ns
    for work, delay_ms in (
        ("display.show()", 3.1),
        ("display.show()", 7.7),
        ("display.registers[0x08] ^= 1", 23),
        ("display.registers[0x08] ^= 1", 171),
        ("display.registers[0x08] ^= 1", 314),
    ):
        pico.begin(f"while True: {work}")
        pico.chip.run(delay_ms * 1e6)
        pico.serial.write(b"\x03")
        with pytest.raises(BoardError, match="KeyboardInterrupt"):
            pico.finish()
    with pytest.raises(BoardError, match="ZeroDivisionError"):
        pico.run("display.save('/other.json'); display = None; 1 // 0")
    # Every free block of the heap is overwritten, so DMA must be reading none of them.
    pico.run(
        "gc.collect(); junk = None; size = 4096\n"
        "while size >= 16:\n"
        "    try: junk = [junk, b'U' * size]\n"
        "    except MemoryError: size //= 4\n"
        "junk = None; gc.collect()"
    )
    seen(pico, lamp)
    frames = [f for f in watched(pico, lamp).frames if f.start_ns > since and f.complete]
    assert len(frames) > 50
    assert all(np.array_equal(lamp.adapter.levels(frame), scaled(picture, 511)) for frame in frames)


def test_reopening_and_switching_chips_leak_nothing(pico):
    chips = [PANEL, settings_of("cyt5024"), settings_of("sm16705pd")]
    pico.run(
        f"def round():\n for each in {chips!r}: lampcard.open(each)\n"
        " lampcard.release(); gc.collect(); return gc.mem_free()"
    )
    first, second = pico.value("[round(), round()]")
    assert second >= first - 128
    assert stopped(pico)
    pico.run(
        "import rp2; from array import array\n"
        "for channel in [rp2.DMA() for _ in range(12)]: channel.close()\n"
        "for block in range(2):\n"
        "    @rp2.asm_pio()\n"
        "    def whole():\n"
        "        for _ in range(32): nop()\n"
        "    rp2.PIO(block).add_program(whole); rp2.PIO(block).remove_program(whole)"
    )


def test_too_big_for_ram_is_refused_and_holds_nothing(pico):
    if pico.chip.board.core != "rp2040":
        pytest.skip("256x128 fits an RP2350")
    before = pico.value("gc.collect() or gc.mem_free()")
    with pytest.raises(BoardError, match=r"needs \d{6} bytes of RAM, and \d{6} are free"):
        pico.run("lampcard.open('dp3364s-256x128')")
    assert stopped(pico) and pico.value("gc.collect() or gc.mem_free()") > before - 25_000


@pytest.mark.parametrize("chip", ["dp3364s", "cyt5024", "sm16705pd"])
def test_a_soft_reset_goes_dark_and_the_next_start_is_the_same(pico, chip):
    """The raw REPL's soft reset runs boot.py, and not main.py."""
    settings, picture = settings_of(chip), noise(*DISPLAYS[chip][1])
    lamp = light(pico, settings, picture)
    pico.begin("while True: display.show()")
    pico.chip.run(9.3e6)
    pico.soft_reset()
    assert stopped(pico) and pico.chip.levels() == (OE if chip == "cyt5024" else 0)
    if chip == "sm16705pd":
        assert not any(string.shown.any() for string in lamp.watch(pico.chip.trace(lamp.signals)))

    pico.chip.forget()
    pico.run("import lampcard")
    light(pico, settings, picture)
    fresh = Rig(settings, Board(pico.chip.clock_hz))
    fresh.show(picture)
    assert np.array_equal(seen(pico, lamp), fresh.seen())
    if chip != "sm16705pd":  # a panel's waveform does not depend on when Python calls
        ours, theirs = pico.chip.trace(lamp.signals), fresh.trace()
        for name in ("CLK", "LE", "A"):
            shortest = [np.diff(t.edges(name)[1:]).min() for t in (ours, theirs)]
            # Under rp2040py, a state machine sees another's IRQ flag up to two cycles sooner.
            assert shortest[0] == pytest.approx(shortest[1], rel=1e-3)


def test_two_panels_in_a_chain_fit_a_pico(micropython_image):
    saved = {"chip": "dp3364s", "width": 256, "height": 64, "scan": 32, "panels": [2, 1]} | LINEAR
    pico = boot(micropython_image, json.dumps(saved).encode())
    if "Pico W" in pico.greeting:
        assert "bytes of RAM" in pico.greeting
        return
    lamp = Lamp(resolve(saved, {}), pico.chip.clock_hz)
    pico.chip.forget()
    pico.chip.idle(3.2e9 / lamp.plan.timing.fps)
    registers = {address: values[0] for address, values in lamp.plan.registers.items()}
    card = lamp.seen(watched(pico, lamp, from_power_up=False, registers=registers))
    assert card[5, 5].tolist() == [4112] * 3 and card[5, 250].tolist() == [0, 0, 4112]


def test_a_saved_table_for_128x64_opens(micropython_image):
    table = [n * 5077 % 8192 for n in range(8192)]
    saved = resolve("dp3364s-128x64", {"pixel_map": table, "dclk_hz": 2_000_000})
    pico = boot(micropython_image, options.profile_text(saved).encode())
    assert "running as `display`" in pico.greeting
