"""Late frames, Ctrl-C, resets, reopening and refusals, for every chip."""

import dis
import gc
import sys

import numpy as np
import pytest

from lampcard_tools.board import tree
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sources import board_script
from rig import LINEAR, SMALL, Rig, noise, one_buffer, scaled

PLAIN = {"chip": "cyt5024", "width": 16, "height": 8, "scan": 4, "bits": 4, "refresh_hz": 8000}
STRING = {"chip": "sm16705pd", "count": 3, "pin": 15}
ALL = pytest.mark.parametrize("profile", [SMALL, PLAIN, STRING], ids=lambda p: p["chip"])
CEILINGS = {"dp3364s": 511, "cyt5024": 15, "sm16705pd": 65535}


def picture_for(profile, seed=0):
    return noise(1, 3, 5, seed) if profile is STRING else noise(8, 16, 3, seed)


def expected(profile, seed=0):
    return scaled(picture_for(profile, seed), CEILINGS[profile["chip"]])


def holds_nothing(board):
    claims = board.claims
    busy = board.chip.pio_running() or board.chip.busy_channels()
    return not (busy or claims.channels or any(claims.instructions))


def dark(rig):
    """Nothing moves, and no LED is on."""
    before = len(rig.trace().times)
    rig.board.wait_ns(1e6)
    trace = rig.trace()
    result = rig.lamp.watch(trace)
    if rig.lamp.family == "sm16705pd":
        off = not result[0].shown.any()
    else:
        off = not (result.oe_on_at_end if "OE" in trace.signals else trace.level("ROW")[-1])
    return off and len(trace.times) == before


def interrupt(at, action):
    """Raise KeyboardInterrupt where MicroPython would: at the firmware's nth branch.

    Returns whether the action got that far.
    """
    left = [at]
    branches = set(dis.hasjrel) - {dis.opmap["FOR_ITER"]}

    def trace(frame, event, argument):
        if "firmware" not in frame.f_code.co_filename or left[0] < 0:
            return None
        frame.f_trace_opcodes = True
        if event == "opcode" and frame.f_code.co_code[frame.f_lasti] in branches:
            left[0] -= 1
            if left[0] < 0:
                raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(None)
    interrupt.branches = at - left[0]
    return left[0] < 0


@pytest.mark.parametrize("mode", ["frame_sync", "high_grey_sync", "low_grey"])
@pytest.mark.parametrize("single", [False, True])
def test_no_frame_tears_however_late_show_is(single, mode):
    rig = Rig(SMALL, one_buffer() if single else None, mode=mode, **LINEAR)
    encoder, frame_ns = rig.display._driver.encoder, 1e9 / rig.display.timing.fps
    encode, random = encoder.encode, np.random.default_rng(1)

    def slowly(tables, frame):
        pixels = bytes(rig.display.buffer)
        rig.display.fill(0x070707)  # what a half-written buffer might hold
        encode(tables, frame)
        rig.display.buffer[:] = pixels
        rig.board.wait_ns(random.uniform(0, 2.5) * frame_ns)
        return encode(tables, frame)

    encoder.encode = slowly
    for seed in range(20):
        rig.show(noise(8, 16, seed=seed))
        rig.board.wait_ns(random.uniform(0, 1) * frame_ns)
    rig.frames(3)
    whole = [np.zeros((8, 16, 3))] + [scaled(noise(8, 16, seed=n), 511) for n in range(20)]
    order = [
        next(n for n, want in enumerate(whole) if (rig.lamp.picture(frame.levels) == want).all())
        for frame in rig.watch().frames
        if frame.levels
    ]
    assert order == sorted(order) and set(order) >= set(range(1, 21))


