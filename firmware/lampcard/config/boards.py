"""Each board's GPIOs for R1 G1 B1 R2 G2 B2 A B C D E CLK LE OE."""

_WAVESHARE = (2, 3, 4, 5, 8, 9, 10, 16, 18, 20, 22, 11, 12, 13)
BOARDS: "dict[str, tuple[int | None, ...]]" = {
    "interstate75": tuple(range(14)),
    "waveshare": _WAVESHARE,
    "seengreat": _WAVESHARE,
    "seengreat_v3.9": tuple(range(2, 16)),
    "feather": (8, 7, 9, 11, 10, 12, 25, 24, 29, 28, None, 13, 1, 0),
}
