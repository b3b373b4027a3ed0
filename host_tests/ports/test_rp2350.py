"""The Pico 2. With no image at hand, its register values are checked against pico-sdk.

The firmware also runs as on an RP2350, through a bus that turns that chip's addresses and bit
fields into the RP2040's by the SDK's definitions alone.
"""

import shutil
import subprocess

import numpy as np
import pytest

from boards import DISPLAYS, lit
from encoder_cases import CASES, case, encoded, expected, files, on_a_board, script
from lampcard.encoding.frame import Frame
from lampcard.ports import hardware
from lampcard_tools.board import compiler, tree
from lampcard_tools.sim import images
from lampcard_tools.sim.board import Board
from lampcard_tools.sim.pico import Pico
from lampcard_tools.sources import FIRMWARE

ARM, RISCV = "Raspberry Pi Pico2 with RP2350", "Raspberry Pi Pico2 with RP2350-RISCV"
VIPER = "encoder_viper", "ViperEncoder"
SYS_CLK_HZ = 150_000_000

# pico-sdk 2.1.1, src/rp2040/hardware_regs and src/rp2350/hardware_regs: (RP2040, RP2350).
SDK = {
    "NUM_PIOS": (2, 3),
    "NUM_DMA_CHANNELS": (12, 16),
    "SRAM_END": (0x20042000, 0x20082000),
    "IO_BANK0_BASE": (0x40014000, 0x40028000),
    "PADS_BANK0_BASE": (0x4001C000, 0x40038000),
    "IO_BANK0_GPIO0_CTRL_OUTOVER_LSB": (8, 12),
    "IO_BANK0_GPIO0_CTRL_OEOVER_LSB": (12, 14),
    "IO_BANK0_GPIO0_CTRL_INOVER_LSB": (16, 16),
    "DMA_CHAN_ABORT_OFFSET": (0x444, 0x464),
    "DMA_CH0_CTRL_TRIG_EN_LSB": (0, 0),
    "DMA_CH0_CTRL_TRIG_HIGH_PRIORITY_LSB": (1, 1),
    "DMA_CH0_CTRL_TRIG_DATA_SIZE_LSB": (2, 2),
    "DMA_CH0_CTRL_TRIG_INCR_READ_LSB": (4, 4),
    "DMA_CH0_CTRL_TRIG_INCR_WRITE_LSB": (5, 6),
    "DMA_CH0_CTRL_TRIG_RING_SIZE_LSB": (6, 8),
    "DMA_CH0_CTRL_TRIG_RING_SEL_LSB": (10, 12),
    "DMA_CH0_CTRL_TRIG_CHAIN_TO_LSB": (11, 13),
    "DMA_CH0_CTRL_TRIG_TREQ_SEL_LSB": (15, 17),
    "DMA_CH0_CTRL_TRIG_IRQ_QUIET_LSB": (21, 23),
    "DMA_CH0_CTRL_TRIG_BUSY_LSB": (24, 26),
    "PIO_GPIOBASE_OFFSET": (None, 0x168),
}
DMA_BASE, PIO0_BASE, PIO1_BASE, PIO2_BASE = 0x50000000, 0x50200000, 0x50300000, 0x50400000
DREQ_PIO1_TX0, DREQ_PIO2_TX0 = 8, 16
FUNCSEL_SIO, FUNCSEL_PIO0, FUNCSEL_PIO1, FUNCSEL_PIO2 = 5, 6, 7, 8
DMA_CH0_TRANS_COUNT_MODE_LSB = 28
PADS_BANK0_GPIO0_ISO_BITS, PADS_BANK0_GPIO0_OD_BITS = 0x100, 0x80
CTRL_WIDTHS = dict.fromkeys("EN HIGH_PRIORITY INCR_READ INCR_WRITE RING_SEL IRQ_QUIET".split(), 1)
CTRL_WIDTHS |= {"DATA_SIZE": 2, "RING_SIZE": 4, "CHAIN_TO": 4, "TREQ_SEL": 6, "BUSY": 1}


