"""The inner loops of drawing, in MicroPython's inline assembler for Thumb.

After editing, run build.py. Each loop has its twin, under the same name, in
display/painter_plain.py. Cycles are those of a Cortex-M0+, for pixels of three bytes.

r0 is always the job, whose words display/thumb_painter.py lays out. A point is (y << 16) + x. An
ink is the address of a pixel's bytes or, below 2**24, its first three bytes, with 0 for the rest.
A function whose name begins with _ is a macro, which build.py writes out wherever it is called.
"""

# Bytes into the job. From 24 on, each loop has its own words.
PIXELS, WIDTH, HEIGHT, SIZE, STRIDE = 4, 8, 12, 16, 20
LEFT, TOP, LETTERS, SCALE, FONT = 24, 28, 32, 36, 40
TO, TO_STEP, TO_ROW, FROM, FROM_STEP, FROM_ROW = 24, 28, 32, 36, 40, 44
COUNT, ROWS, KEY_BYTES = 48, 52, 56
# Bytes into the font's list of pages: the last one, and its end.
OTHERS, OTHERS_END = 48, 52


def _ink_to_address():
    """Make r3 an address. It leaves three words on the stack, and changes r4-r6."""
    lsl(r4, r3, 8)
    data(2, 0xBA24)  # rev r4, r4
    mov(r5, 0)
    mov(r6, 0)
    push({r4, r5, r6})
    lsr(r4, r3, 24)
    bne(is_address)
    mov(r3, sp)
    label(is_address)


def _put(to, ink, scratch):
    """Copy one pixel: 18 cycles."""
    ldr(scratch, [r0, SIZE])
    cmp(scratch, 3)
    ldrb(scratch, [ink, 0])
    strb(scratch, [to, 0])
    ldrb(scratch, [ink, 1])
    strb(scratch, [to, 1])
    bcc(done)
    ldrb(scratch, [ink, 2])
    strb(scratch, [to, 2])
    beq(done)
    push({r0, to, ink})
    ldr(r0, [r0, SIZE])
    label(further)
    ldrb(scratch, [ink, 3])
    strb(scratch, [to, 3])
    add(ink, 1)
    add(to, 1)
    sub(r0, 1)
    cmp(r0, 3)
    bne(further)
    pop({r0, to, ink})
    label(done)


def _dot():
    """Put ink r3 at point r1, if that is on the display: 37 cycles. It changes r2, r4 and r5."""
    lsr(r2, r1, 16)
    ldr(r4, [r0, HEIGHT])
    cmp(r2, r4)
    bcs(outside)
    lsl(r5, r1, 16)
    lsr(r5, r5, 16)
    ldr(r4, [r0, WIDTH])
    cmp(r5, r4)
    bcs(outside)
    mul(r2, r4)
    add(r2, r2, r5)
    ldr(r4, [r0, SIZE])
    mul(r2, r4)
    ldr(r4, [r0, PIXELS])
    add(r2, r2, r4)
    _put(r2, r3, r4)
    label(outside)


def _copy():
    """Copy forwards from r3 to r6, until r6 is r7. It changes r4.

    Where the two lie whole words apart, 7 cycles a word; or else 9 a byte.
    """
    label(again)
    cmp(r6, r7)
    bcs(done)
    mov(r4, r3)
    orr(r4, r6)
    lsl(r4, r4, 30)
    bne(unaligned)
    sub(r7, 3)
    b(more_words)
    label(word)
    data(2, 0xCB10, 0xC610)  # ldm r3!, {r4}; stm r6!, {r4}
    label(more_words)
    cmp(r6, r7)
    bcc(word)
    add(r7, 3)
    b(more_bytes)
    label(unaligned)
    sub(r4, r6, r3)
    lsl(r4, r4, 30)
    bne(byte)
    _copy_byte()
    b(again)
    label(byte)
    _copy_byte()
    label(more_bytes)
    cmp(r6, r7)
    bcc(byte)
    label(done)


def _copy_byte():
    ldrb(r4, [r3, 0])
    strb(r4, [r6, 0])
    add(r3, 1)
    add(r6, 1)


