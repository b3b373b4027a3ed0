"""The forms of a frame's header, by the `frame_header` setting."""

UNLOCK, LOCK = (0x00AA, 0x01AA), (0x0055, 0x0155)
OPENING, WORD_GAP = 2, 9  # idle clocks before VSYNC, and after each word

# The commands, as (clocks of LE, idle clocks after), and the words that follow the register.
# The first command is VSYNC, and the last allows writes.
FORMS = {
    "fm6373": (((3, 13), (11, 4), (14, 10)), LOCK),  # as a NovaStar MRV412 sends it
    "sm16380": (((3, 8), (14, 8)), (0xF003,) + LOCK),  # StubbyDevs/sm16380-esp32s3-dma
}


def header_slots(form: str, chain_bits: int) -> int:
    """The last idle clock is the first slot of the upload."""
    commands, closing = FORMS[form]
    words = len(UNLOCK) + 1 + len(closing)
    return OPENING + sum(sum(command) for command in commands) + words * (chain_bits + WORD_GAP) - 1
