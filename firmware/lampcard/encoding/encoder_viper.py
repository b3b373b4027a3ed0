"""The encoder for cores with no Thumb: the RISC-V builds of the RP2350."""

from array import array

import micropython

from ..planning.layout import BLACK_BYTES, Layout
from .encoder import TABLE_WORDS
from .frame import Frame
from .twin import TwinEncoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.viper_types import ptr8, ptr16, ptr32


@micropython.viper
def _encode(
    job: ptr32,
    columns: ptr32,
    index: ptr16,
    pixels: ptr8,
    tables: ptr32,
    frame: ptr8,
    first: int,
    end: int,
    origin: int,
) -> int:
    """Lines ``first`` to ``end`` of one pass, whose line 0 would lie at ``origin`` in ``frame``.

    `ViperEncoder.__init__` lays out ``job``. Returns the lit lanes.
    """
    sample = job[0]
    packed = job[6]
    lit = 0
    at = 0
    while at < job[7]:
        line = first
        while line < end:
            w0 = w1 = w2 = w3 = 0  # bit times 0-3, 4-7, 8-11 and 12-15, a byte each; or packed
            lane = 12
            while lane < job[9]:
                source = at + 2 + 2 * job[lane + 1]
                # Sums are taken modulo 2**16, so signs need no extending on any word size.
                pixel = (columns[source] + line * columns[source + 1] + 1) & 0xFFFF
                if job[5]:
                    pixel = (index[pixel - 1] + 1) & 0xFFFF
                place = job[10] + pixel * job[1]
                channel = job[lane + 2] + columns[at + 1]
                table = channel * job[11]
                if sample == 8:
                    level = tables[table + pixels[place + channel]]
                elif sample == 16:
                    place += 2 * channel
                    table += pixels[place + 1]
                    level = tables[table]
                    level = (level + ((tables[table + 1] - level) * pixels[place] >> 8)) >> 8
                else:
                    level = pixels[place] | pixels[place + 1] << 8
                    if channel == 0:
                        level >>= 11
                    elif channel == 1:
                        level = level >> 5 & 63
                    else:
                        level &= 31
                    level = tables[table + level]
                bit = job[lane]
                if level:
                    lit |= 1 << bit
                if packed:  # the product holds five bits, the highest first, at every sixth place
                    w0 |= ((level >> 10) * 0x10204081 >> 4 & 0x1041041) << bit
                    w1 |= ((level >> 5 & 31) * 0x10204081 >> 4 & 0x1041041) << bit
                    w2 |= ((level & 31) * 0x10204081 >> 4 & 0x1041041) << bit
                else:  # or four, at every eighth
                    w0 |= ((level >> 12) * 0x8040201 >> 3 & 0x1010101) << bit
                    w1 |= ((level >> 8 & 15) * 0x8040201 >> 3 & 0x1010101) << bit
                    w2 |= ((level >> 4 & 15) * 0x8040201 >> 3 & 0x1010101) << bit
                    w3 |= ((level & 15) * 0x8040201 >> 3 & 0x1010101) << bit
                lane += 3
            place = origin + columns[at] + line * job[4]
            t = 0
            while t < 16 - 4 * packed:
                if packed or t + job[2] >= 16:
                    frame[place] = w0 & 255
                    place += job[3]
                w0 >>= 8
                t += 1
                if t & 3 == 0:
                    w0 = w1
                    w1 = w2
                    w2 = w3
            line += 1
        at += job[8]
    return lit


class ViperEncoder(TwinEncoder):
    def __init__(self, layout: Layout, pixels: bytearray) -> None:
        super().__init__(layout, pixels)
        picture, frame = layout.picture, layout.frame
        self._index = frame.index or array("h", [0])
        self._jobs = []
        for each in frame.passes:
            job = [picture.sample, picture.pixel_bytes, frame.planes, frame.plane_stride]  # 0-3
            job += [frame.line_bytes, 1 if frame.index else 0, int(frame.packed)]  # 4-6
            job += [len(each.columns), 2 + 2 * each.sources, 12 + 3 * len(each.lanes)]  # 7-9
            job += [BLACK_BYTES - picture.pixel_bytes, TABLE_WORDS]  # 10, 11
            for lane in each.lanes:
                job.extend(lane)
            self._jobs.append((array("i", job), array("i", each.columns), each))

    def encode(self, tables: "array[int]", frame: Frame) -> int:
        lit, index, pixels = 0, self._index, self._pixels
        for job, columns, each in self._jobs:
            top = -each.first_line  # the line of this pass with which a piece begins
            for piece in frame.pieces:
                first, end = max(top, 0), min(top + self._format.lines_a_piece, each.lines)
                origin = -top * self._format.line_bytes
                lit |= _encode(job, columns, index, pixels, tables, piece, first, end, origin)
                top += self._format.lines_a_piece
        return lit
