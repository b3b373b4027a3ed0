"""Named fields of the FM6373 family's registers, in the form of `dp33xx.fields`."""

FIELDS = {
    "scan": (0x02, 0, 6, 1),
    # ICND1065L: board707/DMD_STM32, report 223
    "low_grey_even": (0x02, 6, 1, 0),
    "low_grey_refresh": (0x02, 7, 1, 0),
    # FM6373: these match named values in a NovaStar card's settings file. Widths are inferred.
    "groups": (0x03, 0, 7, 1),
    "coupling_level": (0x0C, 0, 4, 0),
    "deghost_level": (0x1E, 0, 4, 0),
    "coupling_strength": (0x20, 0, 5, 0),
}


def some(names: str) -> "dict[str, tuple[int, int, int, int]]":
    """Those that a source gives for one chip."""
    return {name: FIELDS[name] for name in names.split()}
