"""Writes the Thumb inner loop for one display: its lanes, pixel format and frame layout.

One turn of the loop makes the slots of one line of one column. A table gives each level with its
bits spread to every second place, so two lanes share a word. Swaps between the words then leave
one slot for each bit time: four words of four slots, or, packed, three words of five.

    r0-r3   lanes 0-1, 2-3, 4-5, 6-7; after the swaps, the slots in order
    r4      the pixel, then the place in the frame
    r5-r7   scratch
    r8-r10  the tables of the column's first three channels
    r11     walks the addresses of the frame's lines; r12 is where the pass ends there.
            With an address only for each piece, they hold the numbers of those lines.
    lr      the table that spreads each byte of a level, for 16-bit samples

Cycles a turn: 7 a source (17 with an index), 6 or 8 a lane (2 more for RGB565, 21 more for
16 bits), 28 to swap (22 packed), 12 to store (11 packed; 4 a plane where planes lie apart) and
4 to loop. That is 93 for six packed lanes of RGB888.
"""

from array import array

from ..planning.layout import BLACK_BYTES, FrameFormat, Layout, Pass
from ..ports import port
from . import thumb_assembler as op
from .thumb import Kernel
from .thumb_levels import LEVELS

# Stack slots. From _CURSORS on, each source has an address and its step.
_PIXELS, _TABLES, _LINES, _MASK_A, _MASK_B, _PLACE, _PLANE, _LIT = range(8)
_COLUMN, _COLUMNS_END, _BASE, _CURSORS = range(8, 12)
_STACK_WORDS = _CURSORS + 16

# Two masks, and the swaps under each: (lower word, upper word, shift).
_BYTE_SWAPS = (0x33333333, ((0, 1, 2), (2, 3, 2))), (0x0F0F0F0F, ((0, 2, 4), (1, 3, 4)))
_PACKED_SWAPS = (0x030C30C3, ((0, 1, 2), (0, 2, 4))), (0x0C30C30C, ((1, 2, 2),))