@pytest.mark.parametrize("chip", [0, 1], ids=["RP2040", "RP2350"])
def test_the_description_is_the_sdks(chip):
    sdk = {name: values[chip] for name, values in SDK.items()}
    control = "incr_write ring_size ring_sel chain_to treq_sel irq_quiet busy".split()
    assert vars(hardware.Hardware(bool(chip))) == {
        "pio_blocks": sdk["NUM_PIOS"],
        "gpio_base": sdk["PIO_GPIOBASE_OFFSET"],
        "dma_channels": sdk["NUM_DMA_CHANNELS"],
        "sram_bytes": sdk["SRAM_END"] - 0x20000000,
        "pads": sdk["PADS_BANK0_BASE"],
        "io_bank": sdk["IO_BANK0_BASE"],
        "outover": sdk["IO_BANK0_GPIO0_CTRL_OUTOVER_LSB"],
        "oeover": sdk["IO_BANK0_GPIO0_CTRL_OEOVER_LSB"],
        "chan_abort": DMA_BASE + sdk["DMA_CHAN_ABORT_OFFSET"],
    } | {name: sdk[f"DMA_CH0_CTRL_TRIG_{name.upper()}_LSB"] for name in control}


def test_circuitpythons_pad_value_ends_isolation():
    assert not hardware.PAD_OUTPUT & (PADS_BANK0_GPIO0_ISO_BITS | PADS_BANK0_GPIO0_OD_BITS)


def moved(value, prefix, widths, to):
    """A register's fields in their places on the other chip, and the bits in no field."""
    result = 0
    for name, width in widths.items():
        places, mask = SDK[f"{prefix}_{name}_LSB"], (1 << width) - 1
        result |= (value >> places[1 - to] & mask) << places[to]
        value &= ~(mask << places[1 - to])
    return result, value


class Pico2(Board):
    """The emulator's second PIO block plays PIO2. PIO1 is taken."""

    def __init__(self, machine=ARM):
        super().__init__(SYS_CLK_HZ, machine=machine)
        self.claims.instructions = (set(), set(range(32)), set())
        self.gpio_bases = {PIO0_BASE: 0, PIO1_BASE: 0, PIO2_BASE: 0}
        self.isolated = set(range(30))
        machine, pin = self.stand_ins["machine"], self.stand_ins["machine"].Pin

        def connect(gpio, *mode, **options):  # gpio_set_function() ends a pad's isolation
            self.isolated.discard(gpio)
            return pin(gpio, *mode, **options)

        connect.OUT = pin.OUT
        machine.Pin, machine.mem32 = connect, self
        for channel in self.chip.mcu.dma.channels:
            channel.write_uint32 = self._translating(channel.write_uint32)

    def _translating(self, write):
        """Control blocks reach a channel by DMA, so they are translated as they arrive."""

        def translate(offset, value):
            if offset in (0x0C, 0x10):
                value, stray = moved(value, "DMA_CH0_CTRL_TRIG", CTRL_WIDTHS, to=0)
                assert not stray, "INCR_READ_REV, INCR_WRITE_REV, BSWAP or SNIFF_EN is set"
                request = value >> 15 & 63
                assert request in (0, 1, 2, 3, 16, 17, 18, 19, 63)
                if request >> 3 == DREQ_PIO2_TX0 >> 3:
                    value -= DREQ_PIO2_TX0 - DREQ_PIO1_TX0 << 15
            elif offset == 0x08:
                assert value >> DMA_CH0_TRANS_COUNT_MODE_LSB == 0, "the mode is not NORMAL"
            elif offset == 0x04:
                value = self._place(value)
            write(offset, value)

        return translate

    def _place(self, address):
        old_bank, bank = SDK["IO_BANK0_BASE"]
        old_abort, abort = (DMA_BASE + offset for offset in SDK["DMA_CHAN_ABORT_OFFSET"])
        assert address >> 20 != PIO1_BASE >> 20 and address != old_abort
        if address >> 20 == PIO2_BASE >> 20:
            return address - PIO2_BASE + PIO1_BASE
        if address >> 28 == 4:
            assert bank <= address < bank + 8 * 30
            return address - bank + old_bank
        return old_abort if address == abort else address

    def _pad(self, address):
        old, new = SDK["PADS_BANK0_BASE"]
        return address - new + old if address >> 12 == new >> 12 else None

    def __getitem__(self, address):
        if self._pad(address):
            return self.chip.read(self._pad(address))
        if address - SDK["PIO_GPIOBASE_OFFSET"][1] in self.gpio_bases:
            return self.gpio_bases[address & ~0xFFF]
        if address == PIO1_BASE:
            return 0
        value = self.chip.read(self._place(address))
        if address >> 12 == DMA_BASE >> 12:
            return moved(value, "DMA_CH0_CTRL_TRIG", CTRL_WIDTHS, to=1)[0]
        if address >> 28 == 4:
            value, function = self._pin_control(value, to=1)
            return value | (FUNCSEL_PIO2 if function == FUNCSEL_PIO1 else function)
        return value

    def __setitem__(self, address, value):
        if self._pad(address):
            return self.chip.write(self._pad(address), value)
        if address >> 28 == 4:
            assert (address & 0xFFF) // 8 not in self.isolated
            value, function = self._pin_control(value, to=0)
            value |= {FUNCSEL_PIO0: FUNCSEL_PIO0, FUNCSEL_PIO2: FUNCSEL_PIO1}[function]
        self.chip.write(self._place(address), value)

    def _pin_control(self, value, to):
        return moved(value, "IO_BANK0_GPIO0_CTRL", {"OUTOVER": 2, "OEOVER": 2, "INOVER": 2}, to)


