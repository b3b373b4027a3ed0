"""The FM6373 family's model, on waveforms that are built by hand, right and wrong."""

import numpy as np
import pytest

from lampcard_tools.models import fm6373
from waves import Dp, cycle, picture, rules

P = picture(1, top=255)
KEYS = ([0x00AA, 0x01AA], [0x0055, 0x0155])


class Keyed(Dp):
    """Four lines, and two groups of 128: levels go up to 255, and a line needs 64 clocks."""

    REGISTERS = {0x02: 3, 0x03: 1, 0x07: 0x20}

    def __init__(self, commands=(11, 14), keys=KEYS, **options):
        super().__init__(**options)
        self.commands, self.keys = commands, keys

    def write(self, address, value):
        for width in self.commands:
            self.command(width)
        for word in [*self.keys[0], address << 8 | value, *self.keys[1]]:
            self.shift([[word] * self.chips] * 2, 5)
            self.idle(9)


def shown(first=P, changes=None, frame=None, **options):
    wave = Keyed(**options).configure(changes).upload(first)
    wave.frame(P, **frame or {}).command(3)
    return wave.trace()


def test_a_right_frame_decodes_exactly():
    result = fm6373.run(shown(frame={"write": (0x1C, 0xC1), "clocks": 330}))
    assert result.violations == [] and result.chips == 2
    frame = result.frames[-2]
    assert frame.commands == ["VSYNC", "LE_11", "PRE_ACT"] + ["WR_CFG"] * 5 + ["DATA_LATCH"] * 64
    assert (frame.ceiling, frame.repeats) == (255, 2)
    assert np.array_equal([frame.light["R1"], frame.light["G1"]], 2 * P)
    assert result.registers["G1"] == Keyed.REGISTERS | {0x1C: 0xC1}
    assert [write.address for write in result.sent[-5:]] == [0, 1, 0x1C, 0, 1]


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ({"commands": (14,)}, "le_11"),
        ({"commands": (11,)}, "pre_act"),
        ({"commands": (12, 14)}, "le_width"),
        ({"keys": ([0x01AA, 0x00AA], KEYS[1])}, "unlock"),
        ({"keys": (KEYS[0], [0x0055])}, "lock"),
        ({"changes": {0x02: None}}, "unconfigured"),
        ({"first": picture(1, top=256)}, "ceiling"),
        ({"frame": {"widths": [4] * 8}}, "w12"),
        ({"frame": {"widths": [12, 4, 12, 4, 4, 4, 4, 4]}}, "w12"),
        ({"frame": {"widths": cycle(7)}}, "row_count"),
        ({"frame": {"clocks": 60}}, "line_period"),
        ({"frame": {"order": (1, 2, 3, 0)}}, "wrong_row"),
        ({"period": 30.0}, "dclk_rate"),
    ],
)
def test_each_fault_is_named(fault, rule):
    assert rule in rules(fm6373.run(shown(**fault), chips=2, scan=4))


def test_a_locked_chip_takes_no_word():
    assert fm6373.run(shown(keys=([], [])), chips=2, scan=4).registers["R1"] == {}


def test_an_sm16380_needs_no_le_of_11_and_has_13_bits():
    trace = shown(picture(1, top=0x1FFF), commands=(14,), frame={"widths": [10, 4, 4, 4] * 2})
    assert fm6373.run(trace, "sm16380sh").violations == []
    assert rules(fm6373.run(trace, "sm16380sh", grey_bits=12)) == {"ceiling"}


def test_data_that_an_analyser_sees_change_with_the_clock_is_read_a_sample_later():
    wave = Keyed(period=80.0).configure().upload(P)
    wave.events = [(t + 20 * (pin in wave.LANES), pin, level) for t, pin, level in wave.events]
    result = fm6373.run(wave.trace(), resolution_ns=20, from_power_up=False)
    assert result.registers["R1"] == Keyed.REGISTERS
