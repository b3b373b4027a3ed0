"""The GCLK chips' model, on waveforms built from the FM6363 guide and on a real capture."""

import numpy as np
import pytest

from analyser import outside
from lampcard_tools.capture import reading
from lampcard_tools.models import icn2053, le_commands
from rig import Rig
from waves import Wave, rules

WRITES = {1: 4, 2: 6, 3: 8, 4: 10}
REGISTERS = {1: 0x0170, 2: 0x6707, 3: 0x40F7, 4: 0x0040}


class Gclk(Wave):
    """One lane of two chips, with two lines."""

    def __init__(self):
        super().__init__(["R1", "CLK", "LE", "OE", "A"])
        self.now = 1000

    def shift(self, words, width):
        bits = [int(word) >> n & 1 for word in words for n in range(15, -1, -1)] or [0] * width
        for n, bit in enumerate(bits):
            self.hold(50, CLK=0, R1=bit, LE=n >= len(bits) - width)
            self.hold(50, CLK=1)
        self.hold(100, CLK=0, LE=0)

    def commands(self, *widths):
        for width in widths:
            self.shift([], width)

    def upload(self, picture, latches=32):
        for n in range(latches):
            self.shift([picture[n // 16, n % 16], picture[n // 16, 16 + n % 16]], 1)

    def scan(self, bursts, order):
        for pulses, row in zip(bursts, order, strict=True):
            self.hold(500, A=row)
            for _ in range(pulses):
                self.hold(50, OE=1)
                self.hold(50, OE=0)


PICTURE = np.random.default_rng(0).integers(0, 65536, (2, 32))


def played(
    chip="icn2053", registers=None, allow=14, chips=2, latches=32, bursts=(138, 138), order=(0, 1)
):
    wave = Gclk()
    wave.commands(14, 12, 3)
    for number, word in (registers or REGISTERS).items():
        wave.commands(allow)
        wave.shift([word] * chips, WRITES[number])
    for _ in range(2):
        wave.upload(PICTURE, latches)
        wave.commands(3)
        wave.scan(bursts, order)
    return icn2053.run(wave.trace(), chip, chips=2, scan=2)


def test_a_picture_shows_after_the_next_vsync():
    result = played()
    assert not result.violations and result.registers == {"R1": REGISTERS}
    assert result.frames[0].words is None and (result.frames[1].words["R1"] == PICTURE).all()
    assert result.gclk_hz == pytest.approx(10e6) and result.frames[1].scans == 1


@pytest.mark.parametrize(
    ("fault", "broken"),
    [
        ({"bursts": (137, 138)}, {"gclk_count", "row_change"}),
        ({"bursts": (138, 139)}, {"gclk_count", "row_sequence"}),
        ({"order": (1, 0)}, {"row_sequence"}),
        ({"latches": 31}, {"upload_size"}),
        ({"allow": 15}, {"command", "pre_act", "unconfigured"}),
        ({"chips": 1}, {"short_write", "unconfigured"}),
        ({"registers": REGISTERS | {1: 0x1F70}}, {"scan_register"}),
        ({"chip": "fm6363", "bursts": (74, 74)}, {"clk_stopped"}),
        ({"chip": "fm6363", "bursts": (78, 74)}, {"clk_stopped"}),  # the guide's 4 extra are fine
    ],
)
def test_each_fault_is_named(fault, broken):
    assert rules(played(**fault)) == broken


@pytest.fixture(scope="module")
def capture():
    """An ESP32 that lit a 64x64 panel, from power-up. It has R1 and A to D only."""
    recording = reading.read(
        outside("icn2053_64x64_50fps.sr"),
        lambda names: {name.replace("LAT", "LE"): n for n, name in enumerate(names)},
    )
    result = icn2053.run(recording.trace, chips=4, scan=32, resolution_ns=recording.sample_ns)
    return recording.trace, result


def test_the_real_capture_breaks_no_rule(capture):
    result = capture[1]
    assert not result.violations, result.report()
    # These are in the sketch that sent it, and in the file's name.
    assert result.registers == {"R1": {1: 0x1F70, 2: 0xFFFF, 3: 0x40F3, 4: 0, 5: 0}}
    assert result.fps == pytest.approx(50, rel=0.01)


def test_the_real_capture_gives_back_its_picture(capture):
    """The sketch's grey gradient: it rises to the right in 8 lines, and falls in the next 8."""
    words = capture[1].frames[-1].words["R1"]
    ramp = words[0]
    assert ramp[:3].tolist() == [0, 186, 375] and ramp[-1] == 49151 and (np.diff(ramp) > 0).all()
    assert words.tolist() == 2 * (8 * [ramp.tolist()] + 8 * [ramp[::-1].tolist()])


def test_our_commands_are_those_of_the_real_capture(capture):
    trace, theirs = capture
    rig = Rig("icn2053-64x64")
    rig.frames(1.3)
    ours, widths = le_commands.read(rig.trace()), le_commands.read(trace).width.tolist()
    header = widths[: widths.index(2) + 1]
    first = ours.width.tolist().index(12) - 1
    assert ours.width[first : first + len(header) + 512].tolist() == header + [1] * 512
    assert rig.watch().registers["R1"] == theirs.registers["R1"]
