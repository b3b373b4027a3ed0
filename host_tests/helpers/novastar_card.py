"""What a NovaStar MRV412 sends to a 128x64 FM6373 panel at 1/32 scan.

The figures were read from the captures and the settings file in
kingdo9/led_display_capture_visualizer. Times count clocks from the start of VSYNC.
"""

from typing import NamedTuple

import numpy as np

from lampcard_tools.models.base import pulses
from lampcard_tools.models.dp33xx_bus import Clock

DCLK_HZ, REFRESH_HZ, WHITE = 10_416_667, 3877, 0x1FFF
LE_WIDTHS = [3, 11, 14] + [5] * 5 + [1] * 512
LE_STARTS = [0, 16, 31, 178, 315, 452, 589, 726, 867]  # up to the first latch
ROW_WIDTHS = [12] + [4] * 2047
FIRST_ROW, LINE_CLOCKS = 27, 84
UNLOCK, LOCK = [0x00AA, 0x01AA], [0x0055, 0x0155]
_WORDS = """
    0000 0100 021F 033F 0402 0508 0602 0720 0820 0900 0A00 0B00 0C01/0C08/0C08 0D01 0E04 0F01
    10C2 1121 1201 1300 1400 1500 1600 17F0 181F/181F/182F 1900/1950/1900 1A1F 1B10 1CC1 1D0A
    1E42/1E46/1E48 1F04/1F20/1F20 2008/2008/2010 2101 221C 7000 7100 7200 7300 7400
    F000 F100 F200 F300 F400 F500 2300
"""
# In the card's order, as (red, green, blue).
REGISTERS = [tuple(int(w, 16) for w in (each.split("/") * 3)[:3]) for each in _WORDS.split()]


class Pulses(NamedTuple):
    starts: list
    widths: list


def last_frame(trace, whole):
    """The pulses of LE and of ROW from the last VSYNC on, or from the one before if ``whole``."""
    clock, found = Clock(trace), []
    for name in ("LE", "ROW"):
        rises, falls = pulses(trace, name)
        starts = clock.rises_until(rises[: len(falls)])
        found.append((starts, clock.rises_until(falls) - starts))
    starts, widths = found[0]
    first, end = [*starts[widths == 3], np.inf][-2 - whole :][:2]
    frame = []
    for starts, widths in found:
        inside = (first <= starts) & (starts < end)
        frame.append(Pulses((starts[inside] - first).tolist(), widths[inside].tolist()))
    return frame


def words(writes):
    """Each write as (red, green, blue), which both halves of the panel must agree on."""
    found = [tuple(w.address << 8 | value for value in w.values.values()) for w in writes]
    assert all(each[:3] == each[3:] for each in found)
    return [each[:3] for each in found]


def in_keys(register, closing=LOCK):
    return [(word,) * 3 for word in UNLOCK] + [register] + [(word,) * 3 for word in closing]


def picture(lanes):
    """A model's lanes as [y, x, colour]: the first word shifted is the leftmost chip's."""
    return np.dstack([np.vstack([lanes[color + "1"], lanes[color + "2"]]) for color in "RGB"])
