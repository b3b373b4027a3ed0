"""Calls Thumb code. A RISC-V build cannot load this module."""

import micropython

RESIDENT = True


@micropython.asm_thumb
def call(r0, r1, r2, r3):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN201
    """See `port.thumb_caller`. MicroPython itself turns a buffer into its address."""
    # ldr r4, [r0]; adds r4, #1; blx r4
    data(2, 0x6804, 0x3401, 0x47A0)  # noqa: F821
