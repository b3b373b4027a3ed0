"""The firmware on a real CircuitPython image, watched at its pins."""

import json

import numpy as np
import pytest
from cards import card

from boards import DISPLAYS
from lampcard.chips.profile import resolve
from lampcard_tools.board import tree
from lampcard_tools.board.short_names import shortened
from lampcard_tools.sim.circuit import DONE, Circuit, at_repl
from lampcard_tools.sim.lamp import Lamp
from lampcard_tools.sim.pico import BoardError
from rig import LINEAR, noise, scaled

SLOW = {"dclk_hz": 1_000_000}  # the emulator's time goes on PIO's edges
OE = 1 << 13


def settings_of(chip):
    return DISPLAYS[chip][0] | LINEAR | (SLOW if chip != "sm16705pd" else {})


def lamp_on(circuit, settings):
    return Lamp(resolve(None, settings), circuit.chip.clock_hz)


def watched(circuit, lamp, excused=None, **more):
    result = lamp.watch(circuit.chip.trace(lamp.signals), **more)
    for part in result if isinstance(result, list) else [result]:
        assert all(v.rule == excused for v in part.violations), part.report()
    return result


def stopped(circuit):
    return not circuit.chip.busy_channels() and not circuit.chip.pio_running()


@pytest.mark.smoke
@pytest.mark.parametrize("chip", DISPLAYS)
def test_the_lamp_shows_the_picture_with_no_cpu(circuitpython_image, chip):
    settings, (_, shape, ceiling) = settings_of(chip), DISPLAYS[chip]
    circuit, picture = at_repl(circuitpython_image), noise(*shape)
    lamp = lamp_on(circuit, settings)
    circuit.run(
        f"import lampcard; display = lampcard.open(**{settings!r})\n"
        f"display.buffer[:] = {picture.tobytes()!r}; display.show()"
    )
    # The CPU stands still, as it does while flash is written.
    timing = lamp.plan.timing
    circuit.chip.idle(3.2e9 / (getattr(timing, "fps", 0) or timing.refresh_hz))
    levels = scaled(picture, ceiling or timing.levels - 1)
    assert np.array_equal(lamp.seen(watched(circuit, lamp)), levels)

    circuit.run("display.deinit()")
    assert stopped(circuit)
    assert circuit.chip.levels() == (OE if chip == "cyt5024" else 0)
    # A CYT5024 stops in the middle of a refresh, so its last rows miss their turn.
    watched(circuit, lamp, excused="row_sequence" if chip == "cyt5024" else None)


@pytest.mark.smoke
def test_the_tree_as_shipped_powers_up_to_the_card_at_128x64(circuitpython_image):
    saved = {"chip": "dp3364s", "width": 128, "height": 64, "scan": 32} | LINEAR
    files = tree.circuitpython() | {"lampcard.json": json.dumps(saved).encode()}
    circuit = Circuit(circuitpython_image, files)
    lamp, printed = lamp_on(circuit, saved), circuit.serial.received
    circuit.chip.run(6e10, lambda: b"lampcard.open()\r\n" in printed or DONE in printed)
    assert b"running as `display`" in printed, printed.decode()
    first = circuit.chip.trace(lamp.signals, circuit.chip.recorded_until_ns)
    result = lamp.watch(first.between(0, first.edges("ROW")[0] + 4e7))
    assert not result.violations, result.report()

    circuit.chip.forget()
    circuit.chip.run(5.5e7)
    registers = {address: values[0] for address, values in lamp.plan.registers.items()}
    result = watched(circuit, lamp, from_power_up=False, registers=registers, double_edge=False)
    assert np.array_equal(lamp.seen(result), scaled(card(128, 64), 8191)), printed.decode()


def test_a_panel_is_tuned_at_the_repl(circuitpython_image):
    settings = {"chip": "dp3364s", "width": 64, "height": 32, "scan": 16} | SLOW
    settings |= LINEAR | {"registers": {"groups": 16}}
    circuit = at_repl(circuitpython_image)
    lamp = lamp_on(circuit, settings)
    circuit.run(f"import lampcard; display = lampcard.open(**{settings!r}); display.fill(255)")
    # A sweep makes the deepest calls, and this runtime's stack is small.
    circuit.run("display.registers.gain = 0x7F; display.registers.sweep('groups', [32], 0.2)")
    circuit.chip.idle(2.5e8)
    result = watched(circuit, lamp)
    assert result.registers["R1"][0x08] == 0x7F
    assert (lamp.seen(result) == (0, 0, 16 * 128 - 1)).all()
    assert 32 * 128 - 1 in [frame.ceiling for frame in result.frames]