def dot(r0, r1, r2, r3):
    """r1 is the point, and r3 the ink."""
    _ink_to_address()
    _dot()
    pop({r1, r2, r3})


def box(r0, r1, r2, r3):
    """r1 is the top left point, r2 the size as a point, and r3 the ink. None is negative.

    Then r1 is the row, r2 counts the rows, and r5 is a row's bytes. The top row repeats its own
    start, and each other row the one above: about 6 cycles a pixel. A column takes 24.
    """
    _ink_to_address()
    lsl(r4, r1, 16)
    lsr(r4, r4, 16)  # x
    lsr(r1, r1, 16)  # y
    lsl(r5, r2, 16)
    lsr(r5, r5, 16)  # width
    beq(out)
    lsr(r2, r2, 16)  # height
    beq(out)
    ldr(r7, [r0, HEIGHT])
    sub(r7, r7, r1)
    bls(out)
    cmp(r2, r7)
    bls(low_enough)
    mov(r2, r7)
    label(low_enough)
    ldr(r6, [r0, WIDTH])
    sub(r7, r6, r4)
    bls(out)
    cmp(r5, r7)
    bls(narrow_enough)
    mov(r5, r7)
    label(narrow_enough)
    cmp(r5, r6)
    bne(clipped)
    mul(r5, r2)  # whole rows are one long row
    mov(r2, 1)
    label(clipped)
    mul(r1, r6)
    add(r1, r1, r4)
    ldr(r7, [r0, SIZE])
    mul(r1, r7)
    mul(r5, r7)
    ldr(r4, [r0, PIXELS])
    add(r1, r1, r4)
    ldr(r6, [r0, STRIDE])

    label(first_pixel)
    _put(r1, r3, r4)
    cmp(r5, r7)
    bne(wide)
    add(r1, r1, r6)
    sub(r2, 1)
    bne(first_pixel)
    b(out)

    label(wide)
    add(r6, r1, r7)
    lsl(r7, r7, 2)  # four pixels are whole words
    cmp(r7, r5)
    bcs(row)
    add(r7, r7, r1)
    mov(r3, r1)
    bl(copy)
    label(row)
    mov(r3, r1)
    label(next_row)
    add(r7, r1, r5)
    bl(copy)
    mov(r3, r1)
    ldr(r4, [r0, STRIDE])
    add(r1, r1, r4)
    mov(r6, r1)
    sub(r2, 1)
    bne(next_row)
    b(out)

    label(copy)
    _copy()
    bx(lr)
    label(out)
    pop({r1, r2, r3})


def line(r0, r1, r2, r3):
    """From point r1 to point r2, in ink r3. It walks what is off the display too: 56 cycles a step.

    Then r6 is the share of a step along the shorter axis that is due, and r7 counts the steps.
    """
    _ink_to_address()
    sub(r2, r2, r1)
    lsl(r4, r2, 16)
    asr(r4, r4, 16)  # the length across
    sub(r2, r2, r4)
    asr(r2, r2, 16)  # the length down
    mov(r5, 1)  # a step across
    lsl(r6, r5, 16)  # a step down
    cmp(r4, 0)
    bge(rightwards)
    neg(r4, r4)
    neg(r5, r5)
    label(rightwards)
    cmp(r2, 0)
    bge(downwards)
    neg(r2, r2)
    neg(r6, r6)
    label(downwards)
    cmp(r4, r2)
    bge(longer_first)
    push({r4, r5})
    mov(r4, r2)
    mov(r5, r6)
    pop({r2, r6})
    label(longer_first)
    mov(r7, r4)
    lsl(r2, r2, 1)
    lsl(r4, r4, 1)
    push({r2, r4, r5, r6})  # twice the shorter length, twice the longer, and their steps
    asr(r6, r6, 31)  # a tie goes to the higher coordinate, whichever way the line runs
    add(r6, r6, r7)

    label(step)
    _dot()
    mov(r2, sp)
    ldr(r4, [r2, 8])
    add(r1, r1, r4)
    ldr(r4, [r2, 0])
    add(r6, r6, r4)
    ldr(r4, [r2, 4])
    cmp(r6, r4)
    blt(stepped)
    sub(r6, r6, r4)
    ldr(r4, [r2, 12])
    add(r1, r1, r4)
    label(stepped)
    sub(r7, 1)
    bpl(step)
    pop({r1, r2, r3, r4, r5, r6, r7})


