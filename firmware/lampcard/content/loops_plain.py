"""The receivers' inner loops in plain Python: the specification of `loops_viper`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Buffer = bytearray | memoryview


def copy(target: "Buffer", to: int, source: "Buffer", at: int, count: int) -> None:
    """The two may overlap if ``to`` is the lower."""
    memoryview(target)[to : to + count][:] = memoryview(source)[at : at + count]


def clear(target: "Buffer", start: int, end: int) -> None:
    for at in range(start, end, 256):
        memoryview(target)[at : min(at + 256, end)][:] = bytes(min(256, end - at))


def convert(
    target: "Buffer",
    channels: int,
    sample: int,
    source: "Buffer",
    given: int,
    step: int,
    count: int,
) -> None:
    """Pixels of ``given`` values, each ``step`` bytes from the highest, to a display's format."""
    to = at = 0
    for _ in range(count):
        if sample == 565:
            value = source[at] >> 3 << 11 | source[at + step] >> 2 << 5 | source[at + 2 * step] >> 3
            target[to], target[to + 1] = value & 255, value >> 8
            to += 2
        else:
            for channel in range(channels):
                high = at + channel * step
                if sample == 16:
                    target[to] = source[high + step - 1] if channel < given else 0
                    to += 1
                target[to] = source[high] if channel < given else 0
                to += 1
        at += given * step


def find_header(data: "Buffer", start: int, end: int, length: int, other: int) -> int:
    """Where the first header begins, or one that ``end`` cuts short. ``end`` if there is none.

    A TPM2 header has no check of its own, so it must name ``length`` or ``other`` bytes, unless
    ``length`` is negative.
    """
    found = end
    if isinstance(data, memoryview):  # which has no find()
        data = bytearray(data)
    for first in (b"A", b"\xc9"):
        at = data.find(first, start, found)
        while at >= 0 and not _is_header(bytes(data[at : min(at + 6, end)]), length, other):
            at = data.find(first, at + 1, found)
        if at >= 0:
            found = at
    return found


def _is_header(head: bytes, length: int, other: int) -> bool:
    if head[0] == 0xC9:
        if len(head) < 4 or length < 0:
            return b"\xc9\xda".startswith(head[:2])
        return head[1] == 0xDA and head[2] << 8 | head[3] in (length, other)
    named = any(name.startswith(head[:3]) for name in (b"Ada", b"Awa", b"AwA"))
    return named and (len(head) < 6 or head[3] ^ head[4] ^ head[5] == 0x55)
