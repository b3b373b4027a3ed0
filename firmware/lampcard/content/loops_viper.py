"""`loops_plain` in viper. These allocate nothing, and check no bounds."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.viper_types import ptr8


@micropython.viper
def copy(target: ptr8, to: int, source: ptr8, at: int, count: int) -> int:
    end = at + count
    while at < end:
        target[to] = source[at]
        to += 1
        at += 1
    return 0


@micropython.viper
def clear(target: ptr8, start: int, end: int) -> int:
    while start < end:
        target[start] = 0
        start += 1
    return 0


@micropython.viper
def convert(
    target: ptr8,
    channels: int,
    sample: int,
    source: ptr8,
    given: int,
    step: int,
    count: int,
) -> int:
    to = at = 0
    while count > 0:
        if sample == 565:
            green = source[at + step]
            target[to] = green << 3 & 0xE0 | source[at + step + step] >> 3
            target[to + 1] = source[at] & 0xF8 | green >> 5
            to += 2
            at += 3 * step
        else:
            channel = 0
            while channel < channels:
                high = low = 0
                if channel < given:
                    high = source[at]
                    at += step
                    low = source[at - 1]
                if sample == 16:
                    target[to] = low
                    to += 1
                target[to] = high
                to += 1
                channel += 1
        count -= 1
    return 0


@micropython.viper
def find_header(data: ptr8, at: int, end: int, length: int, other: int) -> int:
    while at < end:
        if data[at] & 0x77 == 0x41:  # both 0x41 and 0xC9 pass
            left = end - at
            if data[at] == 0xC9:
                if left < 2:
                    return at
                if data[at + 1] == 0xDA:
                    if left < 4 or length < 0:
                        return at
                    named = data[at + 2] << 8 | data[at + 3]
                    if named == length or named == other:
                        return at
            elif data[at] == 0x41:
                if left < 2:
                    return at
                second = data[at + 1]
                if second == 0x64 or second == 0x77:
                    if left < 3:
                        return at
                    if data[at + 2] == 0x61 or second << 8 | data[at + 2] == 0x7741:
                        if left < 6 or data[at + 3] ^ data[at + 4] ^ data[at + 5] == 0x55:
                            return at
        at += 1
    return end