def generate(layout: Layout) -> Kernel:
    """Slot t of a level goes to a field by its place in a word, and within that by its word."""
    if layout.frame.packed:
        places = [6 * (t % 5) + 2 * (t // 5) for t in range(14, -1, -1)] + [0]
    else:
        places = [8 * (t % 4) + 2 * (t // 4) for t in range(15, -1, -1)]
    if layout.picture.sample != 16:
        return Kernel(_code(layout, 0), array("H", LEVELS), bytearray(places), layout)
    both = array("I", bytes(4 * 512))  # for each byte: as a level's low one, and as its high one
    for bit in range(8):
        for at in range(2 << bit):
            both[(2 << bit) + at] = both[at] | 1 << places[bit + 8 * (at & 1)]
    return Kernel(
        _code(layout, port.address(both)), array("H", LEVELS), bytearray(), (layout, both)
    )


def _code(layout: Layout, byte_table: int) -> "array[int]":
    frame = layout.frame
    swaps = _PACKED_SWAPS if frame.packed else _BYTE_SWAPS
    a = op.Assembler()
    a.low(op.PUSH, 0x1F0)
    for register in range(4):
        a.any(op.MOV_ANY, 4 + register, 8 + register)
    a.low(op.PUSH, 0xF0)
    a.low(op.SUB_SP, _STACK_WORDS)
    a.byte(op.ADDS, 1, BLACK_BYTES)
    for register, slot in ((1, _PIXELS), (2, _TABLES), (3, _LINES)):
        a.byte(op.STR_SP, register, slot)
    _keep(a, _MASK_A, swaps[0][0])
    _keep(a, _MASK_B, swaps[1][0])
    _keep(a, _PLANE, frame.plane_stride)
    _keep(a, _LIT, 0)
    a.constant(0, byte_table)
    a.any(op.MOV_ANY, op.LR, 0)

    for each in frame.passes:
        _keep(a, _COLUMN, port.address(each.columns))
        _keep(a, _COLUMNS_END, port.address(each.columns) + each.item_bytes * len(each.columns))
        next_column = len(a.code)
        _begin_column(a, layout, each)
        next_line = len(a.code)
        _gather(a, layout, each)
        _swap(a, _MASK_A, swaps[0][1])
        _swap(a, _MASK_B, swaps[1][1])
        _store(a, frame)
        a.any(op.CMP_ANY, 11, 12)
        a.repeat_unless_equal(next_line)
        a.byte(op.LDR_SP, 0, _COLUMN)
        a.byte(op.LDR_SP, 1, _COLUMNS_END)
        a.low(op.SUB, 0, 0, 1)
        a.repeat_unless_equal(next_column)

    a.byte(op.LDR_SP, 0, _LIT)
    for shift in (16, 8):
        a.low(op.LSR, 1, 0, shift)
        a.low(op.ORR, 0, 1)
    a.low(op.UXTB, 0, 0)
    a.low(op.ADD_SP, _STACK_WORDS)
    a.low(op.POP, 0xF0)
    for register in range(4):
        a.any(op.MOV_ANY, 8 + register, 4 + register)
    a.low(op.POP, 0x1F0)
    return a.code


def _keep(a: op.Assembler, slot: int, value: int) -> None:
    a.constant(0, value)
    a.byte(op.STR_SP, 0, slot)


def _next_pair(a: op.Assembler, each: Pass) -> None:
    """Load r0 and r1 with the two numbers at r4, and step over them."""
    if each.item_bytes == 4:
        a.byte(op.LDM, 4, 0b11)
    else:
        a.byte(op.LDM, 4, 0b10)
        a.low(op.SXTH, 0, 1)
        a.low(op.ASR, 1, 1, 16)


def _begin_column(a: op.Assembler, layout: Layout, each: Pass) -> None:
    """Turn the next column's numbers into addresses."""
    picture, index = layout.picture, layout.frame.index
    a.byte(op.LDR_SP, 4, _COLUMN)
    _next_pair(a, each)  # r0: place in a line, r1: first channel
    a.byte(op.STR_SP, 0, _PLACE)
    a.byte(op.LDR_SP, 2, _LINES)
    for register, line in ((11, each.first_line), (12, each.first_line + each.lines)):
        a.constant(0, line if layout.frame.line_shift else 4 * line)
        if not layout.frame.line_shift:
            a.low(op.ADD, 0, 0, 2)
        a.any(op.MOV_ANY, register, 0)

    a.byte(op.LDR_SP, 3, _TABLES)
    a.byte(op.LDM, 3, 0b100)  # r2: from one table to the next
    a.any(op.MOV_ANY, 0, 1)
    a.low(op.MUL, 0, 2)
    a.low(op.ADD, 0, 0, 3)
    for register in (8, 9, 10):
        a.any(op.MOV_ANY, register, 0)
        a.low(op.ADD, 0, 0, 2)

    a.low(op.LSL, 1, 1, 1 if picture.sample == 16 else 0)
    a.byte(op.LDR_SP, 3, _PIXELS)
    a.low(op.ADD, 3, 3, 1)
    if index:
        a.byte(op.STR_SP, 3, _BASE)
        a.constant(3, port.address(index))
    a.constant(2, 2 if index else picture.pixel_bytes)
    for source in range(each.sources):
        _next_pair(a, each)  # r0: first pixel, r1: step
        a.low(op.MUL, 0, 2)
        a.low(op.MUL, 1, 2)
        a.low(op.ADD, 0, 0, 3)
        a.byte(op.STR_SP, 0, _CURSORS + 2 * source)
        a.byte(op.STR_SP, 1, _CURSORS + 2 * source + 1)
    a.byte(op.STR_SP, 4, _COLUMN)


def _gather(a: op.Assembler, layout: Layout, each: Pass) -> None:
    """Fill r0-r3 with the spread level of every lane."""
    picture, index = layout.picture, layout.frame.index
    empty = [0, 1, 2] if layout.frame.packed else [0, 1, 2, 3]
    for source in range(each.sources):
        a.byte(op.LDR_SP, 4, _CURSORS + 2 * source)
        a.byte(op.LDR_SP, 5, _CURSORS + 2 * source + 1)
        a.low(op.ADD, 5, 5, 4)
        a.byte(op.STR_SP, 5, _CURSORS + 2 * source)
        if index:
            a.byte(op.MOVS, 5, 0)
            a.low(op.LDRSH, 4, 4, 5)
            a.byte(op.MOVS, 5, picture.pixel_bytes)
            a.low(op.MUL, 4, 5)
            a.byte(op.LDR_SP, 5, _BASE)
            a.low(op.ADD, 4, 4, 5)
        for bit, lane_source, channel in each.lanes:
            if lane_source == source:
                pair = bit >> 1
                into = pair if pair in empty else 5
                _look_up(a, picture.sample, channel, into)
                if bit & 1:
                    a.low(op.LSL, into, into, 1)
                if into == pair:
                    empty.remove(pair)
                else:
                    a.low(op.ORR, pair, 5)
    for pair in empty:
        a.byte(op.MOVS, pair, 0)


def _look_up(a: op.Assembler, sample: int, channel: int, into: int) -> None:
    """Load the spread level of one channel of the pixel at r4."""
    table = 8 + channel
    if sample == 16:  # as gamma.interpolate
        a.low(op.LDRH, 5, 4, channel)
        a.low(op.LSR, 7, 5, 8)
        a.low(op.LSL, 7, 7, 2)
        a.any(op.ADD_ANY, 7, table)
        a.byte(op.LDM, 7, 0b11000000)  # r6, r7: the knots on either side
        a.low(op.SUB, 7, 7, 6)
        a.low(op.UXTB, 5, 5)
        a.low(op.MUL, 7, 5)
        a.low(op.LSR, 7, 7, 8)
        a.low(op.ADD, 7, 7, 6)
        a.low(op.LSR, 5, 7, 16)
        a.low(op.LSR, 7, 7, 8)
        a.low(op.UXTB, 7, 7)
        for register, byte, half in ((7, 7, 0), (into, 5, 1)):
            a.low(op.LSL, byte, byte, 3)
            a.any(op.ADD_ANY, byte, op.LR)
            a.low(op.LDR, register, byte, half)
        a.low(op.ORR, into, 7)
        return
    if sample == 8:
        a.low(op.LDRB, 5, 4, channel)
    else:
        a.low(op.LDRH, 5, 4, 0)
        a.low(op.LSL, 5, 5, (16, 21, 27)[channel])
        a.low(op.LSR, 5, 5, (27, 26, 27)[channel])
    a.low(op.LSL, 5, 5, 2)
    a.any(op.ADD_ANY, 5, table)
    a.low(op.LDR, into, 5, 0)


def _swap(a: op.Assembler, mask: int, swaps: "tuple[tuple[int, int, int], ...]") -> None:
    """Exchange the upper fields of one word with the lower fields of the other."""
    a.byte(op.LDR_SP, 7, mask)
    for lower, upper, shift in swaps:
        a.low(op.LSR, 5, lower, shift)
        a.low(op.EOR, 5, upper)
        a.low(op.AND, 5, 7)
        a.low(op.EOR, upper, 5)
        a.low(op.LSL, 5, 5, shift)
        a.low(op.EOR, lower, 5)


def _next_line(a: op.Assembler, frame: FrameFormat) -> None:
    """Load r4 with the line's address, and step r11 on."""
    a.any(op.MOV_ANY, 5, 11)
    if frame.line_shift:  # 11 cycles more
        a.low(op.LSR, 4, 5, frame.line_shift)
        a.low(op.LSL, 6, 4, frame.line_shift)
        a.low(op.SUB, 6, 5, 6)
        a.constant(7, frame.line_bytes)
        a.low(op.MUL, 6, 7)
        a.low(op.LSL, 4, 4, 2)
        a.byte(op.LDR_SP, 7, _LINES)
        a.low(op.ADD, 4, 4, 7)
        a.low(op.LDR, 4, 4, 0)
        a.low(op.ADD, 4, 4, 6)
        a.byte(op.ADDS, 5, 1)
    else:
        a.byte(op.LDM, 5, 0b10000)
    a.any(op.MOV_ANY, 11, 5)


def _store(a: op.Assembler, frame: FrameFormat) -> None:
    if frame.track_lit:
        a.byte(op.LDR_SP, 5, _LIT)
        for register in range(4):
            a.low(op.ORR, 5, register)
        a.byte(op.STR_SP, 5, _LIT)
    _next_line(a, frame)
    a.byte(op.LDR_SP, 5, _PLACE)
    a.low(op.ADD, 4, 4, 5)
    if frame.packed:
        a.byte(op.STM, 4, 0b111)
    elif frame.planes == 16 and frame.plane_stride == 1:
        a.byte(op.STM, 4, 0b1111)
    else:
        a.byte(op.LDR_SP, 5, _PLANE)
        first = 16 - frame.planes
        if first & 3:
            a.low(op.LSR, first >> 2, first >> 2, 8 * (first & 3))
        for t in range(first, 16):
            a.low(op.STRB, t >> 2, 4, 0)
            if t < 15:
                a.low(op.ADD, 4, 4, 5)
            if t & 3 < 3:
                a.low(op.LSR, t >> 2, t >> 2, 8)
