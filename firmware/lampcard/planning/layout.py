"""A layout is what stays fixed while a display is open: its pixels, its pins and its frames."""

from array import array

RESIDENT = True

# Black bytes before the first pixel. Outputs with no LED read pixel -1, which lies in them.
BLACK_BYTES = 16
_PIECE_BYTES = 2048  # of a frame; or one line, if that is longer
_STRING_SHIFT = 4  # a string has thousands of short lines, so 2**4 of them share one address
_DMA_BYTES = 6000  # an allowance for DMA's lists


class PixelFormat:
    """The picture that the user draws. A strip has a ``count``, and 0 for its width and height.

    ``sample`` is 8, 16 (little-endian) or 565, and ``gamma`` is the default.
    """

    def __init__(
        self, width: int, height: int, count: int, channels: int, sample: int, gamma: float
    ) -> None:
        self.width, self.height, self.count = width, height, count
        self.channels, self.sample, self.gamma = channels, sample, gamma
        self.pixel_bytes = 2 if sample == 565 else channels * sample // 8


class Wires:
    """Which GPIO carries each signal."""

    def __init__(
        self,
        signals: "dict[str, int]",
        pins: "dict[int, tuple[int, int]]",
        data: "tuple[int, int]",
        row_pins: "list[int]",
        windows: int,
    ) -> None:
        self.signals = signals  # {name: gpio}
        self.pins = pins  # {gpio: (idle level, role)}; see ports/pins.py
        self.data = data  # the first data pin, and the count up to the last
        self.row_pins = row_pins  # A, B, C, ...
        self.windows = windows  # a bit for each pin that PIO may write, ours or not


class Pass:
    """Some lines of a frame, encoded column by column.

    A lane is (bit in a slot, source, channel). ``columns`` has, for each column: its byte in a
    line, a number added to every lane's channel, and for each source a pixel number and its step
    from line to line. Each number takes ``item_bytes``: 2 if that is enough for all, or else 4.
    """

    def __init__(
        self,
        lanes: "list[tuple[int, int, int]]",
        sources: int,
        lines: int,
        columns: "array[int]",
        first_line: int = 0,
    ) -> None:
        self.lanes, self.sources = lanes, sources
        self.item_bytes = 2 if all(-32768 <= number < 32768 for number in columns) else 4
        self.columns = array("h", columns) if self.item_bytes == 2 else columns
        self.first_line, self.lines = first_line, lines


class FrameFormat:
    """How pixels become a frame: a slot for each bit time, with a bit for each data pin.

    A slot is a byte. In a ``packed`` frame it is six bits, five to a 32-bit word from the low end,
    so that the 15 planes of a level take three words. A frame lies in ``pieces`` of whole lines,
    since a heap seldom has one gap as large.
    """

    def __init__(
        self,
        passes: "list[Pass]",
        line_bytes: int,
        index: "array[int] | None",
        *,
        planes: int = 16,
        plane_stride: int = 1,
        packed: bool = False,
        track_lit: bool = False,
    ) -> None:
        self.passes, self.line_bytes, self.packed = passes, line_bytes, packed
        self.lines = passes[-1].first_line + passes[-1].lines
        self.index = index  # for an irregular map: pixel numbers, which the columns walk instead
        self.planes = planes  # the bits of each level that are sent, the highest first
        self.plane_stride = plane_stride  # bytes from one of those to the next
        self.track_lit = track_lit  # whether encoding must say which lanes are lit
        self.size = self.lines * line_bytes
        self.line_shift = shift = _STRING_SHIFT if self.lines > 64 else 0
        self.lines_a_piece = 1 << shift if shift else max(_PIECE_BYTES // line_bytes, 1)
        self.pieces = -(-self.lines // self.lines_a_piece)


class Layout:
    """``chains`` has the length of each: one, in outputs, for a panel; in chips for strings."""

    def __init__(
        self, picture: PixelFormat, wires: Wires, frame: FrameFormat, chains: "tuple[int, ...]"
    ) -> None:
        self.picture, self.wires, self.frame, self.chains = picture, wires, frame, chains

    def ram_bytes(self, frames: int) -> int:
        """What its buffers and tables take, with this many frames."""
        picture, frame = self.picture, self.frame
        lists = sum(each.item_bytes * len(each.columns) for each in frame.passes)
        lists += 2 * len(frame.index or ())
        addresses = 4 * (frame.lines >> frame.line_shift)
        buffers = picture.count * picture.pixel_bytes + frames * (frame.size + addresses)
        return buffers + lists + 1028 * (picture.channels + 1) + _DMA_BYTES
