"""A display beside the Pico W's wifi driver, and in its smaller heap."""

import numpy as np
import pytest

from boards import DISPLAYS, lit
from lampcard_tools.sim.board import Board

PICO_W = "Raspberry Pi Pico W with RP2040"
# A Pico has 241,000 bytes free. By their build settings, lwIP, the wifi driver and Bluetooth
# take about 45,000 more on a Pico W. This allows 10,000 beyond that.
HEAP_BYTES = 186_000
PIO = (0x50200000, 0x50300000)
DATA_PIN = 24


class Wifi:
    """Claims and sets up what pico-sdk's cyw43_spi_init() does, in the same order."""

    def __init__(self, board):
        self.board, claims = board, board.claims
        for block in (1, 0):  # pio_claim_free_sm_and_add_program_for_gpio_range()
            used = claims.instructions[block]
            offsets = [at for at in range(26, -1, -1) if used.isdisjoint(range(at, at + 6))]
            numbers = [n for n in range(4) if 4 * block + n not in self._taken()]
            if offsets and numbers:
                break
        else:
            raise OSError("wifi found no room in PIO")
        self.block, offset = block, offsets[0]
        used.update(range(offset, offset + 6))
        claims.foreign_machines.add(4 * block + numbers[0])
        self.channels = sorted(set(range(12)) - claims.channels)[:2]
        claims.channels.update(self.channels)

        # Between transfers its machine is stopped, and its channels stay enabled.
        self.words = {PIO[block] + 0xDC + 0x18 * numbers[0]: 1 << 20 | DATA_PIN}
        self.words[0x40014004 + 8 * DATA_PIN] = 6 + block
        self.words |= {0x50000010 + 0x40 * n: n << 11 | 0b1001 for n in self.channels}
        for address, value in self.words.items():
            board.chip.write(address, value)
        self.program = slice(offset, offset + 6)
        for at in range(offset, offset + 6):
            board.chip.write(PIO[block] + 0x48 + 4 * at, 0xA042)

    def _taken(self):
        engine = self.board.modules.get("lampcard.ports.engine")
        pios = [running.pio for running in engine.ENGINES] if engine else []
        ours = {4 * pio.block + number for pio in pios for number in pio.machines}
        return ours | self.board.claims.foreign_machines

    def intact(self):
        chip = self.board.chip
        return (
            all(chip.read(address) == value for address, value in self.words.items())
            and list(chip.mcu.pio[self.block].instructions)[self.program] == [0xA042] * 6
            and self.board.claims.channels >= set(self.channels)
        )


@pytest.fixture
def board():
    return Board(machine=PICO_W, heap_bytes=HEAP_BYTES)


@pytest.mark.parametrize("chip", ["dp3364s", "cyt5024", "sm16705pd"])
@pytest.mark.parametrize("wifi_first", [True, False])
def test_wifi_and_a_display_leave_each_other_alone(board, chip, wifi_first):
    wifi = Wifi(board) if wifi_first else None
    rig, levels = lit(board, chip)
    wifi = wifi or Wifi(board)
    assert np.array_equal(rig.seen(), levels)
    rig.display.deinit()
    board.lampcard.open(DISPLAYS[chip][0]).deinit()
    assert wifi.intact()


def test_a_string_can_share_the_wifi_block(board):
    wifi = Wifi(board)
    board.claims.instructions[0].update(range(32))
    rig, levels = lit(board, "sm16705pd")
    assert rig.display._driver.engine.pio.block == wifi.block
    assert np.array_equal(rig.seen(), levels)
    assert wifi.intact()


def test_pins_on_both_sides_of_the_wifi_pins_do_not_share_its_block(board):
    wifi = Wifi(board)
    board.claims.instructions[0].update(range(32))
    with pytest.raises(OSError, match="no PIO block"):
        lit(board, "sm16705pd", pin=[22, 26])
    assert wifi.intact()


@pytest.mark.parametrize("machine", [PICO_W, "Raspberry Pi Pico 2 W with RP2350"])
@pytest.mark.parametrize("gpio", [23, 24, 25, 29])
def test_the_wifi_pins_are_refused(machine, gpio):
    board = Board(machine=machine)
    with pytest.raises(ValueError, match=f"GP{gpio}, which this board's wifi uses"):
        board.lampcard.open(chip="sm16705pd", count=3, pin=gpio)
    assert board.chip.driven == 0
