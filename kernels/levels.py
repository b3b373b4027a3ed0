"""The part of a gamma table that is done again for each brightness. See drawing.py for the form."""

TOP_HIGH, TOP_LOW, DROP, PLACES = 4, 8, 12, 16  # bytes into the job, r0


def levels(r0, r1, r2, r3):
    """Scale r3 points of the curve r1 into the words r2. Its twin is planning/gamma.Table.

    With PLACES, bit n of each level then moves to bit PLACES[n]. 45 cycles a point, and 11 a bit.
    """
    label(point)
    # The product has 60 bits, so both factors are cut in halves of 15.
    ldr(r4, [r1, 0])
    lsl(r5, r4, 17)
    lsr(r5, r5, 17)
    lsr(r4, r4, 15)
    ldr(r6, [r0, TOP_LOW])
    mov(r7, r6)
    mul(r7, r5)
    lsr(r7, r7, 15)
    mul(r6, r4)
    add(r7, r7, r6)
    ldr(r6, [r0, TOP_HIGH])
    mul(r5, r6)
    add(r7, r7, r5)
    lsr(r7, r7, 15)
    mul(r4, r6)
    add(r4, r4, r7)
    lsr(r4, r4, 6)
    add(r4, 128)
    ldr(r6, [r0, DROP])
    lsr(r4, r6)

    ldr(r5, [r0, PLACES])
    cmp(r5, 0)
    beq(store)
    mov(r6, r4)
    mov(r4, 0)
    push({r3})
    label(bit)
    lsr(r6, r6, 1)
    bcc(clear)
    ldrb(r3, [r5, 0])
    mov(r7, 1)
    lsl(r7, r3)
    orr(r4, r7)
    label(clear)
    add(r5, 1)
    cmp(r6, 0)
    bne(bit)
    pop({r3})

    label(store)
    str(r4, [r2, 0])
    add(r1, 4)
    add(r2, 4)
    sub(r3, 1)
    bne(point)
