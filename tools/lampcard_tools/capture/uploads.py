"""The picture in an S-PWM chip's uploads, and a full scale that no stray bit can set."""

from __future__ import annotations

import itertools

import numpy as np

from ..models.base import Floats, Ints, lanes_of
from .commands import Words
from .findings import Evidence, Findings
from .row_driver import Rows
from .sampling import commonest

_RARE = 0.02  # of the lit words


def scan(
    found: Findings, seen: Evidence, cuts: Ints, rows: Rows, written: int | None, register: str
) -> int:
    """The line count, from the wire or else from the register. 0 if neither has it."""
    sizes = np.diff(cuts)
    uploaded = commonest(sizes[(sizes > 0) & (sizes % 16 == 0)]) // 16
    stepped = rows.scan if rows.sure else None
    sources = {"the latches in a frame": uploaded, "the row lines": stepped, register: written}
    known = {source: lines for source, lines in sources.items() if lines and lines <= 64}
    if not known:
        more = f"; the row lines show at least {rows.scan}" if rows.scan else ""
        found.unknown("scan", f"the capture has neither {register} nor a whole frame{more}")
        return seen.given.get("scan", 0)
    source = max(known, key=lambda name: list(known.values()).count(known[name]))
    if known[source] == written:
        source = register
    if len(set(known.values())) > 1:
        told = ", ".join(f"{lines} by {name}" for name, lines in known.items())
        whose = "" if source == register else ", which follows the wire,"
        found.remarks.append(
            f"The line counts disagree: {told}. The profile{whose} has {known[source]}."
        )
    found.figures["scan"] = f"{known[source]} (from {source})"
    return seen.given.get("scan", known[source])


def chain(found: Findings, seen: Evidence, chips: int, scan: int, written: set[str]) -> None:
    """Set the panel's geometry. ``written`` are the lanes that were sent a register."""
    if chips:
        lanes = lanes_of(seen.trace)
        found.figures["chain"] = f"{chips} chip(s), {16 * chips} outputs a lane"
        found.describe_panel(seen, 16 * chips, scan, [n for n in lanes if n in written] or lanes)
        found.timing["outputs"] = 16 * chips
    else:
        absent = "LE" not in seen.trace.signals
        found.unknown("chain", "LE was not captured" if absent else "no data is latched")
        found.needs.append("width")
        found.settings |= {"scan": scan, "height": 2 * scan}
    found.needs += [] if scan else ["scan"]


def memory(found: Findings, words: Words, cuts: list[int], scan: int) -> Floats | None:
    """The last whole upload, or else the two cut ones, as [lane, line, column].

    ``words`` is [latch, lane, chip], and ``cuts`` counts the latches before each VSYNC.
    """
    size = 16 * scan
    if not (cuts and size and words.size):
        found.unknown("picture", "it takes a data lane, the scan count, and a VSYNC beside latches")
        return None
    spans = list(itertools.pairwise([0, *cuts, len(words)]))
    whole = [start for start, stop in spans if stop - start == size]
    held = np.full((size, *words.shape[1:]), np.nan)
    if whole:
        held[:] = words[whole[-1] : whole[-1] + size]
        found.figures["picture"] = f"the last of {len(whole)} whole upload(s)"
    else:
        tail, head = words[: cuts[0]][-size:], words[cuts[-1] :][:size]
        held[size - len(tail) :] = tail
        held[: len(head)] = head
        missing = max(0, size - len(tail) - len(head))
        if missing == size:
            found.unknown("picture", f"no upload has the {size} latches of {scan} lines")
            return None
        both = len(tail) and len(head)
        found.figures["picture"] = (
            "joined from the uploads before and after VSYNC" if both else "part of one upload"
        )
        if missing:
            found.undetermined.append(
                f"{missing} of the picture's {size} latches: not captured, and left transparent"
            )
    lanes = words.shape[1]
    return held.reshape(scan, 16, lanes, -1).transpose(2, 0, 3, 1).reshape(lanes, scan, -1)


def _sound_bits(lit: Words, depth: int) -> int:
    """How many of the low bits carry the picture. ``depth`` is the registers' levels, or 0."""
    highest = int(lit.max(initial=0)).bit_length()
    rare = max(2, _RARE * len(lit))
    for bits in range(max(depth - 1, 1).bit_length(), highest):
        above = lit[lit >> bits != 0]
        if len(above) > rare or len(above) == len(lit):
            continue
        # A stray bit stands alone, or one place above a picture that fills the scale.
        high = above >> bits
        if (high & high - 1).any():
            continue
        if depth or (high > 1).all() or np.count_nonzero(lit == (1 << bits) - 1) > rare:
            return bits
    return highest


def drop_outliers(found: Findings, levels: Floats, depth: int) -> int:
    """Clear the stray high bits of a few levels. Returns the highest level that is left."""
    lit = levels[levels > 0].astype(np.uint16)
    bits = _sound_bits(lit, depth)
    strays = np.count_nonzero(levels >= 1 << bits)
    if strays:
        found.remarks.append(
            f"{strays} of {len(lit):,} lit levels, up to {lit.max()}, have bits above the {bits}"
            " that the rest use. They are taken for misread, and do not set the full scale."
        )
        levels %= 1 << bits
    brightest = int(np.nanmax(levels))
    found.figures["picture"] += f"; the highest level is {brightest}"
    return brightest


def follow_grey_bits(found: Findings, ceiling: int, brightest: int, bits: int) -> None:
    found.settings["grey_bits"] = bits
    found.remarks.append(
        f"The chip's levels would go up to {ceiling:,}, but the wire's go up to {brightest:,}. The"
        f" profile follows the wire, with grey_bits={bits}."
    )


def whole_bits(level: int) -> int:
    """The full scale of the fewest bits that hold a level."""
    return (1 << max(level, 1).bit_length()) - 1


def scale(found: Findings, levels: dict[str, Floats], ceiling: int, brightest: int) -> None:
    """Make the picture. ``ceiling`` is the highest level that the registers allow, or 0."""
    top = ceiling
    if brightest > ceiling or not ceiling:
        why = "the data passes the grey ceiling" if ceiling else "the registers do not give it"
        top = whole_bits(brightest)
        found.assumed.append(f"full scale: {top} in the picture, as {why}")
    if ceiling or brightest:
        found.timing["levels" if ceiling else "least_levels"] = top + 1
    found.lanes = {lane: values / top for lane, values in levels.items()}
