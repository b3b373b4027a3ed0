"""Calls Thumb code. A RISC-V build cannot load this module."""

import micropython

RESIDENT = True


@micropython.asm_thumb
def call(r0):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN201
    """r0 points to four words: the code's address, and its r1, r2 and r3."""
    # ldm r0, {r0-r3}; adds r0, #1; blx r0
    data(2, 0xC80F, 0x3001, 0x4780)  # noqa: F821
