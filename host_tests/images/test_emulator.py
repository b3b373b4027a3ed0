"""The emulator that the other tests in this folder rely on."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from lampcard_tools.errors import UserError
from lampcard_tools.sim import images, nodejs
from lampcard_tools.sim.circuit import at_repl
from lampcard_tools.sim.emulator import EmulatorError, UsbSerial
from lampcard_tools.sim.pico import Pico

SQUARE_WAVE = """
import machine, rp2
@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW, fifo_join=rp2.PIO.JOIN_TX)
def square():
    set(pins, 1)
    set(x, 30) [3]
    label("hold")
    jmp(x_dec, "hold")
    set(pins, 0) [9]
wave = rp2.StateMachine(0, square, freq=machine.freq() // 5, set_base=machine.Pin(3))
"""


@pytest.fixture
def pico(micropython_image):
    return Pico(micropython_image, {})


def uf2(path, text, family):
    block = b"UF2\n".ljust(28, b"\0") + family.to_bytes(4, "little") + text
    path.write_bytes(block.ljust(512, b"\0"))
    return path


@pytest.mark.parametrize(
    "text, family, name, architecture",
    [
        (b"MicroPython v1; Raspberry Pi Pico with RP2040", 0xE48BFF56, "Pico", "armv6m"),
        (b"MicroPython v1; Raspberry Pi Pico W with RP2040", 0xE48BFF56, "Pico W", "armv6m"),
        (b"MicroPython v1; Raspberry Pi Pico2 with RP2350", 0xE48BFF5A, "Pico 2", "rv32imc"),
        (b"CircuitPython; Raspberry Pi Pico 2 W with rp2350a", 0xE48BFF59, "Pico 2 W", "armv7m"),
    ],
)
def test_the_board_is_told_from_the_image(tmp_path, text, family, name, architecture):
    board = images.board_of(uf2(tmp_path / "a.uf2", text, family))
    assert (board.name, board.architecture) == (name, architecture)


def test_an_image_for_another_board_is_refused(tmp_path):
    with pytest.raises(UserError, match="for a Raspberry Pi Pico"):
        images.board_of(uf2(tmp_path / "a.uf2", b"MicroPython v1; Feather", 0xE48BFF56))


def test_a_missing_node_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UserError, match="need Node"):
        nodejs.find.__wrapped__()


def test_the_short_cut_agrees_with_rp2350js(micropython_image):
    name = {"rp2040": "thumb.js", "arm": "thumb2.js"}.get(images.board_of(micropython_image).core)
    if not name:
        pytest.skip("this core has no short cut")
    node, modules = nodejs.find()
    command = [node, Path(__file__).with_name("compare_" + name), nodejs.SCRIPTS / name]
    printed = subprocess.check_output(command, env=os.environ | {"NODE_PATH": str(modules)})
    result = json.loads(printed)
    assert result["compared"] > 100_000 and not result["differing"]


def test_pio_keeps_its_cycles_whether_the_cpu_runs_or_not(pico):
    pico.run(SQUARE_WAVE + "for n in range(8): wave.put(n)\nwave.active(1)")
    assert pico.value("wave.tx_fifo()") == 8
    pico.chip.forget()
    pico.chip.idle(1e6)
    pico.run("sum(range(2000))")
    trace = pico.chip.trace({"P": 3})
    edges = trace.edges("P")
    cycles = np.diff(edges[edges >= trace.edges("P", True)[0]]) * pico.chip.clock_hz / 1e9
    assert len(cycles) > 1000
    assert np.allclose(cycles[::2], 5 * 36) and np.allclose(cycles[1::2], 5 * 10)


def test_pins_follow_the_cpu_and_their_overrides(pico):
    pico.run("import machine; pin = machine.Pin(5, machine.Pin.OUT, value=1)")
    assert pico.chip.levels() == pico.chip.driven == 1 << 5
    control, invert = (0x4001402C, 8) if pico.chip.board.core == "rp2040" else (0x4002802C, 12)
    pico.run(f"machine.mem32[{control}] |= 1 << {invert}")
    assert pico.chip.levels() == 0
    pico.run("pin.off()")
    assert pico.chip.trace({"P": 5}).level("P").tolist() == [False, True, False, True]


def test_a_full_record_is_an_error_and_not_a_short_trace(pico):
    pico.run(
        "import machine, rp2\n"
        "@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)\n"
        "def fast(): set(pins, 1); set(pins, 0)\n"
        "rp2.StateMachine(0, fast, set_base=machine.Pin(3)).active(1)"
    )
    pico.chip.idle(3e8)
    with pytest.raises(EmulatorError, match="call forget"):
        pico.chip.trace({"P": 3})
    pico.chip.forget()
    pico.chip.idle(1e3)
    assert len(pico.chip.trace({"P": 3}).edges("P")) == pico.chip.clock_hz // 10**6


def test_flash_is_erased_and_programmed(circuitpython_image):
    circuit = at_repl(circuitpython_image)
    for text in (b"first words", b"later words"):
        circuit.run(f"import microcontroller; microcontroller.nvm[:11] = {text!r}")
        assert circuit.chip.read_flash(circuit.chip.board.files_offset - 4096, 11) == text


def test_usb_carries_at_most_19_packets_a_millisecond(circuitpython_image):
    boot = b"import usb_cdc; usb_cdc.enable(data=True)"
    circuit = at_repl(circuitpython_image, {"boot.py": boot})
    port, data = circuit.open_data_port(), bytes(range(256)) * 76
    circuit.run(f"import usb_cdc; got = bytearray({len(data)})")
    circuit.begin("usb_cdc.data.readinto(got)")
    start = circuit.chip.now_ns
    port.write(data)
    circuit.finish()
    assert circuit.chip.now_ns - start >= len(data) / (19 * 64) * 1e6 and not port.unsent
    assert circuit.value("got == bytes(range(256)) * 76")


def test_a_port_that_the_board_lacks_is_refused(pico):
    with pytest.raises(EmulatorError, match="no USB serial port 1"):
        UsbSerial(pico.chip, 1).write(b"x")


def test_the_end_of_node_is_an_error(pico):
    pico.chip._process.kill()
    with pytest.raises(EmulatorError, match="Node process ended with status"):
        pico.run("pass")