@pytest.mark.parametrize("single", [False, True])
@ALL
def test_ctrl_c_anywhere_in_show(profile, single):
    if single and profile is PLAIN:
        pytest.skip("bit planes always have two buffers")
    rig = Rig(profile, one_buffer() if single else None, **LINEAR)
    for at in range(24):
        rig.display.buffer[:] = picture_for(profile, at).tobytes()
        interrupt(at, rig.display.show)
        rig.frames(1 + at % 2)
    rig.show(picture_for(profile))
    assert (rig.seen(4) == expected(profile)).all()


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("mode", ["frame_sync", "high_grey_async"])
@pytest.mark.parametrize("field", ["gain", "groups"])
def test_ctrl_c_anywhere_in_a_register_change(field, mode, single):
    rate = {"fps": 2000} if mode == "high_grey_async" else {}
    rig = Rig(SMALL, one_buffer() if single else None, mode=mode, **rate, **LINEAR)
    rig.show(noise(8, 16))
    registers = rig.display.registers

    def change():
        setattr(registers, field, 2 + getattr(registers, field) % 2)

    change()
    interrupt(1 << 30, change)
    total = interrupt.branches
    for at in [*range(0, total, total // 6), *range(max(total - 150, 0), total, 5)]:
        interrupt(at, change)
        rig.frames(0.5)
    assert (rig.seen(4) == scaled(noise(8, 16), 128 * registers.groups - 1)).all()
    assert rig.watch().registers["R1"][0x08] == registers[0x08]


@ALL
def test_the_picture_needs_no_python_and_survives_its_last_reference(profile):
    rig = Rig(profile, **LINEAR)
    rig.show(picture_for(profile))
    rig.display = None
    gc.collect()
    rig.board.wait_ns(4e6)
    assert (rig.lamp.seen(rig.watch()) == expected(profile)).all()
    rig.board.lampcard.release()
    assert holds_nothing(rig.board) and dark(rig)


@ALL
def test_deinit_is_dark_and_final(profile):
    rig = Rig(profile, **LINEAR)
    with rig.display as display:
        rig.show(picture_for(profile))
        rig.frames(2.3)
    rig.board.wait_ns(3e5)
    rig.watch()
    assert dark(rig) and holds_nothing(rig.board)
    display.deinit()
    for use in (display.show, lambda: display.fill(0), lambda: display.buffer):
        with pytest.raises(ValueError, match="released"):
            use()


def test_reopening_and_switching_chips_leak_nothing():
    board, used = Board(), []
    for _ in range(4):
        for profile in (PLAIN, STRING | {"pin": 3}, SMALL):
            display = board.lampcard.open(profile)
        gc.collect()
        claims = board.claims
        used.append((board.memory.used(), len(claims.channels), sum(map(len, claims.instructions))))
    assert len(set(used)) == 1
    board.lampcard.open(SMALL)
    with pytest.raises(ValueError, match="replaced"):
        display.show()


@pytest.mark.parametrize("panel", [SMALL, PLAIN], ids=lambda p: p["chip"])
def test_a_string_and_a_panel_run_together(panel):
    first = Rig(panel, **LINEAR)
    second = Rig(STRING, first.board, **LINEAR)
    first.show(picture_for(panel))
    second.show(picture_for(STRING))
    assert (second.seen(4) == expected(STRING)).all()
    assert (first.seen() == expected(panel)).all()


@pytest.mark.parametrize("moment", [0.0, 1.37, 2.51, 2.93])
@pytest.mark.parametrize(
    "profile", [SMALL, SMALL | {"row_driver": "shift"}, PLAIN, STRING], ids=lambda p: p["chip"]
)
def test_a_soft_reset_at_any_moment(profile, moment):
    rig = Rig(profile, **LINEAR)
    board = rig.board
    rig.show(picture_for(profile))
    rig.frames(moment)
    board.soft_reset()
    board.module("lampcard.startup").darken()
    assert holds_nothing(board) and dark(rig)
    if "row_driver" in profile:
        assert rig.lamp.watch(rig.trace()).rows.on_at_end == []

    board.chip.forget()
    again, fresh = Rig(profile, board, **LINEAR), Rig(profile, **LINEAR)
    for each in (again, fresh):
        each.show(picture_for(profile))
        each.frames(3)
    ours, theirs = again.trace(), fresh.trace()
    assert ours.levels[-500:].tolist() == theirs.levels[-500:].tolist()
    assert np.allclose(np.diff(ours.times[-500:]), np.diff(theirs.times[-500:]))


@ALL
def test_a_new_system_clock_is_followed(profile):
    rig = Rig(profile, **LINEAR)
    rig.frames(2)
    rig.board.stand_ins["machine"].freq(250_000_000)
    rig.display.timing  # noqa: B018
    rig.frames(1)
    rig.board.chip.forget()
    rig.board.wait_ns(3e5)
    rig.show(picture_for(profile))
    known = {"registers": {2: 3, 3: 3, 4: 0x3F, 5: 4, 6: 0x42, 12: 8}} if profile is SMALL else {}
    assert (rig.seen(4, from_power_up=False, **known) == expected(profile)).all()


def test_a_clock_that_cannot_be_followed_is_refused_in_the_dark():
    rig = Rig(SMALL, refresh_hz=60_000)
    rig.board.stand_ins["machine"].freq(20_000_000)
    with pytest.raises(ValueError, match="clock is now 20000000 Hz"):
        rig.display.show()
    assert dark(rig)
    rig.board.stand_ins["machine"].freq(125_000_000)
    rig.display.show()
    assert rig.board.chip.pio_running()


def test_too_big_for_ram_holds_nothing():
    board = Board()
    with pytest.raises(MemoryError, match=r"needs 3\d{5} bytes of RAM, and 200000 are free"):
        board.lampcard.open("dp3364s-256x128")
    assert holds_nothing(board) and not board.chip.driven and not board.memory.used()


def test_a_refused_open_leaves_the_old_display_running():
    rig = Rig(SMALL, **LINEAR)
    rig.show(noise(8, 16))
    for bad in ({"scan": 5}, {"width": 512, "height": 64, "scan": 32}, {"pins": {"a": 0}}):
        with pytest.raises((ValueError, MemoryError)):
            rig.board.lampcard.open(SMALL, **bad)
    assert (rig.seen() == expected(SMALL)).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pins": {"clk": 12}}, "clk and le are both on GP12"),
        ({"pins": {"clk": 30}}, r"pins\[clk\]=30"),
        ({"pins": {"b2": 20}}, "b2 is on GP20"),
        ({"pins": {"clock": 3}}, "the signals are"),
        ({"scan": 64, "height": 128}, "needs a pin for f"),
    ],
)
def test_impossible_pins_are_refused_by_name(change, words):
    board = Board()
    with pytest.raises(ValueError, match=words):
        board.lampcard.open(SMALL, **change)
    assert not board.chip.driven