def text(r0, r1, r2, r3):
    """r2 walks LETTERS letters of UTF-8, drawn in ink r3. With no FONT, its bytes are columns.

    r1 is x, r4 the letter and then a column's bits, and r5 the glyph. About 1,200 cycles a letter.
    """
    _ink_to_address()
    b(new_line)

    # Draw the column r4 as wide as SCALE. r5 is y, r6 its pixel, and r7 counts the rows of a bit.
    label(column)
    push({r2, r5, r6})
    ldr(r5, [r0, SCALE])
    add(r5, r5, r1)
    label(across)
    push({r4, r5})
    ldr(r6, [r0, WIDTH])
    cmp(r1, r6)
    bcs(drawn)
    ldr(r5, [r0, TOP])
    mul(r6, r5)
    add(r6, r6, r1)
    ldr(r2, [r0, SIZE])
    mul(r6, r2)
    ldr(r2, [r0, PIXELS])
    add(r6, r6, r2)
    b(bit)
    label(lit)
    ldr(r2, [r0, HEIGHT])
    cmp(r5, r2)
    bcs(outside)
    _put(r6, r3, r2)
    label(outside)
    add(r5, 1)
    ldr(r2, [r0, STRIDE])
    add(r6, r6, r2)
    sub(r7, 1)
    bne(lit)
    label(bit)
    ldr(r7, [r0, SCALE])
    lsr(r4, r4, 1)
    bcs(lit)
    beq(drawn)
    add(r5, r5, r7)
    ldr(r2, [r0, STRIDE])
    mul(r2, r7)
    add(r6, r6, r2)
    b(bit)
    label(drawn)
    pop({r4, r5})
    add(r1, 1)
    cmp(r1, r5)
    blt(across)
    pop({r2, r5, r6})
    bx(lr)

    label(line_feed)
    add(r5, r5, r7)
    str(r5, [r0, TOP])
    label(new_line)
    ldr(r1, [r0, LEFT])
    label(next_letter)
    ldr(r4, [r0, LETTERS])
    sub(r4, 1)
    bmi(out)
    str(r4, [r0, LETTERS])
    ldrb(r4, [r2, 0])
    add(r2, 1)
    ldr(r6, [r0, FONT])
    cmp(r6, 0)
    bne(decode)
    bl(column)
    b(next_letter)

    label(decode)
    cmp(r4, 0xC0)
    bcc(decoded)
    lsl(r4, r4, 27)
    lsr(r4, r4, 27)
    label(continuation)
    ldrb(r5, [r2, 0])
    sub(r5, 0x80)
    cmp(r5, 0x40)
    bcs(decoded)
    lsl(r4, r4, 6)
    orr(r4, r5)
    add(r2, 1)
    b(continuation)
    label(decoded)
    ldr(r5, [r0, TOP])
    ldr(r7, [r0, HEIGHT])
    cmp(r5, r7)
    bge(out)
    ldr(r7, [r0, SCALE])
    lsl(r7, r7, 3)
    cmp(r4, 10)
    beq(line_feed)
    cmp(r4, 13)
    beq(next_letter)
    add(r5, r5, r7)
    ble(next_letter)  # the line is above the display
    ldr(r5, [r0, WIDTH])
    cmp(r1, r5)
    bge(next_letter)
    lsr(r5, r7, 2)
    sub(r7, r7, r5)  # a cell's width
    add(r1, r1, r7)
    ble(next_letter)  # the letter is left of the display
    sub(r1, r1, r7)

    _find_glyph()
    add(r6, r5, 5)
    label(next_column)
    ldrb(r4, [r5, 0])
    bl(column)
    add(r5, 1)
    cmp(r5, r6)
    bne(next_column)
    ldr(r7, [r0, SCALE])
    add(r1, r1, r7)
    b(next_letter)
    label(out)
    pop({r1, r2, r3})