def test_the_hardware_is_shared_and_saving_says_what_to_do(circuitpython_image):
    circuit = at_repl(circuitpython_image)
    circuit.run(
        "import array, board, digitalio, lampcard, rp2pio\n"
        "theirs = rp2pio.StateMachine(array.array('H', [0xA042] * 20), frequency=10_000)\n"
        "pin = digitalio.DigitalInOut(board.GP2)"
    )
    opening_it = "display = lampcard.open(chip='sm16705pd', count=3, pin=2)"
    with pytest.raises(BoardError, match="GP2 is in use"):
        circuit.run(opening_it)
    circuit.run(f"pin.deinit(); {opening_it}")
    with pytest.raises(BoardError, match="GP2 in use"):
        circuit.run("digitalio.DigitalInOut(board.GP2)")
    with pytest.raises(BoardError, match='(?s)"count": 3.*on the CIRCUITPY drive'):
        circuit.run("display.save()")
    circuit.run("display.deinit(); digitalio.DigitalInOut(board.GP2)")
    assert circuit.chip.pio_running()
    circuit.run("theirs.deinit()")
    assert stopped(circuit)


@pytest.mark.parametrize(
    "ending",
    ["pass", "1 / 0", "import supervisor; supervisor.reload()\nwhile True: pass"],
    ids=["end", "exception", "reload"],
)
def test_a_string_is_sent_black_however_the_script_ends(circuitpython_image, ending):
    settings = {"chip": "sm16705pd", "count": 3, "pin": 2}
    script = f"import lampcard\nlampcard.open(**{settings!r}).fill((9, 9, 9))\nprint('lit')\n"
    circuit = at_repl(circuitpython_image, {"job.py": (script + ending).encode()})
    circuit.serial.write(b"import supervisor; supervisor.set_next_code_file('job.py')\r\x04")
    circuit.read_until(b"lit\r\n")
    circuit.read_until(b"Code done running.")
    assert stopped(circuit)
    lamp = lamp_on(circuit, settings)
    assert np.count_nonzero(circuit.chip.trace(lamp.signals).edges("D0", True)) >= 2 * 240
    assert not lamp.seen(watched(circuit, lamp)).any()


def test_the_tree_as_shipped_shows_its_card_until_ctrl_c(circuitpython_image):
    settings = settings_of("cyt5024")
    files = tree.circuitpython() | {"lampcard.json": json.dumps(settings).encode()}
    circuit = Circuit(circuitpython_image, files)
    lamp = lamp_on(circuit, settings)
    circuit.read_until(b"lampcard.open()\r\n")
    circuit.chip.forget()
    circuit.chip.run(3.2e9 / lamp.plan.timing.refresh_hz)
    assert lamp.seen(watched(circuit, lamp, from_power_up=False)).any()
    assert "KeyboardInterrupt" in circuit.interrupt()
    assert stopped(circuit)
    circuit.enter_repl()
    assert "lampcard" not in circuit.run("print(open('boot_out.txt').read())")


# Keeps the first block of a new area of the heap, and nothing else there.
_ALONE_IN_AN_AREA = """
import gc
from lampcard.ports import memory
alone = number = others = held = n = None
held = [None] * 3000
for n in range(len(held)):
    held[n] = (n,)
    if n > 500 and id(held[n]) - id(held[n - 1]) > 1500 and gc.mem_alloc() > 50_000:
        alone, number = held[n], n
        break
for n in range(len(held)):
    held[n] = None
%s
others = [(-1, n) for n in range(2000)]
print(alone == (number,))
"""


def test_our_collections_do_not_let_the_runtime_free_an_area_in_use(circuitpython_image):
    def survives(collection):
        job = shortened(_ALONE_IN_AN_AREA % collection, "job.py").encode()
        return at_repl(circuitpython_image, {"job.py": job}).run("import job", 60) == "True\n"

    if survives("gc.collect()"):
        pytest.skip("the runtime's fault does not show on this image")
    assert survives("memory.free_bytes()")