@pytest.mark.parametrize("chip", DISPLAYS)
@pytest.mark.parametrize(("machine", "block"), [(ARM, 0), (RISCV, 2)])
def test_each_chip_is_driven_within_its_limits_at_150_mhz(chip, machine, block):
    board = Pico2(machine)
    if block:
        board.claims.instructions[0].update(range(32))
    rig, levels = lit(board, chip)
    driver = rig.display._driver
    assert driver.engine.pio.block == block
    assert type(driver.encoder).__module__.endswith("thumb" if machine == ARM else "viper")
    assert np.array_equal(rig.seen(), levels)
    rig.display.deinit()
    assert not board.chip.busy_channels() and not board.chip.pio_running()


def test_a_block_whose_pins_start_at_gp16_is_passed_over():
    board = Pico2()
    board.gpio_bases[PIO0_BASE] = 16
    rig, levels = lit(board, "sm16705pd")
    assert rig.display._driver.engine.pio.block == 2
    assert np.array_equal(rig.seen(), levels)


# MicroPython's py/persistentcode.h: what each build reports, and what its loader accepts.
ARMV6M, ARMV7M, ARMV7EMSP, RV32IMC = 4, 5, 7, 11


@pytest.mark.parametrize(
    ("build", "name", "accepted"),
    [(ARMV7EMSP, "armv7m", range(ARMV6M, ARMV7EMSP + 1)), (RV32IMC, "rv32imc", [RV32IMC])],
)
def test_native_modules_are_compiled_for_the_core(build, name, accepted):
    assert tree.architecture_for(build << 10 | 3 << 8 | 6) == name
    modules = tree.micropython_modules(name)
    encoders = [
        path
        for path in ("ports/micropython/call_thumb.py", "encoding/encoder_viper.py")
        if path in modules
    ]
    assert encoders == [
        "encoding/encoder_viper.py" if build == RV32IMC else "ports/micropython/call_thumb.py"
    ]
    for module in encoders + ["display/painter_viper.py"]:
        assert compiler.for_micropython(module, name)[2] >> 2 in accepted


@pytest.mark.parametrize("name", CASES)
def test_the_viper_encoder_matches_the_twin_as_plain_python(name):
    layout, tables, pixels, wanted, wanted_lit = case(name)
    board = Board(machine=RISCV)
    encoder = board.module("lampcard.encoding.encoder_viper").ViperEncoder(layout, pixels)
    assert encoded(encoder, tables, Frame(layout.frame)) == (wanted, wanted_lit)


@pytest.mark.skipif(not shutil.which("micropython"), reason="needs a unix micropython")
def test_the_viper_encoder_matches_the_twin_as_viper(tmp_path):
    path = tmp_path / "cases.py"
    start = f"import sys; sys.path.append({str(FIRMWARE.parent)!r})\n"
    path.write_text(start + "".join(script(name, *VIPER) for name in CASES))
    done = subprocess.run(["micropython", path], capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == [expected(name) for name in CASES], done.stderr


def test_the_viper_encoder_matches_the_twin_on_a_32_bit_core(micropython_image):
    if images.board_of(micropython_image).name == "Pico W":
        pytest.skip("its flash has no room for the cases")
    architecture = images.board_of(micropython_image).architecture
    library = {path: data for path, data in tree.micropython(architecture).items() if "/" in path}
    for name in ("encoding/encoder_viper", "encoding/twin"):
        library[f"lib/lampcard/{name}.mpy"] = compiler.for_micropython(name + ".py", architecture)
    pico = Pico(micropython_image, library | files(*VIPER))
    assert on_a_board(pico) == {name: expected(name) for name in CASES}
