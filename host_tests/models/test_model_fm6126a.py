"""The model of shift registers with registers, on waveforms built from the FM6126A's sheet."""

import numpy as np
import pytest

from lampcard_tools.models import fm6126a
from waves import Wave, rules

LEVELS = np.random.default_rng(0).integers(0, 4, (2, 32))


def shift(wave, bits, width):
    """With a ``width`` of 0, LE follows the last clock."""
    for n, bit in enumerate(bits):
        wave.hold(25, CLK=0, R1=bit, LE=n >= len(bits) - width)
        wave.hold(25, CLK=1)
    wave.hold(25, CLK=0)
    wave.hold(25, LE=1)
    wave.hold(25, LE=0)


def played(chip="fm6126a", writes=((11, 0x7FFF), (12, 0x0040)), chips=2, latch=3, unit=200):
    wave = Wave(["R1", "CLK", "LE", "OE", "A"])
    wave.now = 1000
    for width, word in writes:
        shift(wave, [word >> n & 1 for n in range(15, -1, -1)] * chips, width)
    for row in (0, 1) * 3:
        wave.hold(200, A=row)
        for plane in (0, 1):
            shift(wave, LEVELS[row] >> plane & 1, latch)
            wave.hold(unit << plane, OE=1)
            wave.hold(200, OE=0)
    return fm6126a.run(wave.trace(invert=["OE"]), chip, columns=32, scan=2)


@pytest.mark.parametrize("chip", fm6126a.CHIPS)
def test_the_registers_and_the_picture_come_back(chip):
    result = played(chip)
    assert not result.violations and result.registers == {"R1": {1: 0x7FFF, 2: 0x0040}}
    assert (result.frames[-1].levels["R1"] == LEVELS).all()


@pytest.mark.parametrize(
    ("fault", "broken"),
    [
        ({"latch": 0}, set()),
        ({"unit": 40}, set()),
        ({"unit": 39}, {"oe_width"}),
        ({"writes": ()}, {"unconfigured"}),
        ({"writes": ((11, 0x7FFF), (12, 0))}, {"outputs_off"}),
        ({"chips": 1}, {"short_write", "unconfigured"}),
        ({"writes": ((11, 0), (12, 0x40), (10, 0))}, {"command"}),
        ({"writes": ((11, 0), (12, 0x40), (10, 0)), "chip": "fm6127"}, set()),
        ({"latch": 0, "chip": "dp3246"}, {"command", "unlatched"}),
    ],
)
def test_each_fault_is_named(fault, broken):
    assert rules(played(**fault)) == broken