def _find_glyph():
    """As display/font.py: r5 becomes the glyph of letter r4, in the pages r6. It changes r4-r7."""
    sub(r4, 32)
    cmp(r4, 95)
    bcc(in_a_page)
    sub(r4, 128)
    cmp(r4, 96)
    bcs(search)
    add(r4, 96)
    b(in_a_page)
    label(search)
    add(r4, 160)
    ldr(r5, [r6, OTHERS])
    label(other)
    ldrb(r7, [r5, 0])
    lsl(r7, r7, 8)
    ldrb(r6, [r5, 1])
    orr(r7, r6)
    add(r5, 2)
    cmp(r7, r4)
    beq(found)
    add(r5, 5)
    ldr(r6, [r0, FONT])
    ldr(r7, [r6, OTHERS_END])
    cmp(r5, r7)
    bcc(other)
    mov(r4, 95)
    label(in_a_page)
    lsr(r5, r4, 4)
    lsl(r7, r5, 4)
    sub(r4, r4, r7)
    lsl(r5, r5, 2)
    add(r5, r5, r6)
    ldr(r5, [r5, 0])
    mov(r7, 5)
    mul(r4, r7)
    add(r5, r5, r4)
    label(found)


def blit(r0, r1, r2, r3):
    """Copy ROWS of COUNT pixels from r2, but for those whose KEY_BYTES are those of ink r3.

    r1 is 0, or a palette of pixels that the source indexes. Then r2 is the source's pixel, r6 the
    display's, and r7 counts along a row: 40 cycles a pixel. A plain copy goes as `_copy` does.
    """
    _ink_to_address()
    ldr(r4, [r0, FROM])
    add(r2, r2, r4)
    ldr(r6, [r0, TO])
    label(row)
    push({r2, r6})
    ldr(r7, [r0, COUNT])
    ldr(r4, [r0, TO_STEP])
    ldr(r5, [r0, KEY_BYTES])
    orr(r5, r1)
    bne(pixel)
    cmp(r4, 0)
    blt(pixel)
    mul(r7, r4)
    add(r7, r7, r6)
    mov(r3, r2)
    _copy()
    b(row_done)

    label(pixel)
    ldr(r4, [r0, KEY_BYTES])
    cmp(r4, 0)
    beq(take)
    push({r2, r3, r6})
    label(compare)
    ldrb(r5, [r2, 0])
    ldrb(r6, [r3, 0])
    cmp(r5, r6)
    bne(compared)
    add(r2, 1)
    add(r3, 1)
    sub(r4, 1)
    bne(compare)
    label(compared)
    pop({r2, r3, r6})
    beq(next_pixel)
    label(take)
    mov(r5, r2)
    cmp(r1, 0)
    beq(put)
    ldrb(r5, [r2, 0])
    ldr(r4, [r0, SIZE])
    mul(r5, r4)
    add(r5, r5, r1)
    label(put)
    _put(r6, r5, r4)
    label(next_pixel)
    ldr(r4, [r0, TO_STEP])
    add(r6, r6, r4)
    ldr(r4, [r0, FROM_STEP])
    add(r2, r2, r4)
    sub(r7, 1)
    bne(pixel)

    label(row_done)
    pop({r2, r6})
    ldr(r4, [r0, TO_ROW])
    add(r6, r6, r4)
    ldr(r4, [r0, FROM_ROW])
    add(r2, r2, r4)
    ldr(r4, [r0, ROWS])
    sub(r4, 1)
    str(r4, [r0, ROWS])
    bne(row)
    pop({r1, r2, r3})


def highest(r0, r1, r2, r3):
    """Return the highest of the r2 bytes at r1, of which there is at least one: 9 cycles each."""
    mov(r0, 0)
    label(byte)
    ldrb(r3, [r1, 0])
    cmp(r3, r0)
    bls(lower)
    mov(r0, r3)
    label(lower)
    add(r1, 1)
    sub(r2, 1)
    bne(byte)