def test_running_out_of_channels_holds_nothing():
    board = Board()
    board.claims.channels.update(range(9))
    with pytest.raises(OSError, match="DMA channels"):
        board.lampcard.open(SMALL)
    assert board.claims.channels == set(range(9)) and not any(board.claims.instructions)


def test_power_up_shows_the_saved_profile():
    board = Board()
    board.path("lampcard.json").write_text(
        '{"chip": "dp3364s", "width": 16, "height": 8, "scan": 4, "registers": {"groups": 4}}'
    )
    board.power_up()
    board.wait_ns(1e6)
    lamp = Lamp(board.globals["display"]._driver.plan.settings)
    seen = lamp.seen(lamp.watch(board.chip.trace(lamp.signals)))
    assert 0 < seen.max() < 511 / 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "lampcard flash --profile"),
        (b'{"chip": "dp3364s", "wid', "cut short"),
        (b'{"chip": "dp3364s", "widht": 3}', "did you mean width"),
        (b'{"chip": "dp3364s"}', "width is missing"),
        (b'{"version": 2, "chip": "x"}', "install a newer one"),
        (b"\x00\xff\xfe\x80", "lampcard.json"),
    ],
)
def test_a_missing_or_broken_profile_drives_nothing(text, words, capsys):
    board = Board()
    if text:
        board.path("lampcard.json").write_bytes(text)
    board.power_up()
    assert words in capsys.readouterr().out
    assert board.globals["display"] is None and not board.chip.driven
    assert not text or board.path("lampcard.json").read_bytes() == text


@ALL
def test_no_dma_block_chains_to_the_channel_that_it_writes(profile):
    """CHAIN_TO can overtake that write on a real bus, which the emulator does not show."""
    board, jumps = Board(), []
    write = board.chip.mcu.dma.write_uint32

    def on_write(offset, value):
        for channel in board.chip.mcu.dma.channels:
            if channel.active and channel._write_addr == 0x50000000 + offset and offset < 0x300:
                jumps.append((offset // 0x40, channel._ctrl >> 11 & 15))
        write(offset, value)

    board.chip.mcu.dma.write_uint32 = on_write
    rig = Rig(profile, board)
    rig.display.show()
    rig.frames(2)
    assert jumps and all(target != chained for target, chained in jumps)


def test_ctrl_c_in_boot_py_still_leaves_it_dark():
    rig = Rig(PLAIN, **LINEAR)
    rig.show(picture_for(PLAIN))
    rig.frames(2.3)
    rig.board.soft_reset()
    assert interrupt(20, lambda: rig.board.run(board_script("boot.py").read_text()))
    assert holds_nothing(rig.board) and dark(rig)


@pytest.mark.parametrize("count", [900, 2000], ids=["two frames nearly fit", "the longest"])
def test_a_long_string_opens_and_gives_its_ram_back_though_a_variable_holds_it(
    micropython_image, count
):
    board = images.board_of(micropython_image)
    if board.name == "Pico W" and count > 1000:
        pytest.skip("it does not fit")
    pico = Pico(micropython_image, tree.micropython(board.architecture))
    pico.run(f"import gc, lampcard; d = lampcard.open(chip='sm16705pd', count={count}, pin=2)", 60)
    pico.run("d.buffer[0] = 1; d.show(); d.deinit()", 60)
    held = pico.value("gc.collect() or gc.mem_free()")
    pico.run("del d")
    assert pico.value("gc.collect() or gc.mem_free()") - held < 5 * count  # the pixels alone
